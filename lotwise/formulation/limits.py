"""Limits on a sum over PM choices: the budget, the crew's time in a period, and required PM.

Each pattern uses some amount of each *measure*. A limit adds one measure up over some cells, and
the sum may be at most its `most`. A required PM counts downwards: serving it uses −1, of −1.
The MIP, the bound, the rounding and the diagnosis know limits only in this form.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Literal

import numpy as np
from scipy import sparse

from lotwise.data.arrays import Flags, Floats, Ints, join, ranges
from lotwise.data.offers import crew_time_of, levels_of
from lotwise.data.problem import Machine, Problem

Rule = Literal["pm_budget", "crew_time", "required_pm"]

# Measures. Those from FIRST_DUTY on are a machine's own: see `duties`.
SPEND, CREW, FIRST_DUTY = range(3)


@dataclass(frozen=True)
class Limit:
    rule: Rule  # the field that it comes from, and the code of its reason
    measure: int
    cells: tuple[int, int, int]  # as for `range`
    most: float
    any_of: tuple[str, ...] = ()  # the levels that serve a required PM


@dataclass(frozen=True)
class Limits:
    rows: tuple[Limit, ...] = ()

    @cached_property
    def most(self) -> Floats:
        return np.array([row.most for row in self.rows], dtype=np.float64)

    def of_rule(self, rule: Rule) -> Flags:
        return np.array([row.rule == rule for row in self.rows], dtype=bool)

    def without(self, dropped: Flags) -> "Limits":
        return Limits(tuple(row for row, drop in zip(self.rows, dropped, strict=True) if not drop))

    def uses(self, cell: Ints, use: Floats) -> sparse.csr_array:
        """A row for each limit and a column for each of these cells, whose patterns have `use`."""
        row, covered, measure = self._coverage
        column, place = join(cell, covered)
        amount = use[column, measure[place]]
        some = amount != 0
        entries = amount[some], (row[place][some], column[some])
        return sparse.csr_array(entries, (len(self.rows), len(cell)))

    def covering(self, cell: int) -> tuple[Ints, Ints]:
        """The limits that count this cell, and their measures."""
        row, covered, measure = self._coverage
        own = slice(*np.searchsorted(covered, [cell, cell + 1]))
        return row[own], measure[own]

    @cached_property
    def _coverage(self) -> tuple[Ints, Ints, Ints]:
        """Each pair of a limit and one of its cells, sorted by cell, with the limit's measure."""
        table = np.array([(*row.cells, row.measure) for row in self.rows], dtype=np.int64)
        first, end, step, measure = table.reshape(-1, 4).T
        row, place = ranges(0 * first, -((first - end) // step))
        cell = first[row] + place * step[row]
        order = np.argsort(cell, kind="stable")
        return row[order], cell[order], measure[row[order]]


def state_limits(problem: Problem) -> Limits:
    periods = len(problem.periods)
    cells = periods * len(problem.machines)
    rows = [
        Limit("crew_time", CREW, (t, cells, periods), float(period.crew_time))
        for t, period in enumerate(problem.periods)
        if period.crew_time is not None
    ]
    if problem.pm_budget is not None:
        rows.append(Limit("pm_budget", SPEND, (0, cells, 1), float(problem.pm_budget)))
    return Limits((*rows, *_required(problem)))


def duties(problem: Problem, machine: Machine) -> list[frozenset[str]]:
    """The different sets of levels of which the machine must have one. Each is a measure."""
    own = (frozenset(row.any_of) for row in problem.required_pm if row.machine == machine.id)
    return list(dict.fromkeys(own))


def measure_count(problem: Problem) -> int:
    return FIRST_DUTY + max(len(duties(problem, machine)) for machine in problem.machines)


def use_of(
    problem: Problem, machine: Machine, spend: Floats, slots: Sequence[Ints], measures: int
) -> Floats:
    """By pattern and measure. `slots` has each slot's level for every pattern."""
    levels, use = levels_of(machine), np.zeros((len(spend), measures))
    crew_time = np.array([crew_time_of(level) for level in levels], dtype=np.float64)
    use[:, SPEND] = spend
    for slot in slots:
        use[:, CREW] += crew_time[slot]
    for measure, duty in enumerate(duties(problem, machine), FIRST_DUTY):
        serves = np.array([level.id in duty for level in levels])
        for slot in slots:
            use[serves[slot], measure] = -1
    return use


def _required(problem: Problem) -> Iterator[Limit]:
    machines = {machine.id: index for index, machine in enumerate(problem.machines)}
    periods = {period.id: index for index, period in enumerate(problem.periods)}
    sets = {machine.id: duties(problem, machine) for machine in problem.machines}
    for row in problem.required_pm:
        start = machines[row.machine] * len(periods)
        first = 0 if row.earliest is None else periods[row.earliest]
        last = len(periods) - 1 if row.latest is None else periods[row.latest]
        measure = FIRST_DUTY + sets[row.machine].index(frozenset(row.any_of))
        cells = start + first, start + last + 1, 1
        yield Limit("required_pm", measure, cells, -1.0, tuple(row.any_of))
