"""Routes that turn a planner's file into JSON, or JSON into a workbook. Each answers at once."""

from dataclasses import asdict
from typing import Any

from flask import Response
from marshmallow import fields, validate

from lotwise import Notice, Problem
from lotwise.checks.inputs.limits import MAX_PERIODS
from lotwise.cycle.references import too_many_periods
from lotwise_api import results
from lotwise_api.aside import go_aside
from lotwise_api.blueprint import Blueprint
from lotwise_api.bodies import (
    CSV,
    JSON,
    SHEETS,
    XLSX,
    json_reply,
    posted,
    posted_sheets,
    sheet_bodies,
    workbook_reply,
)
from lotwise_api.context import service
from lotwise_api.file_messages import ActualsReadSchema, AppendixReadSchema, OutlineSchema
from lotwise_api.messages import ID_IN_PATH, BodyQuery
from lotwise_api.refusal import ApiError
from lotwise_jobs.job import Job, encode
from lotwise_schemas import InvalidInput, read_problem
from lotwise_schemas.cycle.inputs import (
    ActualsSchema,
    NewPeriodSchema,
    load_actuals,
    load_appendix,
)
from lotwise_schemas.cycle.sheets_in import read_actuals, read_appendix
from lotwise_schemas.examples import example
from lotwise_schemas.notices import noted
from lotwise_schemas.order_lines import DemandSchema
from lotwise_schemas.problem import ProblemSchema
from lotwise_schemas.result import NoticeSchema
from lotwise_schemas.sheets import problem_sheets
from lotwise_schemas.studies.fits.length import check_length
from lotwise_schemas.studies.fits.outline import outline_history

routes = Blueprint(
    "files", __name__, url_prefix="/v1", description="Read a planner's file, or write a workbook."
)

_ANY_FILE = (JSON, CSV, *SHEETS)


class ActualsQuery(BodyQuery):
    periods = fields.Integer(
        load_default=1,
        validate=validate.Range(1, MAX_PERIODS),
        metadata={"description": "How many periods are over."},
    )
    new_periods = fields.List(
        fields.String(),
        data_key="new_period",
        load_default=list,
        metadata={"description": "The id of a period that will be appended, repeated for each."},
    )


def _file(csv: str | None, json: object) -> dict[str, Any]:
    content = {JSON: {"schema": {}, "example": json}, **sheet_bodies()}
    if csv:
        content[CSV] = {"schema": {"type": "string"}, "example": csv}
    return {"required": True, "content": content}


@routes.route("/jobs/<id>/readings/actuals", methods=["POST"], parameters=ID_IN_PATH)
@routes.query(ActualsQuery)
@routes.doc(requestBody=_file("product,stock\nA,4\n", {"products": [{"id": "A", "stock": 4}]}))
@routes.response(200, ActualsReadSchema, description="The `actuals` for an advance.")
@routes.refuses(400, 404, 413, 415, 422, 429, 503)
def read_actuals_file(id: str, periods: int, new_periods: list[str]) -> Response:
    """Read a file of what really happened, against a job's problem

    Nothing is stored. A fault names its sheet and cell.
    """
    job = results.own_job(id)
    with posted_sheets(*_ANY_FILE) as file:
        problem = _problem_of(job)
        if fault := next(too_many_periods(problem, periods, appended=True), None):
            raise ApiError.of_parameter("periods", "invalid_parameter", fault.detail)
        try:
            rows = [{"id": each} for each in new_periods]
            append = load_appendix({"periods": rows}, problem) if rows else None
        except InvalidInput as error:
            detail = error.faults[0].detail
            raise ApiError.of_parameter("new_period", "invalid_parameter", detail) from None
        loaded = read_actuals(
            file, problem, new_periods, lambda data: load_actuals(data, problem, periods, append)
        )
        return _reply({"actuals": ActualsSchema().write(loaded.value)}, loaded.warnings)


@routes.route("/jobs/<id>/readings/append", methods=["POST"], parameters=ID_IN_PATH)
@routes.query(BodyQuery)
@routes.doc(requestBody=_file(None, {"periods": [{"id": "Apr"}], "demand": {"A": 50}}))
@routes.response(200, AppendixReadSchema, description="The `append` for an advance.")
@routes.refuses(400, 404, 413, 415, 422, 429, 503)
def read_appendix_file(id: str) -> Response:
    """Read a file of new periods, against a job's problem

    Nothing is stored. A fault names its sheet and cell.
    """

    def as_data(given: Any) -> dict[str, Any]:
        appendix = load_appendix(given, problem)
        return {
            **given,
            "periods": list(map(NewPeriodSchema().write, appendix.periods)),
            "demand": list(map(DemandSchema().write, appendix.demand)),
        }

    job = results.own_job(id)
    with posted_sheets(*_ANY_FILE) as file:
        problem = _problem_of(job)
        loaded = read_appendix(file, problem, as_data)
        return _reply({"append": loaded.value}, loaded.warnings)


@routes.route("/readings/history", methods=["POST"])
@routes.query(BodyQuery)
@routes.doc(requestBody=_file("Hours,Type\n52,CM\n71,PM-A\n", [{"time": 52, "event": "CM"}]))
@routes.response(200, OutlineSchema, description="Its columns, and the words in them.")
@routes.refuses(400, 413, 415, 422, 429)
def outline_history_file() -> Response:
    """List a history's columns and words

    They are what a fit's `columns` and `events` explain.
    """
    with posted(*_ANY_FILE, glance=check_length) as file:
        loaded = outline_history(file)
        return _reply(asdict(loaded.value), loaded.warnings)


@routes.route("/workbooks", methods=["POST"])
@routes.doc(
    requestBody={
        "required": True,
        "content": {JSON: {"schema": ProblemSchema, "example": example("paper-2")}},
    },
    responses={"200": {"description": "The workbook.", "content": {XLSX: sheet_bodies()[XLSX]}}},
)
@routes.refuses(400, 413, 415, 422, 429)
def write_workbook() -> Response:
    """Write a problem as a workbook, without planning it"""
    with posted(JSON) as body:
        if len(body) > results.LARGE_BYTES:
            go_aside()
        problem = noted(read_problem, body).value
    with service().capacity.heavy():
        return workbook_reply(problem_sheets(problem), "problem")


def _problem_of(job: Job) -> Problem:
    if results.problem_size(job) > results.LARGE_BYTES:
        go_aside()
    return service().store.jobs.problem(job.id)


def _reply(data: dict[str, Any], warnings: tuple[Notice, ...]) -> Response:
    return json_reply(encode(data | {"warnings": NoticeSchema(many=True).dump(warnings)}))
