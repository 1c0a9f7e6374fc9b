"""The API's side: the child's turn, and its reply, which is a line of JSON and then the body."""

import fcntl
import json
import logging
import os
import secrets
import subprocess
import time
from contextlib import suppress
from pathlib import Path
from typing import IO

from flask import Response, g, request
from werkzeug.wsgi import FileWrapper

from lotwise_api.refusal import ApiError
from lotwise_jobs import processes

log = logging.getLogger(__name__)

REQUEST_VARIABLE = "LOTWISE_REQUEST"  # Not an argument, as anyone can read a command line.

_HEADERS = ("Content-Type", "Idempotency-Key")
_KEPT_SECONDS = 600
_KEPT_BYTES = 512 * 2**20
_PIECE_BYTES = 2**18


class Replies:
    """Its folder is shared by the processes of one `lotwise api`."""

    def __init__(self, folder: Path) -> None:
        self._folder = folder

    def kept(self, name: str | None) -> Response | None:
        with suppress(FileNotFoundError):
            return _streamed((self._folder / f"{name}.kept").open("rb")) if name else None
        return None

    def make(self, keep_as: str | None) -> Response:
        """Wait for the turn, and have a child answer the present request."""
        with (self._folder / "turn").open("wb") as turn:
            fcntl.flock(turn, fcntl.LOCK_EX)
            if reply := self.kept(keep_as):
                return reply
            path = self._folder / secrets.token_hex(8)
            try:
                _run_child(path)
                reply = _streamed(path.open("rb"))
                if keep_as and reply.status_code == 200:
                    path.rename(self._folder / f"{keep_as}.kept")
            finally:
                path.unlink(missing_ok=True)
            return reply

    def forget(self, job_id: str) -> None:
        for path in self._folder.glob(f"{job_id}*.kept"):
            path.unlink(missing_ok=True)

    def expire(self) -> None:
        with suppress(FileNotFoundError):  # The other process is at it too.
            found = {path: path.stat() for path in self._folder.glob("*.kept")}
            total = 0
            for path, about in sorted(found.items(), key=lambda item: -item[1].st_mtime):
                total += about.st_size
                if total > _KEPT_BYTES or time.time() - about.st_mtime > _KEPT_SECONDS:
                    path.unlink()


def _run_child(path: Path) -> None:
    asked = {
        "method": request.method,
        "path": request.path,
        "query_string": request.query_string.decode(errors="replace"),
        "headers": {name: request.headers[name] for name in _HEADERS if name in request.headers},
    }
    known = {"caller": g.caller, "request_id": g.request_id}
    if body := g.get("body"):
        body.rollover()
        body.seek(0)
    child = processes.spawn(
        processes.python("-m", "lotwise_api.aside", str(path)),
        stdin=body or subprocess.DEVNULL,
        env=os.environ | {REQUEST_VARIABLE: json.dumps([asked, known])},
    )
    if status := child.wait():
        cause = f"its process {processes.describe_exit(status)}"
        log.error("request crashed", extra={"request_id": g.request_id, "cause": cause})
        detail = f"This request was too large to answer: {cause}. The API may need more memory."
        raise ApiError(500, "internal_error", detail)


def _streamed(file: IO[bytes]) -> Response:
    status, headers, for_the_log = json.loads(file.readline())
    vars(g).update(for_the_log)
    reply = Response(FileWrapper(file, _PIECE_BYTES), status, headers, direct_passthrough=True)
    reply.content_length = os.fstat(file.fileno()).st_size - file.tell()
    return reply
