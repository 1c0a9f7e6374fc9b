"""An id for each request, and one line of log when it is answered."""

import logging
import re
import secrets
import time

from flask import Response, g, request

log = logging.getLogger(__name__)

_USABLE_ID = re.compile(r"[A-Za-z0-9_.-]{1,64}")
_PROBES = ("/healthz", "/readyz")


def begin_request() -> None:
    offered = request.headers.get("X-Request-Id", "")
    g.request_id = offered if _USABLE_ID.fullmatch(offered) else secrets.token_hex(8)
    g.started = time.monotonic()


def finish_request(response: Response) -> Response:
    response.headers["X-Request-Id"] = g.request_id
    response.headers["X-Content-Type-Options"] = "nosniff"
    response.headers.setdefault("Cache-Control", "no-store")
    if request.path in _PROBES and response.status_code == 200:
        return response
    # The route, not the URL: a query can hold a webhook's token, or a key sent by mistake.
    line = {
        "method": request.method,
        "route": request.url_rule.rule if request.url_rule else None,
        "status": response.status_code,
        "seconds": round(time.monotonic() - g.started, 4),
    }
    known = {name: g.get(name) for name in ("request_id", "caller", "job_id", "error_code")}
    log.info("request", extra=line | {name: value for name, value in known.items() if value})
    return response
