"""The sheets and columns of a result."""

from dataclasses import replace
from typing import Any

from lotwise.checks.inputs.limits import MAX_SLOTS
from lotwise_schemas.result import BreakdownSchema, ResultSchema
from lotwise_schemas.sheets.cells.sheet import Column
from lotwise_schemas.sheets.tables.columns import column_for

_FIELDS: dict[str, Any] = ResultSchema().fields
_SCHEMAS = {
    name: _FIELDS[name].inner.schema
    for name in ("maintenance", "lots", "sales", "reasons", "warnings")
}
_FORMATS = {
    **dict.fromkeys(("profit", "bound"), "money"),
    **dict.fromkeys(("gap", "out_of_control_share"), "share"),
    **dict.fromkeys(("shift_probability", "completion_probability"), "share"),
}

_KEYS = ("product", "machine", "period")
_EDITABLE = " You may edit this, and price your plan with: lotwise evaluate PROBLEM THIS_FILE"

DECISIONS = ("levels", "idle", "roster", "quantity")
"""What a plan decides. Every other figure follows from these."""

SLOT_TIMES = [
    Column(f"time_{slot}", note=f"When slot {slot} falls, from the start of the working time.")
    for slot in range(1, MAX_SLOTS + 1)
]
"""`times` has a column for each slot, where it can be shown rounded and still be kept whole."""


def _column(name: str, field: Any, **changes: Any) -> Column:
    column = column_for(name, field, **{"format": _FORMATS.get(name), **changes})
    if name not in DECISIONS:  # Lotwise wrote these, and nobody calls them anything else.
        column = replace(column, measure=None, sense=name if name in _KEYS else "")
    editable = name in DECISIONS and not column.within
    return replace(column, note=column.note + _EDITABLE) if editable else column


def _table(schema: Any) -> list[Column]:
    needed = (*schema.named_by, "quantity")
    columns = [
        _column(name, field, required=name in needed, common_words=not field.required)
        for name, field in schema.fields.items()
        if name != "times"
    ]
    return columns + SLOT_TIMES if "times" in schema.fields else columns


SUMMARY = [
    *(_column(name, _FIELDS[name]) for name in ("name", "status", "profit", "bound", "gap")),
    *(
        _column(name, field, within="breakdown", format="money")
        for name, field in BreakdownSchema().fields.items()
    ),
    *(_column(name, _FIELDS[name]) for name in ("currency", "time_unit", "stopped_by")),
    *(_column(name, _FIELDS[name]) for name in ("metadata", "stats")),
]
TABLES = {name: _table(schema) for name, schema in _SCHEMAS.items()}
KEYS = {name: _SCHEMAS[name].named_by for name in ("maintenance", "lots", "sales")}
CHART = "plan"
"""The sheet that shows the plan for printing. It is never read."""
RESULT_SHEETS = (CHART, "summary", *TABLES)
