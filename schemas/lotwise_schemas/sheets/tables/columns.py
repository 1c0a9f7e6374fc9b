"""A schema's fields as columns, so that sheets and JSON cannot drift apart."""

from typing import Any

from marshmallow import missing

from lotwise.checks.inputs import dates, lists, values
from lotwise_schemas.free_json import FreeObject
from lotwise_schemas.lists import PerPeriod
from lotwise_schemas.sheets.cells.sheet import Column, Format, Kind
from lotwise_schemas.sheets.words.units import MEASURES

_KINDS: dict[type, Kind] = {
    dates.Day: "date",
    dates.Weekdays: "weekdays",
    lists.PerPeriod: "numbers",
    lists.OneOrMore: "counts",
    lists.ListOf: "ids",
    values.Id: "id",
    values.Text: "text",
    values.Choice: "text",
    values.Flag: "flag",
    FreeObject: "json",
}
_FORMATS: dict[type, Format] = {values.Share: "share", values.Whole: "whole"}


def column_for(name: str, field: Any, **changes: Any) -> Column:
    rule = getattr(field, "rule", field)
    note = field.metadata["description"].removesuffix(PerPeriod.FORMS).replace("`", '"')
    found = {
        "kind": next((kind for cls, kind in _KINDS.items() if isinstance(rule, cls)), "number"),
        "required": not field.allow_none,
        "default": None if field.load_default is missing else field.load_default,
        "choices": rule.words if isinstance(rule, values.Choice) else (),
        "format": _FORMATS.get(type(rule)),
        "sense": name,
        "measure": MEASURES.get(name),
        "note": note.replace("; null ", "; empty "),
    }
    if isinstance(getattr(getattr(field, "entry", None), "rule", None), dates.Day):
        found["kind"] = "dates"
    return Column(name, **(found | changes))
