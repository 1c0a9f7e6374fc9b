"""The sheet that explains a problem's workbook: each column's meaning, unit and default."""

import re
from collections.abc import Iterator
from dataclasses import replace

from lotwise import Problem
from lotwise.checks.inputs.wording import listed
from lotwise_schemas.sheets.cells.sheet import Column, Sheet
from lotwise_schemas.sheets.cells.values import number_text
from lotwise_schemas.sheets.documents.problem_layout import SETTINGS, TABLES, series_name
from lotwise_schemas.sheets.words.units import MEASURES

_IN_WORDS = {"share": "share, 0 to 100%"}
_UNIT_OF = {
    name: _IN_WORDS.get(measure, re.sub(r"time|money", r"{\g<0>}", measure))
    for name, measure in MEASURES.items()
}
_UNIT_OF_KIND = {
    "flag": "yes or no",
    "ids": "ids, with commas between",
    "json": "JSON",
    "date": "date",
    "dates": "dates, with commas between",
    "weekdays": "days, such as Mon-Sat",
}
_DEFAULTS = {
    "working_time": "the period's length",
    "shift_distribution": "never",
    "failure_distribution": "never",
    "capacity_confidence": "the expected time",
    "effect": "required if carried, else by its cost",
    **dict.fromkeys(("pm_budget", "min_lot", "max_lot", "lot_multiple", "max_age"), "no rule"),
    **dict.fromkeys(("opening_age", "correction_cost", "correction_time"), "0 if carried"),
    "pm_slots": "1 if carried, else 0",
    "inspection_interval": "one for each slot",
    "min_stock_cost": "min_stock is a rule",
    "working_days": "Monday to Friday",
    "end": "the day before the next start",
    "earliest": "the first period",
    "latest": "the last period",
    "periods crew_time": "no rule",
    "pm_levels crew_time": "its duration",
    "pinned_pm roster": "any",
}
_ABOUT = {
    "settings": "Labels, rules for the whole plant, and how long to search.",
    "periods": "The periods, in their order.",
    "products": "What is sold.",
    "machines": "What makes it, and how each machine wears.",
    "pm_levels": "The kinds of preventive maintenance (PM) that each machine can get.",
    "rosters": "The ways to work a period, such as two shifts or with Saturday. May be empty.",
    "required_pm": "PM that is due within a window of periods. May be empty.",
    "previous_maintenance": "The last plan's PM: paste its sheet maintenance here. May be empty.",
    "previous_lots": "The last plan's lots: paste its sheet lots here. May be empty.",
    "routings": "Which machine can make which product: one row for each pair.",
    "pinned_pm": "PM that is already fixed. May be empty.",
    "pinned_lots": "Lots that are already fixed. May be empty.",
}
_HOW = (
    "Replace the rows on the other sheets with your plant's, save, and run: lotwise solve "
    "FILE.xlsx -o plan.xlsx",
    "An empty cell takes the default. All times are in one unit, and all money in one currency.",
    'A field marked "by period" may differ between periods. Leave its cell empty and give it a '
    "sheet named after it, like the sheet demand: a column for each period, or the columns "
    "product, period and demand with a row for each. A number in its cell then stands for the "
    "periods that the sheet leaves out. A roster's sheets are roster_working_time and roster_cost.",
    "Columns and sheets may be in any order, and optional ones may be deleted. Start a name with "
    "# to keep your own notes there.",
)


def explained(table: str, column: Column, problem: Problem) -> Column:
    """The column with its unit and default in its note."""
    parts = {"Unit": _unit(column, problem), "Default": _default(table, column)}
    facts = "".join(f"\n{label}: {text}" for label, text in parts.items() if text)
    if column.kind == "numbers":
        sheet = series_name(table, column.name)
        facts += f"\nIf it differs by period, leave it empty here and use a sheet {sheet}."
    return replace(column, note=column.note + facts)


def guide(problem: Problem) -> Sheet:
    columns = [Column(name, "text") for name in ("sheet", "column", "meaning", "unit", "default")]
    how = [
        ("How to use" if n == 0 else None, None, text, None, None) for n, text in enumerate(_HOW)
    ]
    rows = [*how, *_rows(problem)]
    headings = {position for position, row in enumerate(rows) if row[0]}
    return Sheet("guide", columns, rows, keys=0, only="workbook", headings=headings)


def _rows(problem: Problem) -> Iterator[tuple[str | None, ...]]:
    for name, columns in {"settings": SETTINGS, **TABLES}.items():
        yield name, None, _ABOUT[name], None, None
        for column in columns:
            meaning = column.note + (" (by period)" if column.kind == "numbers" else "")
            yield None, column.name, meaning, _unit(column, problem), _default(name, column)


def _unit(column: Column, problem: Problem) -> str:
    if column.choices:
        return listed(column.choices, "or")
    unit = _UNIT_OF.get(column.name) or _UNIT_OF_KIND.get(column.kind, "text")
    return unit.format(time=problem.time_unit or "time", money=problem.currency or "money")


def _default(table: str, column: Column) -> str | None:
    if column.required:
        return "required"
    if said := _DEFAULTS.get(f"{table} {column.name}") or _DEFAULTS.get(column.name):
        return said
    match column.default:
        case None:
            return None
        case bool():
            return "yes" if column.default else "no"
        case float() if column.format == "share":
            return f"{column.default:.0%}"
        case int() | float():
            return number_text(column.default)
    return str(column.default)
