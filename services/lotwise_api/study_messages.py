"""The studies' queries, and an example of each request for `/docs`."""

from typing import Any

from marshmallow import fields
from webargs.fields import DelimitedList

from lotwise_api.messages import SubmitQuery
from lotwise_schemas.examples import example

_AS_IN_JSON = {"description": "As in the JSON body, for when the body is a workbook or CSV."}


class SweepQuery(SubmitQuery):
    vary = fields.String(metadata=_AS_IN_JSON)
    set = DelimitedList(fields.Float(), metadata=_AS_IN_JSON)
    scale = DelimitedList(fields.Float(), metadata=_AS_IN_JSON)
    simulate = fields.Integer(metadata=_AS_IN_JSON)
    seed = fields.Integer(metadata=_AS_IN_JSON)


class PatternsQuery(SubmitQuery):
    machine = fields.String(metadata=_AS_IN_JSON)
    period = fields.String(metadata=_AS_IN_JSON)
    profit = fields.Boolean(metadata=_AS_IN_JSON)


class FitQuery(SubmitQuery):
    distribution = fields.String(metadata=_AS_IN_JSON)
    by = fields.String(metadata=_AS_IN_JSON)
    time_per_week = fields.Float(metadata=_AS_IN_JSON)
    until = fields.String(metadata=_AS_IN_JSON)


_PROBLEM = {"problem": example("paper-2")}
_CELL = {"machine": "press", "period": "Jan"}
_PLAN = {
    "maintenance": [{**_CELL, "levels": ["none", "full", "none"]}],
    "lots": [{"product": "A", **_CELL, "quantity": 60}, {"product": "B", **_CELL, "quantity": 40}],
}
EXAMPLES: dict[str, dict[str, Any]] = {
    "comparison": _PROBLEM,
    "sweep": {"vary": "pm_budget", "set": [0, 100, 200, 300], **_PROBLEM},
    "patterns": {"profit": True, **_PROBLEM},
    "evaluation": {"plan": _PLAN, **_PROBLEM},
    "simulation": {"runs": 100_000, "plan": _PLAN, **_PROBLEM},
    "fit": {"history": [{"time": 52}, {"time": 71}, {"time": 90, "event": 0, "count": 3}]},
}
