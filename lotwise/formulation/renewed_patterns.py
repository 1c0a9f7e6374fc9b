"""A renewed machine's patterns: all are computed, and for a search the dominated ones dropped."""

from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np

from lotwise.data.arrays import Floats, Ints
from lotwise.data.offers import Offer
from lotwise.data.problem import Machine, Problem
from lotwise.formulation.catalogue import IDLE, Patterns
from lotwise.formulation.choices import Choice, Levels
from lotwise.formulation.limits import CREW, FIRST_DUTY, Limits, use_of
from lotwise.wear.dominance import undominated
from lotwise.wear.patterns import PatternTree


class RenewedPatterns:
    def __init__(
        self,
        problem: Problem,
        machine: Machine,
        limits: Limits,
        measures: int,
        stop: Callable[[], bool],
    ) -> None:
        self._problem, self._machine, self._measures, self._stop = problem, machine, measures, stop
        self._limited = sorted({row.measure for row in limits.rows if row.measure < FIRST_DUTY})
        self._free: dict[tuple[float, float], Patterns] = {}

    def open_to(self, choice: Choice, imposed: Levels | None, worth_of_share: float) -> Patterns:
        """By rising share."""
        parts = [self._idle(choice)] * choice.may_idle
        for roster, offer in choice.rosters:
            for patterns, changed in self._working(choice, imposed, offer, worth_of_share):
                surcharge = offer.cost + self._problem.pm_change_cost * changed
                parts.append(_charged(patterns, surcharge, roster))
        table = self._pruned(Patterns.concatenate(parts), worth_of_share) if parts[1:] else parts[0]
        return table.take(np.argsort(table.share, kind="stable"))

    def _working(
        self, choice: Choice, imposed: Levels | None, offer: Offer, worth_of_share: float
    ) -> list[tuple[Patterns, bool]]:
        """Tables of patterns, each with whether they change the previous plan."""
        machine, time, previous = self._machine, offer.working_time, choice.previous
        only = imposed if choice.pinned is None else choice.pinned
        if only is not None:
            return [(self._single(time, only, choice.pinned is None), previous not in (None, only))]
        if (time, worth_of_share) not in self._free:
            levels = list(range(len(machine.pm_levels)))
            every = [self._table(time, [levels] * slots) for slots in machine.slot_counts]
            self._free[time, worth_of_share] = self._pruned(
                Patterns.concatenate(every), worth_of_share
            )
        free = self._free[time, worth_of_share]
        if previous is None or len(previous) not in machine.slot_counts or -1 in previous:
            return [(free, previous is not None)]
        same = self._single(time, previous, numbered=True)
        others = free.take((free.slots != same.slots) | (free.number != same.number))
        return [(same, False), (others, True)]

    def _idle(self, choice: Choice) -> Patterns:
        nothing, use = np.zeros(1), np.zeros((1, self._measures))
        off = _patterns(nothing, nothing, nothing, use, working_time=0.0, slots=0)
        return _charged(off, self._problem.pm_change_cost * bool(choice.previous), IDLE)

    def _single(self, time: float, levels: Levels, numbered: bool) -> Patterns:
        table, base = self._table(time, [[level] for level in levels]), len(self._machine.pm_levels)
        number = sum(level * base**place for place, level in enumerate(reversed(levels)))
        return replace(table, number=np.array([number * numbered]))

    def _table(self, time: float, choices: Sequence[Sequence[int]]) -> Patterns:
        f = PatternTree(self._problem, self._machine, time, choices, self._stop).figures()
        needs_levels = CREW in self._limited or self._measures > FIRST_DUTY
        slots = _levels_by_slot(choices) if needs_levels else []
        use = use_of(self._problem, self._machine, f.pm, slots, self._measures)
        return _patterns(f.available_time, f.out_of_control_share, f.cost, use, time, len(choices))

    def _pruned(self, table: Patterns, worth_of_share: float) -> Patterns:
        """Drop a pattern if another has its time, no higher share, and costs enough less.

        "Enough" is whatever the lower share could cost the lots. The other must use no more of
        any limit, and serve the same required PM.
        """
        if self._problem.options.method != "search":
            return table
        cost = table.cost - worth_of_share * table.share
        criteria = np.column_stack(
            [-table.available_time, table.share, table.use[:, self._limited], cost]
        )
        return table.take(undominated_per_duty(criteria, table.use))


def undominated_per_duty(criteria: Floats, use: Floats) -> Ints:
    """As `undominated`, but among patterns that serve the same required PM."""
    if not use[:, FIRST_DUTY:].any():
        return undominated(criteria)
    served = np.packbits(use[:, FIRST_DUTY:] < 0, axis=1)
    kind = np.unique(served.view(f"V{served.shape[1]}").ravel(), return_inverse=True)[1]
    groups = (np.flatnonzero(kind == each) for each in range(kind.max() + 1))
    return np.sort(np.concatenate([group[undominated(criteria[group])] for group in groups]))


def _levels_by_slot(choices: Sequence[Sequence[int]]) -> list[Ints]:
    """Each slot's level in every pattern, in the order of a `PatternTree`."""
    number, slots = np.arange(int(np.prod([len(choice) for choice in choices]))), []
    for choice in reversed(choices):
        number, digit = np.divmod(number, len(choice))
        slots.append(np.array(choice, dtype=np.int32)[digit])
    return slots[::-1]  # type: ignore[return-value]


def _patterns(
    time: Floats, share: Floats, cost: Floats, use: Floats, working_time: float, slots: int
) -> Patterns:
    count = len(cost)
    zero = np.zeros(count)
    return Patterns(
        available_time=time,
        share=share,
        cost=cost,
        surcharge=zero,
        use=use,
        working_time=zero + working_time,
        roster=np.zeros(count, dtype=np.int64),
        slots=np.full(count, slots),
        number=np.arange(count),
        retained=zero,
        added=zero,
        age_limit=zero + np.inf,
    )


def _charged(table: Patterns, surcharge: float, roster: int) -> Patterns:
    return replace(
        table,
        cost=table.cost + surcharge,
        surcharge=table.surcharge + surcharge,
        roster=np.full(len(table), roster),
    )
