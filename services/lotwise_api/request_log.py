"""An id for each request, and one line of log and a count when it is answered."""

import logging
import re
import secrets
import time

from flask import Response, g, request

from lotwise_api.context import service

log = logging.getLogger(__name__)

_USABLE_ID = re.compile(r"[A-Za-z0-9_.-]{1,64}")
_PROBES = ("/healthz", "/readyz", "/metrics")
_METHODS = ("GET", "HEAD", "POST", "PUT", "PATCH", "DELETE", "OPTIONS")


def new_request_id() -> str:
    return secrets.token_hex(8)


def begin_request() -> None:
    offered = request.headers.get("X-Request-Id", "")
    g.request_id = offered if _USABLE_ID.fullmatch(offered) else new_request_id()
    g.started = time.monotonic()


def finish_request(response: Response) -> Response:
    response.headers["X-Request-Id"] = g.request_id
    response.headers["X-Content-Type-Options"] = "nosniff"
    response.headers.setdefault("Cache-Control", "no-store")
    # The route, not the URL: a query can hold a webhook's token, or a key sent by mistake. And a
    # caller must not be able to make up label values.
    route = re.sub(r"<(?:\w+:)?(\w+)>", r"{\1}", str(request.url_rule or "unknown"))
    method = request.method if request.method in _METHODS else "other"
    status, seconds = response.status_code, time.monotonic() - g.started
    metrics = service().store.metrics
    metrics.requests.labels(method, route, status).inc()
    metrics.request_seconds.labels(route).observe(seconds)
    if request.path in _PROBES and status == 200:
        return response
    line = {"method": method, "route": route, "status": status, "seconds": round(seconds, 4)}
    known = {name: g.get(name) for name in ("request_id", "caller", "job_id", "error_code")}
    log.info("request", extra=line | {name: value for name, value in known.items() if value})
    return response
