"""Every error as RFC 9457 `application/problem+json`, with a stable code."""

import logging
from dataclasses import asdict
from http import HTTPStatus

from flask import Flask, Response, g
from redis import RedisError
from werkzeug.exceptions import HTTPException, MethodNotAllowed

from lotwise_api.context import service
from lotwise_api.refusal import ApiError
from lotwise_jobs.connections import OUTAGES, DiskError, WritesRefusedError
from lotwise_jobs.events import EventsMissedError
from lotwise_jobs.fitness import embedded_disk_is_full, unfitness
from lotwise_jobs.job import NewerFormatError, encode
from lotwise_jobs.jobs import UnknownJobError
from lotwise_schemas import InvalidInput, TooLarge, Unreadable

log = logging.getLogger(__name__)

PROBLEM_JSON = "application/problem+json"


def install_error_handlers(app: Flask) -> None:
    for kind in (Exception, HTTPException):
        app.register_error_handler(kind, _reply)


def _reply(error: Exception) -> Response:
    refusal = _as_refusal(error)
    g.error_code = refusal.code
    body = problem_json(refusal, g.request_id)
    return Response(body, refusal.status, refusal.headers, content_type=PROBLEM_JSON)


def problem_json(refusal: ApiError, request_id: str) -> bytes:
    body: dict[str, object] = {
        "type": "about:blank",
        "title": HTTPStatus(refusal.status).phrase,
        "status": refusal.status,
        "code": refusal.code,
        "detail": refusal.detail,
        "request_id": request_id,
    }
    if refusal.faults:
        body["errors"] = [
            {name: value for name, value in asdict(fault).items() if value is not None}
            for fault in refusal.faults
        ]
    return encode(body)


def _as_refusal(error: Exception) -> ApiError:
    match error:
        case ApiError():
            return error
        case InvalidInput():
            return _of_input(error)
        case HTTPException():
            return _of_routing(error)
        case UnknownJobError():
            return ApiError(404, "unknown_job", "There is no such job.")
        case EventsMissedError():
            detail = "Events after this cursor have expired. Start again without `after`."
            return ApiError(410, "events_expired", detail)
        case NewerFormatError():
            return ApiError(503, "newer_format", "A later release of Lotwise stored this job.")
        case RedisError():
            log.warning("Redis is away", extra={"request_id": g.request_id, "cause": str(error)})
            return ApiError(503, "store_unavailable", _of_store(error))
    log.error("request crashed", exc_info=error, extra={"request_id": g.request_id})
    return ApiError(500, "internal_error", "Lotwise has a fault. Its log has this request's id.")


def _of_store(error: RedisError) -> str:
    if isinstance(error, DiskError) or embedded_disk_is_full(service().settings):
        return "The job store's disk is full, or failing. Accepted jobs go on once it has room."
    if isinstance(error, WritesRefusedError):
        return "The job store takes no writes just now."
    # An unfit server that was away at the start could not be refused then.
    cause = None if isinstance(error, OUTAGES) else unfitness(service().store.database)
    return cause or "The job store cannot be reached just now."


def _of_input(error: InvalidInput) -> ApiError:
    first, count = error.faults[0].detail, len(error.faults)
    if isinstance(error, TooLarge):
        return ApiError(413, "too_large", first, error.faults)
    if isinstance(error, Unreadable):
        return ApiError(400, "unreadable", first, error.faults)
    detail = "The problem has 1 fault." if count == 1 else f"The problem has {count:,} faults."
    return ApiError(422, "invalid_problem", detail, error.faults)


def _of_routing(error: HTTPException) -> ApiError:
    if isinstance(error, MethodNotAllowed):
        allowed = ", ".join(sorted(error.valid_methods or ()))
        detail = f"This route takes {allowed}."
        return ApiError(405, "method_not_allowed", detail, headers={"Allow": allowed})
    if error.code == 404:
        return ApiError(404, "not_found", "There is no such route. They are all listed at /docs.")
    return ApiError(
        error.code or 400, error.name.lower().replace(" ", "_"), error.description or ""
    )
