"""A study's answer as sheets."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any, Literal

from lotwise import Problem
from lotwise_schemas.result import BreakdownSchema, load_result
from lotwise_schemas.sheets import (
    Column,
    Sheet,
    result_sheets,
)
from lotwise_schemas.studies.fits.sheets import fit_sheets, fit_totals

Data = Mapping[str, Any]

# To a planner, a shift is a working shift.
_NOTES = {
    "shift_probability": "The probability that the process drifts out of control.",
    "expected_shifts": "How often a carried machine drifts out of control, on average.",
}


def study_sheets(kind: str, data: Data, problem: Problem | None = None) -> Sequence[Sheet]:
    """`data` is the answer as JSON data. The problem gives a plan its dates."""
    if kind == "evaluation":
        return result_sheets(load_result(data), problem)
    return _SHEETS[kind](data)


def _numbers(format: Literal["money", "share", "whole"] | None, *names: str) -> list[Column]:
    return [Column(name, format=format, note=_NOTES.get(name, "")) for name in names]


def _ids(*names: str) -> list[Column]:
    return [Column(name, "id") for name in names]


_STATUS = Column("status", "text")
_COMPLETE = Column("complete", "flag")
_LEVELS = Column("levels", "ids")
_TERMS = _numbers("money", *BreakdownSchema().fields)
_SPREAD = _numbers("money", "mean", "standard_error", "p05", "p50", "p95")
_WEAR = [
    *_numbers(None, "available_time"),
    *_numbers("share", "out_of_control_share"),
    *_numbers(None, "expected_failures"),
    *_numbers("share", "shift_probability"),
]
_AGES = ("opening_age", "closing_age", "expected_shifts")
_FINISHED = Column("completion_probability", format="share")
_FILL_RATE = Column("fill_rate", format="share")


def _sheet(name: str, columns: Sequence[Column], rows: Sequence[Data], keys: int = 1) -> Sheet:
    cells = [[row.get(column.name) for column in columns] for row in rows]
    return Sheet(name, columns, cells, keys=keys)


def _summary(data: Data, *columns: Column) -> Sheet:
    return Sheet.of_fields("summary", [(c, data.get(c.name)) for c in (*columns, _COMPLETE)])


def _notices(name: str, rows: Sequence[Data], *keys: Column) -> list[Sheet]:
    words = Column("code", "text"), Column("message", "text")
    columns = [*keys, *words, *_ids("product", "machine", "period"), Column("amount")]
    return [_sheet(name, columns, rows)] if rows else []


def _comparison(data: Data) -> list[Sheet]:
    strategies = data["strategies"].items()

    def of_all(table: str) -> list[Data]:
        return [{"strategy": name, **row} for name, s in strategies for row in s["result"][table]]

    key = Column("strategy", "text")
    totals = [{"strategy": n, **s, **(s["result"]["breakdown"] or {})} for n, s in strategies]
    gains = [{"strategy": n, **s["gain_by_term"]} for n, s in strategies if s["gain_by_term"]]
    outcome = [_STATUS, *_numbers("money", "profit"), *_numbers("share", "gain")]
    upkeep = [key, *_ids("machine", "period"), _LEVELS, Column("idle", "flag"), *_WEAR, _FINISHED]
    upkeep += [*_ids("roster"), *_numbers(None, "working_time", "crew_time", *_AGES)]
    rules = [*_ids("machine", "level"), Column("interval"), Column("cost_per_time")]
    intervals = [row for _, s in strategies for row in s.get("intervals") or ()]
    lots = [key, *_ids("product", "machine", "period"), Column("quantity")]
    return [
        _sheet("strategies", [key, *outcome, *_TERMS], totals),
        _sheet("gain_by_term", [key, *_TERMS], gains),
        *([_sheet("intervals", rules, intervals)] if intervals else []),
        _sheet("maintenance", upkeep, of_all("maintenance"), keys=3),
        _sheet("lots", lots, of_all("lots"), keys=4),
        *_notices("reasons", of_all("reasons"), key),
        _summary(data),
    ]


def _sweep(data: Data) -> list[Sheet]:
    points, key = data["points"], Column("value")
    columns = [key, _STATUS, *_numbers("money", "profit", "bound"), *_numbers("share", "gap")]
    simulated = [
        {"value": point["value"], **point["simulation"], **point["simulation"]["profit"]}
        for point in points
        if point["simulation"]
    ]
    chance = [key, *_numbers("whole", "runs"), *_numbers("money", "planned"), *_SPREAD, _FILL_RATE]
    reasons = [{"value": point["value"], **row} for point in points for row in point["reasons"]]
    return [
        _sheet("points", [*columns, *_TERMS], [{**p, **(p["breakdown"] or {})} for p in points]),
        *([_sheet("simulations", chance, simulated)] if simulated else []),
        *_notices("reasons", reasons, key),
        _summary(data, Column("vary", "text"), Column("mode", "text")),
    ]


def _patterns(data: Data) -> list[Sheet]:
    money = _numbers("money", "pm", "inspection", "repair", "restoration", "profit")
    week = [*_ids("roster"), Column("working_time"), *_numbers("money", "roster_cost")]
    week += _numbers(None, "crew_time", "closing_age", "expected_shifts")
    return [
        _sheet("patterns", [_LEVELS, *_WEAR, *money, _STATUS, *week], data["patterns"]),
        _summary(data, *_ids("machine", "period"), *_numbers(None, "working_time", "opening_age")),
    ]


def _simulation(data: Data) -> list[Sheet]:
    # A seed may have more digits than a spreadsheet's numbers keep.
    figures = {**data, **data["profit"], "seed": str(data["seed"])}
    about = [*_numbers("whole", "runs"), Column("seed", "text"), *_numbers("money", "planned")]
    cells = [*_ids("machine", "period"), _FINISHED, *_WEAR, *_numbers(None, "expected_shifts")]
    bins = [*_numbers("money", "low", "high"), *_numbers("whole", "runs")]
    return [
        _summary(figures, *about, *_SPREAD, _FILL_RATE),
        _sheet("maintenance", cells, data["maintenance"], keys=2),
        _sheet("histogram", bins, data["histogram"]),
        *_notices("warnings", data["warnings"]),
    ]


def _fit(data: Data) -> list[Sheet]:
    warnings = _notices("warnings", data["warnings"])
    return [*fit_sheets(data), *warnings, _summary(data, *fit_totals(data))]


_SHEETS: Mapping[str, Callable[[Data], Sequence[Sheet]]] = {
    "comparison": _comparison,
    "sweep": _sweep,
    "simulation": _simulation,
    "patterns": _patterns,
    "fit": _fit,
}
