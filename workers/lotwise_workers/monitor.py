"""A worker's `/metrics` and `/healthz`."""

import socket
import time
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from typing import Any
from urllib.parse import urlsplit

from lotwise_jobs import metrics
from lotwise_jobs.processes import in_background

# Longer than Redis can hold the worker's loop up, so that an outage restarts no worker.
_STALLED_SECONDS = 120


class Monitor(ThreadingHTTPServer):
    """Serves on a bound socket. It is healthy for as long as `note_life` is called."""

    def __init__(self, listener: socket.socket) -> None:
        super().__init__(listener.getsockname(), _Handler, bind_and_activate=False)
        self.socket.close()
        self.socket = listener
        self.note_life()
        in_background(self.serve_forever)

    def note_life(self) -> None:
        self._alive_at = time.monotonic()

    @property
    def is_healthy(self) -> bool:
        return time.monotonic() - self._alive_at < _STALLED_SECONDS

    def handle_error(self, request: Any, client_address: Any) -> None:
        """A scraper that hangs up is no news, and a traceback would break the log's format."""


class _Handler(BaseHTTPRequestHandler):
    server: Monitor
    timeout = 10

    def do_GET(self) -> None:
        match urlsplit(self.path).path:
            case "/metrics":
                self._reply(200, metrics.exposition(), metrics.CONTENT_TYPE)
            case "/healthz" if self.server.is_healthy:
                self._reply(200, b'{"status":"ok"}')
            case "/healthz":
                self._reply(503, b'{"status":"stalled"}')
            case _:
                self.send_error(404, explain="A worker serves /metrics and /healthz.")

    def log_message(self, format: str, *args: Any) -> None:
        """Probes and scrapes would drown the log."""

    def _reply(self, status: int, body: bytes, content_type: str = "application/json") -> None:
        self.send_response(status)
        self.send_header("Content-Type", content_type)
        self.send_header("Content-Length", str(len(body)))
        self.end_headers()
        self.wfile.write(body)
