"""Moving a problem's horizon: its first periods go, new ones come, and each series follows."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from statistics import mode
from typing import Any, TypeVar

from lotwise.checks.inputs.form import Form
from lotwise.checks.inputs.lists import PerPeriod as PerPeriodRule
from lotwise.checks.inputs.machines import MACHINE, ROSTER
from lotwise.checks.inputs.tables import PRODUCT, ROUTING
from lotwise.checks.inputs.wording import listed
from lotwise.cycle.calendar import days_after, spans
from lotwise.cycle.inputs import Appendix, NewPeriod
from lotwise.data.problem import Machine, Period, PerPeriod, Problem, Product, Roster, Routing
from lotwise.data.result import Notice

_Row = TypeVar("_Row", Product, Machine, Roster, Routing)
Owner = tuple[str | None, str | None, str | None]
"""The product, the machine and the roster that name a row."""

_FORMS: dict[type, Form] = {Product: PRODUCT, Machine: MACHINE, Roster: ROSTER, Routing: ROUTING}
SERIES = {
    model: {name: rule for name, rule in form.rules.items() if isinstance(rule, PerPeriodRule)}
    for model, form in _FORMS.items()
}
"""By kind of row, the fields that may have a value for each period, with their rules."""


def rows_by_owner(problem: Problem) -> dict[Owner, Product | Machine | Roster | Routing]:
    return {
        **{(each.id, None, None): each for each in problem.products},
        **{(None, each.id, None): each for each in problem.machines},
        **{(None, m.id, each.id): each for m in problem.machines for each in m.rosters or ()},
        **{(each.product, each.machine, None): each for each in problem.routings},
    }


def extended(periods: Sequence[Period], new: Sequence[NewPeriod]) -> tuple[Period, ...]:
    """A new period is like the most usual one, and starts where the one before it ends."""
    length = mode(period.length for period in reversed(periods))
    crew_time = mode(period.crew_time for period in reversed(periods))
    found = list(periods)
    for period in new:
        start = period.start
        if start is None and (calendar := spans(found[-2:])):
            start = days_after(calendar[-1].last, 1)
        found.append(
            Period(
                id=period.id,
                length=length if period.length is None else period.length,
                crew_time=crew_time if period.crew_time is None else period.crew_time,
                start=start,
                end=period.end,
            )
        )
    return tuple(found)


class Horizon:
    """`moved` leaves pins, duties and opening values as they were."""

    def __init__(self, problem: Problem, behind: int, appendix: Appendix | None) -> None:
        self._problem, self._behind = problem, behind
        self._periods = extended(problem.periods, appendix.periods if appendix else ())
        self._added = len(self._periods) - len(problem.periods)
        self._given = {
            ((each.product, each.machine, each.roster), each.field): each.value
            for each in (appendix.values if appendix else ())
        }
        self._assumed: dict[str, None] = {}

    def moved(self) -> Problem:
        problem, periods = self._problem, self._periods[self._behind :]
        if len(periods) == 1 and (calendar := spans(self._periods)):
            # It has no period before it any more to take its length from.
            periods = (replace(periods[0], end=calendar[-1].last),)
        return replace(
            problem,
            periods=periods,
            products=tuple(self._row(p, (p.id, None, None)) for p in problem.products),
            machines=tuple(map(self._machine, problem.machines)),
            routings=tuple(self._row(r, (r.product, r.machine, None)) for r in problem.routings),
        )

    def warnings(self) -> Iterator[Notice]:
        if self._assumed:
            first = self._periods[-self._added].id
            message = (
                f"The new periods, from {first}, are given no values for some fields that vary by "
                f"period. So {listed(self._assumed, 'and')}."
            )
            yield Notice(code="values_assumed", message=message, period=first)

    def _machine(self, machine: Machine) -> Machine:
        rosters = [self._row(r, (None, machine.id, r.id)) for r in machine.rosters or ()]
        return replace(self._row(machine, (None, machine.id, None)), rosters=tuple(rosters) or None)

    def _row(self, row: _Row, owner: Owner) -> _Row:
        changes: dict[str, Any] = {
            name: self._series(name, getattr(row, name), self._given.get((owner, name)))
            for name in SERIES[type(row)]
        }
        return replace(row, **changes)

    def _series(self, name: str, old: PerPeriod | None, new: PerPeriod | None) -> PerPeriod | None:
        if new is None and not isinstance(old, tuple):
            return old
        if old is None:  # a working time that is the period's length
            old = tuple(period.length for period in self._problem.periods)
        old = old if isinstance(old, tuple) else (old,) * len(self._problem.periods)
        if new is None:
            return (self._continued(name, old) if self._added else old)[self._behind :]
        return (old + (new if isinstance(new, tuple) else (new,) * self._added))[self._behind :]

    def _continued(self, name: str, old: tuple[float, ...]) -> tuple[float, ...]:
        if name == "demand":
            return old + (0.0,) * self._added
        if name == "max_age" and len(old) > 1 and old[-1] < old[-2]:
            # That keeps a plan from leaving the machine worn out, wherever the plan ends.
            self._assumed["the last period's lower max_age moves to the new last"] = None
            return old[:-1] + old[-2:-1] * self._added + old[-1:]
        # The last period may be a shutdown or have a holiday.
        usual = name == "working_time"
        if len(set(old)) > 1:
            self._assumed[f"{name} is {'as usual' if usual else 'as in the last period'}"] = None
        return old + (mode(reversed(old)) if usual else old[-1],) * self._added
