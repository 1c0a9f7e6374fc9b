"""A schema's fields as columns, so that sheets and JSON cannot drift apart."""

from typing import Any

from marshmallow import missing

from lotwise_schemas.fields import Choice, Flag, Id, Share, Text, Whole
from lotwise_schemas.free_json import FreeObject
from lotwise_schemas.lists import ListOf, OneOrMore, PerPeriod
from lotwise_schemas.sheets.cells.sheet import Column, Kind

_KINDS: dict[type, Kind] = {
    PerPeriod: "numbers",
    OneOrMore: "counts",
    ListOf: "ids",
    Id: "id",
    Text: "text",
    Choice: "text",
    Flag: "flag",
    FreeObject: "json",
}


def column_for(name: str, field: Any, **changes: Any) -> Column:
    kind = next((kind for cls, kind in _KINDS.items() if isinstance(field, cls)), "number")
    note = field.metadata["description"].removesuffix(PerPeriod.FORMS).replace("`", '"')
    note = note.replace("; null ", "; empty ")
    found = {
        "kind": kind,
        "required": not field.allow_none,
        "default": None if field.load_default is missing else field.load_default,
        "choices": field.words if isinstance(field, Choice) else (),
        "format": "share"
        if isinstance(field, Share)
        else "whole"
        if type(field) is Whole
        else None,
        "note": note,
    }
    return Column(name, **(found | changes))
