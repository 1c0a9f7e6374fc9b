"""The input that a sweep varies: finding it by name, and changing it."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass, fields, replace
from typing import Any, TypeVar, cast

import numpy as np

from lotwise.data.distributions import Weibull
from lotwise.data.problem import Machine, Period, PmLevel, Problem, Product, Routing

_Record = TypeVar("_Record")

_NOT_NUMBERS = {"id", "product", "machine", "shortage", "may_idle", "shift", "failure", "pm_levels"}
_PARAMETERS = ("shape", "scale", "lambda", "mean", "sigma", "median")


def _numbers(row: type) -> list[str]:
    return [field.name for field in fields(row) if field.name not in _NOT_NUMBERS]


# By table; the problem's own fields have none.
_FIELDS = {
    "": ["pm_budget", "capacity_confidence"],
    "periods": _numbers(Period),
    "products": _numbers(Product),
    "machines": [
        *_numbers(Machine),
        *(f"{wear}.{parameter}" for wear in ("shift", "failure") for parameter in _PARAMETERS),
        *(f"pm_levels.{name}" for name in _numbers(PmLevel)),
    ],
    "routings": _numbers(Routing),
}
FIELD_NAMES = [f"{table}.{name}".lstrip(".") for table in _FIELDS for name in _FIELDS[table]]


class VariationError(ValueError):
    """The input cannot be varied so. `word` is not one of the `known` ones, if that is why."""

    def __init__(self, code: str, detail: str, word: str = "", known: tuple[str, ...] = ()) -> None:
        super().__init__(detail)
        self.code, self.word, self.known = code, word, known


@dataclass(frozen=True)
class Variable:
    table: str
    field: str  # such as `price`, `shift.scale` or `pm_levels.cost`
    rows: frozenset[int] = frozenset()
    level: str | None = None  # the one PM level, if not all

    def set_to(self, problem: Problem, value: float) -> Problem:
        return self._change(problem, lambda _: value)

    def scaled_by(self, problem: Problem, factor: float) -> Problem:
        def scale(old: Any) -> Any:
            return tuple(map(scale, old)) if isinstance(old, tuple) else old and old * factor

        return self._change(problem, scale)

    def _change(self, problem: Problem, change: Callable[[Any], Any]) -> Problem:
        """Rows that lack the field are left alone, but one at least must have it."""
        changed = False

        def noting(old: Any) -> Any:
            nonlocal changed
            new = change(old)
            changed |= new is not None
            return new

        if self.table:
            rows = [
                self._in_row(problem, row, noting) if position in self.rows else row
                for position, row in enumerate(getattr(problem, self.table))
            ]
            varied = _with(problem, self.table, tuple(rows))
        else:
            varied = _with(problem, self.field, noting(getattr(problem, self.field)))
        if not changed:
            advice = "" if "." in self.field else " Set it to values instead of scaling it."
            raise VariationError("no_value", f"The problem gives no {self.field} there.{advice}")
        return varied

    def _in_row(self, problem: Problem, row: Any, change: Callable[[Any], Any]) -> Any:
        name, _, inner = self.field.partition(".")
        if name == "pm_levels":
            return _with(row, name, tuple(self._in_levels(row, inner, change)))
        if inner:
            return _with(row, name, _in_distribution(getattr(row, name), inner, change))
        if name == "pm_slots":
            return _with(row, name, _whole(change(row.pm_slots)))
        old = problem.working_times(row) if name == "working_time" else getattr(row, name)
        return _with(row, name, change(old))

    def _in_levels(
        self, machine: Machine, name: str, change: Callable[[Any], Any]
    ) -> Iterator[PmLevel]:
        for level, effect in zip(machine.pm_levels, machine.effects, strict=True):
            old = effect if name == "effect" else getattr(level, name)
            yield _with(level, name, change(old)) if self.level in (None, level.id) else level


def find_variable(problem: Problem, name: str) -> Variable:
    """Whatever stands between the table and the field is a row's id, dots included."""
    if name in _FIELDS[""]:
        return Variable("", name)
    table, dot, rest = name.partition(".")
    rest = dot + rest
    for field in _FIELDS.get(table, ()) if table else ():
        if rest.endswith(f".{field}"):
            return Variable(table, field, _rows(problem, table, rest.removesuffix(f".{field}")))
    place, marker, tail = rest.partition(".pm_levels.")
    level, _, last = tail.rpartition(".")
    if table == "machines" and marker and last in _numbers(PmLevel):
        return _of_level(problem, _rows(problem, table, place), level, last)
    word = f"{table}.{name.rpartition('.')[2]}" if table in _FIELDS else name
    raise VariationError("unknown_field", "It is no number of a problem.", word, tuple(FIELD_NAMES))


def _of_level(problem: Problem, rows: frozenset[int], level: str, name: str) -> Variable:
    known = tuple(each.id for row in rows for each in problem.machines[row].pm_levels)
    if level not in known:
        raise VariationError("unknown_id", "There is no such PM level.", level, known)
    return Variable("machines", f"pm_levels.{name}", rows, level)


def _rows(problem: Problem, table: str, place: str) -> frozenset[int]:
    """`place` is empty, or a dot and an id. A routing goes by both its ids, or by either."""
    rows = getattr(problem, table)
    if not place:
        return frozenset(range(len(rows)))
    if table == "routings":
        namings = [[f"{r.product}.{r.machine}" for r in rows]]
        namings += [[r.product for r in rows], [r.machine for r in rows]]
    else:
        namings = [[row.id for row in rows]]
    for names in namings:
        if found := frozenset(k for k, name in enumerate(names) if name == place[1:]):
            return found
    known = tuple(name for names in namings for name in names)
    raise VariationError("unknown_id", f"There is no such row in {table}.", place[1:], known)


def _in_distribution(distribution: Any, parameter: str, change: Callable[[Any], Any]) -> Any:
    name = "lambda_" if parameter == "lambda" else parameter
    if not hasattr(distribution, name):
        return distribution
    if isinstance(distribution, Weibull) and getattr(distribution, name) is None:
        distribution = _other_form(distribution)
    return _with(distribution, name, change(getattr(distribution, name)))


def _other_form(weibull: Weibull) -> Weibull:
    shape = weibull.shape
    with np.errstate(all="ignore"):
        if weibull.scale is not None:
            return Weibull(shape=shape, lambda_=float(np.float64(weibull.scale) ** -shape))
        return Weibull(shape=shape, scale=float(np.float64(weibull.lambda_) ** (-1 / shape)))


def _whole(count: Any) -> Any:
    if isinstance(count, tuple):
        return tuple(map(_whole, count))
    if not math.isclose(count, round(count)):
        raise VariationError("wrong_type", f"pm_slots must be a whole number, not {count:g}.")
    return round(count)


def _with(record: _Record, name: str, value: object) -> _Record:
    return cast(_Record, replace(cast(Any, record), **{name: value}))
