"""The API under gunicorn."""

import os
import socket
from typing import Any

from flask import Flask
from gunicorn.app.base import BaseApplication

from lotwise_api.app import create_app
from lotwise_api.capacity import THREADS
from lotwise_api.chores import Chores
from lotwise_api.malformed import MAX_HEADERS, MAX_LINE_BYTES, JsonLogger, answer_malformed_requests
from lotwise_jobs.logs import log_as_json
from lotwise_jobs.metrics import metrics_folder
from lotwise_jobs.processes import in_background
from lotwise_jobs.settings import Settings
from lotwise_jobs.store import Store
from lotwise_jobs.tethered import die_with

_PROCESSES = 2  # While one parses a large problem, the other still answers at once.
_SHUTDOWN_SECONDS = 5


def run_api(settings: Settings, listener: socket.socket) -> None:
    """Serve on a bound socket until Ctrl-C or SIGTERM."""
    settings.require_redis()
    log_as_json()
    answer_malformed_requests()
    with metrics_folder():
        _Server(settings, listener).run()


class _Server(BaseApplication):  # type: ignore[misc]
    def __init__(self, settings: Settings, listener: socket.socket) -> None:
        self._settings = settings
        self._descriptor = listener.detach()
        self._pid = os.getpid()
        self._worker: Any = None
        super().__init__()

    def load_config(self) -> None:
        options = {
            "bind": f"fd://{self._descriptor}",
            "workers": _PROCESSES,
            "worker_class": "gthread",
            "threads": THREADS,
            "graceful_timeout": _SHUTDOWN_SECONDS,
            "keepalive": 75,  # Longer than a load balancer's usual 60 s, so that it closes first.
            "limit_request_line": MAX_LINE_BYTES,
            "limit_request_field_size": MAX_LINE_BYTES,
            "limit_request_fields": MAX_HEADERS,
            "logger_class": JsonLogger,
            "post_fork": self._post_fork,
            "control_socket_disable": True,
        }
        for name, value in options.items():
            self.cfg.set(name, value)

    def _post_fork(self, _arbiter: Any, worker: Any) -> None:
        die_with(self._pid)
        self._worker = worker

    def load(self) -> Flask:
        store = Store(self._settings)
        in_background(Chores(self._settings, store).keep_going)
        return create_app(self._settings, store, is_draining=lambda: not self._worker.alive)
