"""The studies' queries, and an example of each request for `/docs`."""

from typing import Any

from marshmallow import ValidationError, fields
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
    roster = fields.String(metadata=_AS_IN_JSON)
    age = fields.Float(metadata=_AS_IN_JSON)
    profit = fields.Boolean(metadata=_AS_IN_JSON)


class _Pairs(fields.List[str]):
    """A repeated `WORD=VALUE`, read as one object. The user's own word may hold an equals sign."""

    def __init__(self, key: str, form: str, value: fields.Field[Any]) -> None:
        about = {"description": f"`{form}`, repeated for each. For a workbook or CSV body."}
        super().__init__(fields.String(), data_key=key, metadata=about)
        self._form, self._value = form, value

    def _deserialize(self, value: Any, attr: str | None, data: Any, **kwargs: Any) -> Any:
        pairs: dict[str, Any] = {}
        for text in super()._deserialize(value, attr, data, **kwargs):
            word, sign, meaning = (part.strip() for part in str(text).rpartition("="))
            if not sign or not meaning:
                raise ValidationError(f"Write {self._form}.")
            meant = self._value.deserialize(meaning.lower())
            if pairs.setdefault(word, meant) != meant:
                raise ValidationError("A word is given twice. Keep one.")
        return pairs


class FitQuery(SubmitQuery):
    of_the_body = ("encoding",)

    events = _Pairs("event", "WORD=KIND", fields.String())
    columns = _Pairs("column", "HEADER=NAME", fields.String())
    start_ages = _Pairs("start_age", "MACHINE=AGE", fields.Float())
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
