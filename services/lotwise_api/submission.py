"""What every route that makes a job shares: its webhook, its idempotency key and its 202."""

from collections.abc import Callable
from typing import Any, TypeVar

from flask import Response, g, request

from lotwise_api.blueprint import Blueprint
from lotwise_api.bodies import json_reply
from lotwise_api.context import caller, service
from lotwise_api.messages import JobSchema
from lotwise_api.refusal import ApiError
from lotwise_api.webhooks import WebhookRefusedError, check_webhook
from lotwise_jobs.job import Job, encode
from lotwise_jobs.jobs import JobRefusedError
from lotwise_jobs.outbox import Webhook

Accepted = tuple[Response, int, dict[str, str]]

_View = TypeVar("_View", bound=Callable[..., Accepted])

_MAX_KEY_LENGTH = 255
_IDEMPOTENCY_KEY = {
    "name": "Idempotency-Key",
    "in": "header",
    "description": "Send the request again with the same key, and get the same job.",
    "schema": {"type": "string", "maxLength": _MAX_KEY_LENGTH},
}
_LOCATION = {"description": "The job's path.", "required": True, "schema": {"type": "string"}}


def job_route(
    routes: Blueprint, path: str, body: dict[str, Any], *refusals: int
) -> Callable[[_View], _View]:
    """Register and document a POST that makes a job. `body` is its OpenAPI request body."""

    def register(view: _View) -> _View:
        for decorate in (
            routes.refuses(400, 413, 415, 422, 429, 503, *refusals),
            routes.response(
                202, JobSchema, description="The job is stored.", headers={"Location": _LOCATION}
            ),
            routes.doc(requestBody=body),
            routes.route(path, methods=["POST"], parameters=[_IDEMPOTENCY_KEY]),
        ):
            view = decorate(view)
        return view

    return register


def accept(submit: Callable[..., Job], webhook: Webhook | None) -> Accepted:
    """`submit(webhook=, idempotency_key=)` reads the request's body and stores its job."""
    key = _idempotency_key()
    try:
        if webhook is not None:
            check_webhook(service().settings, caller(), webhook.url)
        job = submit(webhook=webhook, idempotency_key=key)
    except WebhookRefusedError as error:
        raise ApiError.of_parameter("webhook", "webhook_not_allowed", str(error)) from None
    except JobRefusedError as error:
        raise _explain(error.reason) from None
    g.job_id = job.id
    service().store.scheduler.dispatch()
    return json_reply(encode(job.to_json())), 202, {"Location": f"/v1/jobs/{job.id}"}


def _idempotency_key() -> str | None:
    key = request.headers.get("Idempotency-Key") or None
    if key and len(key) > _MAX_KEY_LENGTH:
        detail = f"An Idempotency-Key has at most {_MAX_KEY_LENGTH} characters."
        raise ApiError.of_parameter("Idempotency-Key", "invalid_parameter", detail)
    return key


def _explain(reason: str) -> ApiError:
    settings = service().settings
    if reason == "key_reused":
        detail = "This Idempotency-Key has been used for a different request."
        return ApiError.of_parameter("Idempotency-Key", "idempotency_key_reused", detail)
    if reason == "too_many_jobs":
        limit = f"{settings.max_queued:,} unfinished jobs (LOTWISE_MAX_QUEUED)"
        return ApiError(429, reason, f"You are at the limit of {limit}. Wait, or cancel some.")
    if reason == "too_much_stored":
        limit = f"{settings.max_stored_mb:,g} MB stored (LOTWISE_MAX_STORED_MB)"
        return ApiError(429, reason, f"This job would pass your limit of {limit}. Delete old jobs.")
    return ApiError(503, reason, "The job store is full. It keeps its jobs, but takes no new ones.")
