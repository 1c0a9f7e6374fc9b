"""A carried machine's patterns, and what each does to its age. Their figures come later."""

from collections.abc import Iterator
from functools import cache
from itertools import product

import numpy as np

from lotwise.data.arrays import Floats, Ints
from lotwise.data.problem import Machine, Problem
from lotwise.formulation.catalogue import IDLE, TOLERANCE, Patterns
from lotwise.formulation.choices import Choice, Levels
from lotwise.formulation.limits import use_of
from lotwise.wear.carried import ages_after_pm, level_table, retained_shares


def fits(duration: Floats | float, time: float) -> np.ndarray:
    """Whether PM of this duration fits in this time, but for the rounding of its sum."""
    return np.asarray(duration <= time * (1 + 1e-9))


class CarriedPatterns:
    """`rows` grows by each different list of levels, and a pattern's `number` points into it."""

    def __init__(
        self, problem: Problem, machine: Machine, measures: int, rows: list[Levels]
    ) -> None:
        self._problem, self._machine, self._measures, self._rows = problem, machine, measures, rows
        self._table = level_table(machine)
        self._listed = cache(self._list)
        self.open_to = cache(self._open_to)

    def _open_to(self, choice: Choice, length: float, max_age: float) -> Patterns:
        """From the least PM to the most, and then by roster."""
        parts, in_time = [], []
        for roster, time, cost, slots in self._ways(choice):
            number, levels = self._listed(slots, choice.pinned)
            changed = np.full(len(levels), choice.previous is not None)
            if choice.previous is not None and len(choice.previous) == slots:
                changed = (levels != choice.previous).any(axis=1)
            surcharge = cost + self._problem.pm_change_cost * changed
            parts.append(self._patterns(number, levels, roster, time, surcharge, max_age))
            in_time.append(fits(self._table.duration[levels].sum(axis=1), time or length))
        table, allowed = Patterns.concatenate(parts), np.concatenate(in_time)
        # A pin that fits on no roster is a contradiction, which is reported as one.
        table = table.take(allowed) if allowed.any() else table
        return table.take(np.lexsort((table.working_time, table.number, -table.retained)))

    def _ways(self, choice: Choice) -> Iterator[tuple[int, float, float, int]]:
        """Each roster with its time, its cost and a number of slots."""
        counts = self._machine.slot_counts if choice.pinned is None else (len(choice.pinned),)
        if choice.may_idle:
            yield IDLE, 0.0, 0.0, 1 if choice.pinned is None else len(choice.pinned)
        for (roster, offer), slots in product(choice.rosters, counts):
            yield roster, offer.working_time, offer.cost, slots

    def _list(self, slots: int, pinned: Levels | None) -> tuple[Ints, Ints]:
        every = product(range(len(self._table.cost)), repeat=slots)
        rows = list(every) if pinned is None else [pinned]
        self._rows += rows
        return np.arange(len(self._rows) - len(rows), len(self._rows)), np.array(rows)

    def _patterns(
        self,
        number: Ints,
        levels: Ints,
        roster: int,
        time: float,
        surcharge: Floats,
        max_age: float,
    ) -> Patterns:
        count, slots = levels.shape
        retained, zero = retained_shares(self._machine, levels), np.zeros(count)
        # Each interval ends at `factor` · opening age + `added`.
        factor = np.cumprod(retained, axis=1, dtype=np.float64)
        added = ages_after_pm(retained, time / slots, zero) + time / slots
        room = max_age * (1 + TOLERANCE) - added
        never = np.where(room >= 0, np.inf, -np.inf)
        with np.errstate(over="ignore"):
            age_limit = np.divide(room, factor, out=never, where=factor > 0).min(axis=1)
        spend = self._table.cost[levels].sum(axis=1)
        return Patterns(
            available_time=zero,
            share=zero,
            cost=zero,
            surcharge=surcharge + zero,
            use=use_of(self._problem, self._machine, spend, list(levels.T), self._measures),
            working_time=zero + time,
            roster=np.full(count, roster),
            slots=np.full(count, slots),
            number=number,
            retained=factor[:, -1],
            added=added[:, -1],
            age_limit=age_limit,
        )
