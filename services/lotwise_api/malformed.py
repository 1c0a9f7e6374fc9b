"""Requests that gunicorn refuses before the app sees them, answered like every other error.

This is the one place that reaches below gunicorn's public interface. It has no setting for its
error pages or for what it logs of them, and both quote the request, which may hold a key.
"""

import logging
import socket
from typing import Any

from gunicorn import util
from gunicorn.glogging import Logger

from lotwise_api.errors import PROBLEM_JSON, problem_json
from lotwise_api.refusal import ApiError
from lotwise_api.request_log import new_request_id

log = logging.getLogger(__name__)

MAX_LINE_BYTES = 8190  # The most that gunicorn allows.
MAX_HEADERS = 100

_REFUSALS = {
    414: (
        "url_too_long",
        f"The request line is longer than the limit of {MAX_LINE_BYTES:,} bytes.",
    ),
    431: (
        "headers_too_large",
        f"The limit is {MAX_HEADERS} headers, of {MAX_LINE_BYTES:,} bytes each.",
    ),
    500: ("internal_error", "Lotwise has a fault. Its log has this request's id."),
}
_OTHERWISE = ("invalid_http", "The request is not HTTP that this server can read.")


class JsonLogger(Logger):  # type: ignore[misc]
    def setup(self, cfg: Any) -> None:
        self.loglevel = logging.INFO
        self.error_log.propagate = True

    def warning(self, msg: str, *args: Any, **kwargs: Any) -> None:
        if msg.startswith("Invalid request"):
            msg, args = "request is not valid HTTP", ()
        super().warning(msg, *args, **kwargs)


def answer_malformed_requests() -> None:
    """gunicorn writes all its error pages with one function."""
    util.write_error = _write_error


def _write_error(connection: socket.socket, status: int, reason: str, _message: str) -> None:
    refusal, request_id = ApiError(status, *_REFUSALS.get(status, _OTHERWISE)), new_request_id()
    line = {"status": status, "request_id": request_id, "error_code": refusal.code}
    log.info("request", extra=line)
    body = problem_json(refusal, request_id)
    head = (
        f"HTTP/1.1 {status} {reason}\r\nConnection: close\r\nContent-Type: {PROBLEM_JSON}\r\n"
        f"Content-Length: {len(body)}\r\nX-Request-Id: {request_id}\r\n\r\n"
    )
    util.write_nonblock(connection, head.encode() + body)
