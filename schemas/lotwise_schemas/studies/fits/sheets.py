"""A fit's answer as sheets."""

from collections.abc import Iterator, Mapping
from typing import Any

from lotwise_schemas.sheets import Column, Sheet

Data = Mapping[str, Any]

SHEET_NAMES = ("fits", "effects", "machines", "warnings", "summary")

_ESTIMATE = [Column(name) for name in ("estimate", "low", "high")]
_SCORES = [Column("log_likelihood"), Column("aic")]
_PARAMETER = [Column("distribution", "text"), Column("parameter", "text"), *_ESTIMATE]
_MACHINE = Column("machine", "id")
_MACHINES = [
    _MACHINE,
    *map(Column, ("working_time", "age")),
    Column("breakdowns", format="whole"),
    Column("expected_breakdowns"),
    Column("shifts", format="whole", note="How often it drifted out of control."),
    Column("expected_shifts", note="How many drifts out of control the best fit expects."),
]


def fit_sheets(data: Data) -> list[Sheet]:
    if "machines" in data:
        return _log_sheets(data)
    rows = [
        (*row, fit["log_likelihood"], fit["aic"])
        for fit in data["fits"]
        for row in _parameters(fit["distribution"], fit["intervals"])
    ]
    return [Sheet("fits", [*_PARAMETER, *_SCORES], rows, keys=2)]


def fit_totals(data: Data) -> list[Column]:
    """The answer's fields that go on its summary sheet."""
    names = ("units", "failures", "shifts")
    return [Column(name, format="whole") for name in names if name in data]


def _parameters(distribution: Data, intervals: Data) -> Iterator[tuple[Any, ...]]:
    for name, ends in intervals.items():
        yield distribution["distribution"], name, distribution[name], *ends


def _log_sheets(data: Data) -> list[Sheet]:
    """A fit is known by the family of its `distribution`, and by its machine if it has one."""
    by_machine = any("machine" in fit for fit in data["fits"])
    keys = [_MACHINE, Column("fit", "text")][not by_machine :]
    fits: list[tuple[Any, ...]] = []
    effects: list[tuple[Any, ...]] = []
    for fit in data["fits"]:
        key = (fit.get("machine"), fit["distribution"]["distribution"])[not by_machine :]
        for field, intervals in (("failure", "intervals"), ("shift", "shift_intervals")):
            rows = _parameters(fit[field], fit[intervals]) if field in fit else ()
            fits += [(*key, field, *row, fit["log_likelihood"], fit["aic"]) for row in rows]
        ends = fit["effect_intervals"]
        effects += [(*key, level, each, *ends[level]) for level, each in fit["effects"].items()]
    machines = [[row[column.name] for column in _MACHINES] for row in data["machines"]]
    return [
        Sheet("fits", [*keys, Column("of", "text"), *_PARAMETER, *_SCORES], fits, keys=len(keys)),
        Sheet("effects", [*keys, Column("level", "id"), *_ESTIMATE], effects, keys=len(keys) + 1),
        Sheet("machines", _MACHINES, machines),
    ]
