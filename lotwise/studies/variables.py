"""The input that a sweep varies: finding it by name, and changing it."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass, fields, replace
from typing import Any, TypeVar, cast, get_args

import numpy as np

from lotwise.data.distributions import Weibull
from lotwise.data.offers import levels_of
from lotwise.data.problem import NO_PM, Machine, Period, PmLevel, Problem, Product, Roster, Routing

_Record = TypeVar("_Record")

_PARAMETERS = ("shape", "scale", "lambda", "mean", "sigma", "median")
# The tables inside a machine, with what one of their rows is called.
_INNER = {"pm_levels": (PmLevel, "PM level"), "rosters": (Roster, "roster")}
_CARRIED_ONLY = (
    "opening_age",
    "max_age",
    "inspection_interval",
    "correction_cost",
    "correction_time",
)
_ADVICE = {
    **dict.fromkeys(_CARRIED_ONLY, " Only a carried machine has one; without a value, set it."),
    "restoration_cost": " Only a renewed machine has one.",
    "working_time": " For a machine with rosters, vary machines.rosters.working_time.",
}


def _numbers(row: type) -> list[str]:
    """Those that may be fractions, which is all but `pm_slots`."""
    return [field.name for field in fields(row) if float in (field.type, *get_args(field.type))]


# By table; the problem's own fields have none.
_FIELDS = {
    "": _numbers(Problem),
    "periods": _numbers(Period),
    "products": _numbers(Product),
    "machines": [
        *(f"{table}.{name}" for table, (row, _) in _INNER.items() for name in _numbers(row)),
        *(f"{wear}.{parameter}" for wear in ("shift", "failure") for parameter in _PARAMETERS),
        *_numbers(Machine),
        "pm_slots",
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
    inner_id: str | None = None  # the one PM level or roster, if not all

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
            advice = _ADVICE.get(self.field, advice)
            raise VariationError("no_value", f"The problem gives no {self.field} there.{advice}")
        return varied

    def _in_row(self, problem: Problem, row: Any, change: Callable[[Any], Any]) -> Any:
        name, _, inner = self.field.partition(".")
        if isinstance(row, Machine) and not _takes(row, name):
            return row
        if name in _INNER:
            return _with(row, name, tuple(self._in_inner(row, name, inner, change)))
        if inner:
            return _with(row, name, _in_distribution(getattr(row, name), inner, change))
        if name == "pm_slots":
            return _with(row, name, _slots(row, change(row.pm_slots or row.slot_counts[0])))
        old = problem.working_times(row) if name == "working_time" else getattr(row, name)
        return _with(row, name, change(old))

    def _in_inner(
        self, machine: Machine, table: str, name: str, change: Callable[[Any], Any]
    ) -> Iterator[Any]:
        given = getattr(machine, table)
        with_defaults = levels_of(machine) if table == "pm_levels" else given
        for row, whole in zip(given, with_defaults, strict=False):
            is_no_pm = (table, row.id, machine.wear) == ("pm_levels", NO_PM, "carried")
            varies = self.inner_id in (None, row.id) and not is_no_pm
            yield _with(row, name, change(getattr(whole, name))) if varies else row


def _takes(machine: Machine, name: str) -> bool:
    """Whether this kind of machine can have the field at all."""
    if name in ("rosters", "working_time"):
        return bool(machine.rosters) == (name == "rosters")
    return name not in (("restoration_cost",) if machine.wear == "carried" else _CARRIED_ONLY)


def find_variable(problem: Problem, name: str) -> Variable:
    """Whatever stands between the table and the field is a row's id, dots included."""
    if name in _FIELDS[""]:
        return Variable("", name)
    table, dot, rest = name.partition(".")
    rest = dot + rest
    for field in _FIELDS.get(table, ()) if table else ():
        place = rest.removesuffix(f".{field}")
        # In `machines.rosters.nights.working_time`, the field is not the machine's own.
        if place != rest and (_names_row(problem, place) or not _inner_place(table, rest)):
            return Variable(table, field, _rows(problem, table, place))
    if found := _inner_place(table, rest):
        return _of_inner_row(problem, *found)
    word = f"{table}.{name.rpartition('.')[2]}" if table in _FIELDS else name
    raise VariationError("unknown_field", "It is no number of a problem.", word, tuple(FIELD_NAMES))


def _names_row(problem: Problem, place: str) -> bool:
    return not place or any(machine.id == place[1:] for machine in problem.machines)


def _inner_place(table: str, rest: str) -> tuple[str, str, str, str] | None:
    """`.press.rosters.nights.cost` as the machine's place, the table, the id and the field."""
    for inner, (row, _) in _INNER.items() if table == "machines" else ():
        place, _, tail = rest.partition(f".{inner}.")
        inner_id, _, field = tail.rpartition(".")
        if inner_id and field in _numbers(row):
            return place, inner, inner_id, field
    return None


def _of_inner_row(problem: Problem, place: str, table: str, inner_id: str, field: str) -> Variable:
    rows = _rows(problem, "machines", place)
    known = tuple(each.id for row in rows for each in getattr(problem.machines[row], table) or ())
    if inner_id not in known:
        raise VariationError("unknown_id", f"There is no such {_INNER[table][1]}.", inner_id, known)
    return Variable("machines", f"{table}.{field}", rows, inner_id)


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


def _slots(machine: Machine, count: Any) -> Any:
    if isinstance(count, tuple):
        return tuple(_slots(machine, each) for each in count)
    if count == 0 and machine.wear == "carried":
        raise VariationError("out_of_range", "A carried machine's pm_slots must be at least 1.")
    if not math.isclose(count, round(count)):
        raise VariationError("wrong_type", f"pm_slots must be a whole number, not {count:g}.")
    return round(count)


def _with(record: _Record, name: str, value: object) -> _Record:
    return cast(_Record, replace(cast(Any, record), **{name: value}))
