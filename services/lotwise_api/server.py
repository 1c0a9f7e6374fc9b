"""The API under gunicorn."""

import logging
import os
import socket
from typing import Any

from flask import Flask
from gunicorn.app.base import BaseApplication

from lotwise_api.app import create_app
from lotwise_api.aside.replies import Replies
from lotwise_api.capacity import THREADS
from lotwise_api.chores import Chores
from lotwise_api.malformed import MAX_HEADERS, MAX_LINE_BYTES, JsonLogger, answer_malformed_requests
from lotwise_api.webhooks import LEAST_SECRET_BYTES, short_secrets
from lotwise_jobs.logs import log_as_json
from lotwise_jobs.metrics import metrics_folder
from lotwise_jobs.processes import in_background
from lotwise_jobs.scratch import scratch_folder
from lotwise_jobs.settings import Settings
from lotwise_jobs.store import Store
from lotwise_jobs.tethered import die_with

log = logging.getLogger(__name__)

_PROCESSES = 2  # While one parses a large problem, the other still answers at once.
_SHUTDOWN_SECONDS = 5


def run_api(settings: Settings, listener: socket.socket) -> None:
    """Serve on a bound socket until Ctrl-C or SIGTERM."""
    settings.require_redis()
    log_as_json()
    answer_malformed_requests()
    for name in sorted(short_secrets(settings)):
        cause = f"Standard Webhooks asks for at least {LEAST_SECRET_BYTES} bytes"
        log.warning("webhook secret is too short", extra={"caller": name, "cause": cause})
    with metrics_folder(), scratch_folder("replies") as folder:
        _Server(settings, listener, Replies(folder)).run()


class _Server(BaseApplication):  # type: ignore[misc]
    def __init__(self, settings: Settings, listener: socket.socket, replies: Replies) -> None:
        self._settings = settings
        self._replies = replies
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
        in_background(Chores(self._settings, store, self._replies).keep_going)
        return create_app(
            self._settings, store, self._replies, is_draining=lambda: not self._worker.alive
        )
