"""Routes that take or give a problem: plans, checks and examples."""

from typing import Any

from flask import Response

from lotwise.checks.advice import problem_warnings
from lotwise_api.blueprint import Blueprint
from lotwise_api.bodies import (
    JSON,
    json_or_workbook,
    json_reply,
    posted_problem,
    sheet_bodies,
    workbook_reply,
)
from lotwise_api.context import caller, service
from lotwise_api.messages import BodyQuery, CheckSchema, ExamplesSchema, FormatQuery, SubmitQuery
from lotwise_api.refusal import ApiError
from lotwise_api.submission import Accepted, accept, job_route
from lotwise_jobs.job import Job, encode
from lotwise_jobs.outbox import Webhook
from lotwise_schemas import dump_problem, load_problem
from lotwise_schemas.examples import EXAMPLES, example, example_text
from lotwise_schemas.problem import ProblemSchema
from lotwise_schemas.result import NoticeSchema
from lotwise_schemas.sheets import problem_sheets

routes = Blueprint("problems", __name__, url_prefix="/v1", description="Plan or check a problem.")

_PROBLEM_BODY = {
    "required": True,
    "description": "A problem as JSON, as a workbook, or as a zip of CSV files.",
    "content": {JSON: {"schema": ProblemSchema, "example": example("paper-1")}, **sheet_bodies()},
}
_EXAMPLE_NAME = {"name": "name", "in": "path", "schema": {"type": "string", "enum": [*EXAMPLES]}}


@job_route(routes, "/plans", _PROBLEM_BODY)
@routes.query(SubmitQuery)
def submit_plan(webhook: Webhook | None = None) -> Accepted:
    """Plan a problem

    The job is stored before the reply is sent, and will end with exactly one event.
    """

    def submit(**delivery: Any) -> Job:
        with posted_problem() as loaded:
            jobs = service().store.jobs
            return jobs.submit(caller(), loaded.value, warnings=loaded.warnings, **delivery)

    return accept(submit, webhook)


@routes.route("/checks", methods=["POST"])
@routes.arguments(BodyQuery, location="query", as_kwargs=True)
@routes.doc(requestBody=_PROBLEM_BODY)
@routes.response(200, CheckSchema, description="The problem as it was read, and any warnings.")
@routes.refuses(400, 413, 415, 422, 429)
def check_problem() -> Response:
    """Check a problem without planning it"""
    with posted_problem() as loaded:
        problem = loaded.value
        warnings = NoticeSchema(many=True).dump([*loaded.warnings, *problem_warnings(problem)])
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
@routes.doc(responses=json_or_workbook(ProblemSchema))
@routes.refuses(404, 422)
def get_example(name: str, format: str) -> Response:
    """Get a built-in problem

    As a workbook it is a template, which explains every column.
    """
    if name not in EXAMPLES:
        raise ApiError(404, "unknown_example", f"The examples are {', '.join(EXAMPLES)}.")
    if format == "xlsx":
        return workbook_reply(problem_sheets(load_problem(example(name))), name)
    return json_reply(example_text(name).encode())
