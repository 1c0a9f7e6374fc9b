"""Routes that take or give a problem: plans, checks and examples."""

from typing import Any

from flask import Response, g, request

from lotwise.advice import problem_warnings
from lotwise_api.blueprint import Blueprint
from lotwise_api.bodies import json_reply, posted_problem
from lotwise_api.context import caller, service
from lotwise_api.errors import ApiError
from lotwise_api.messages import CheckSchema, ExamplesSchema, FormatQuery, JobSchema, SubmitQuery
from lotwise_api.webhooks import WebhookRefusedError, check_webhook
from lotwise_jobs.job import encode
from lotwise_jobs.jobs import JobRefusedError
from lotwise_schemas import dump_problem
from lotwise_schemas.examples import EXAMPLES, example, example_text
from lotwise_schemas.problem import ProblemSchema
from lotwise_schemas.result import NoticeSchema

routes = Blueprint("problems", __name__, url_prefix="/v1", description="Plan or check a problem.")

_MAX_KEY_LENGTH = 255
_IDEMPOTENCY_KEY = {
    "name": "Idempotency-Key",
    "in": "header",
    "description": "Send the request again with the same key, and get the same job.",
    "schema": {"type": "string", "maxLength": _MAX_KEY_LENGTH},
}
_LOCATION = {"description": "The job's path.", "required": True, "schema": {"type": "string"}}
_PROBLEM_BODY = {
    "required": True,
    "content": {"application/json": {"schema": ProblemSchema, "example": example("paper-1")}},
}
_EXAMPLE_NAME = {"name": "name", "in": "path", "schema": {"type": "string", "enum": [*EXAMPLES]}}


@routes.route("/plans", methods=["POST"], parameters=[_IDEMPOTENCY_KEY])
@routes.doc(requestBody=_PROBLEM_BODY)
@routes.query(SubmitQuery)
@routes.response(202, JobSchema, description="The job is stored.", headers={"Location": _LOCATION})
@routes.refuses(400, 413, 415, 422, 429, 503)
def submit_plan(webhook: str | None = None) -> tuple[Response, int, dict[str, str]]:
    """Plan a problem

    The job is stored before the reply is sent, and will end with exactly one event.
    """
    store, key = service().store, _idempotency_key()
    try:
        if webhook is not None:
            check_webhook(service().settings, caller(), webhook)
        with posted_problem() as problem:
            job = store.jobs.submit(caller(), problem, webhook=webhook, idempotency_key=key)
    except WebhookRefusedError as error:
        raise ApiError.of_parameter("webhook", "webhook_not_allowed", str(error)) from None
    except JobRefusedError as error:
        raise _explain(error.reason) from None
    g.job_id = job.id
    store.scheduler.dispatch()
    return json_reply(encode(job.to_json())), 202, {"Location": f"/v1/jobs/{job.id}"}


@routes.route("/checks", methods=["POST"])
@routes.doc(requestBody=_PROBLEM_BODY)
@routes.response(200, CheckSchema, description="The problem as it was read, and any warnings.")
@routes.refuses(400, 413, 415, 422, 429)
def check_problem() -> Response:
    """Check a problem without planning it"""
    with posted_problem() as problem:
        warnings = NoticeSchema(many=True).dump(problem_warnings(problem))
        return json_reply(encode({"problem": dump_problem(problem), "warnings": warnings}))


@routes.route("/examples")
@routes.response(200, ExamplesSchema)
@routes.refuses()
def list_examples() -> dict[str, Any]:
    """List the built-in problems"""
    return {
        "examples": [
            {"name": name, "description": description, "url": f"/v1/examples/{name}"}
            for name, description in EXAMPLES.items()
        ]
    }


@routes.route("/examples/<name>", parameters=[_EXAMPLE_NAME])
@routes.query(FormatQuery)
@routes.response(200, ProblemSchema)
@routes.refuses(404, 422)
def get_example(name: str, **_: str) -> Response:
    """Get a built-in problem"""
    if name not in EXAMPLES:
        raise ApiError(404, "unknown_example", f"The examples are {', '.join(EXAMPLES)}.")
    return json_reply(example_text(name).encode())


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
