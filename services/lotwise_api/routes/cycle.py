"""Routes of the weekly cycle. Each answers at once, and starts no job."""

import io
from dataclasses import replace
from typing import Any

from flask import Response, send_file
from marshmallow import Schema, fields, validate

from lotwise.checks.inputs.limits import MAX_PERIODS
from lotwise.replanning import orders_for
from lotwise_api import results
from lotwise_api.aside import go_aside
from lotwise_api.blueprint import Blueprint
from lotwise_api.bodies import CSV, JSON, json_or_workbook, json_reply, posted, workbook_reply
from lotwise_api.context import service
from lotwise_api.messages import ID_IN_PATH, JOB_ID
from lotwise_api.references import with_jobs_read
from lotwise_api.refusal import ApiError
from lotwise_api.study_messages import EXAMPLES
from lotwise_jobs.job import encode
from lotwise_schemas import InvalidInput
from lotwise_schemas.cycle.answers import AdvanceSchema, DifferencesSchema, OrdersSchema
from lotwise_schemas.cycle.ical import write_calendar
from lotwise_schemas.cycle.requests import AdvanceRequestSchema, DiffRequestSchema, answer_step
from lotwise_schemas.cycle.sheets_out import order_sheets, orders_csv
from lotwise_schemas.json_text import read_json
from lotwise_schemas.notices import noted
from lotwise_schemas.studies.kinds import load_study

routes = Blueprint(
    "cycle", __name__, url_prefix="/v1", description="Hand out orders, and go on to next week."
)

_CALENDAR = "text/calendar"
_PLAN = EXAMPLES["evaluation"]["plan"]
_ADVANCE = {
    **EXAMPLES["evaluation"],
    "actuals": {"products": [{"id": "A", "stock": 4}]},
    "append": {
        "periods": [{"id": "Feb"}],
        "demand": [{"product": "A", "period": "Feb", "quantity": 50}],
    },
}


class OrdersQuery(Schema):
    periods = fields.Integer(
        load_default=None,
        validate=validate.Range(1, MAX_PERIODS),
        metadata={"description": "Only the first so many periods."},
    )
    format = fields.String(
        load_default="json",
        validate=validate.OneOf(["json", "xlsx", "csv", "ics"]),
        metadata={"description": "JSON, a workbook, one CSV table, or an iCalendar file."},
    )


def _orders_responses() -> dict[str, Any]:
    content = json_or_workbook(OrdersSchema)["200"]["content"]
    content |= {kind: {"schema": {"type": "string"}} for kind in (CSV, _CALENDAR)}
    return {"200": {"description": "The orders, in the `format` asked for.", "content": content}}


def _body(schema: type[Schema], by_id: tuple[str, ...], example: object) -> dict[str, Any]:
    with_ids = [
        {
            "description": f"The same, with the id of a job of yours in place of `{name}`.",
            "type": "object",
            "properties": {name: {"type": "string", "pattern": JOB_ID}},
            "required": [name],
        }
        for name in by_id
    ]
    content = {JSON: {"schema": {"anyOf": [schema, *with_ids]}, "example": example}}
    return {"required": True, "content": content}


@routes.route("/jobs/<id>/orders", parameters=ID_IN_PATH)
@routes.query(OrdersQuery)
@routes.doc(responses=_orders_responses())
@routes.refuses(404, 409, 422, 429, 503)
def get_orders(id: str, periods: int | None, format: str) -> Response:
    """Get a plan's maintenance and production orders

    An order has the same `id` in every plan. A calendar needs periods with dates.
    """
    name = f"orders-{results.own_job(id).id}"
    with service().capacity.heavy():
        study: Any = load_study("evaluation", with_jobs_read({"plan": id}, ("problem", "plan")))
        orders = orders_for(study.problem, study.plan, periods)
        if format == "json":
            return json_reply(encode(OrdersSchema().write(orders)))
        if format == "xlsx":
            return workbook_reply(order_sheets(orders), name)
        try:
            file = orders_csv(orders) if format == "csv" else write_calendar(orders, study.problem)
        except InvalidInput as error:
            raise ApiError(409, error.faults[0].code, error.faults[0].detail) from None
    kind = CSV if format == "csv" else _CALENDAR
    return send_file(
        io.BytesIO(file), kind, True, download_name=f"{name}.{format}", conditional=False
    )


@routes.route("/advances", methods=["POST"])
@routes.doc(requestBody=_body(AdvanceRequestSchema, ("problem", "plan"), _ADVANCE))
@routes.response(200, AdvanceSchema, description="The next problem, and what had to give way.")
@routes.refuses(400, 404, 409, 413, 415, 422, 429, 503)
def advance() -> Response:
    """Make the next problem, from a plan and what really happened

    One job's id stands for both `problem` and `plan`. Finding out which pins and rules can still
    hold takes up to a minute on a large plant.
    """
    with posted(JSON) as body:
        step = noted(_read, body, AdvanceRequestSchema(), ("problem", "plan"))
    go_aside()  # The solvers are kept out of the API's own process.
    found = answer_step(step.value)
    found = replace(found, warnings=(*step.warnings, *found.warnings))
    return json_reply(encode(AdvanceSchema().write(found)))


@routes.route("/diffs", methods=["POST"])
@routes.doc(
    requestBody=_body(
        DiffRequestSchema, ("old", "new"), {"old": _PLAN, "new": _PLAN | {"lots": []}}
    )
)
@routes.response(200, DifferencesSchema, description="What changed, in order of time.")
@routes.refuses(400, 404, 409, 413, 415, 422, 429, 503)
def diff() -> Response:
    """Say what changed between two plans"""
    with posted(JSON) as body:
        plans = _read(body, DiffRequestSchema(), ("old", "new"))
        return json_reply(encode(DifferencesSchema().write(plans.differences())))


def _read(body: bytes, schema: Schema, by_id: tuple[str, ...]) -> Any:
    def load(data: object) -> Any:
        return schema.load(with_jobs_read(data, by_id) if isinstance(data, dict) else data)  # type: ignore[arg-type]

    return read_json(body, load)
