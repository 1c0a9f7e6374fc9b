"""A period of a machine whose wear carries over: virtual age (Kijima's type II), minimal repair.

Patterns are rows of `levels`: positions in `levels_of(machine)`, one for each slot. A working time
of 0 is a machine that is off, whose one slot may still take a PM.
"""

import math
from collections.abc import Callable, Sequence
from functools import cached_property, partial
from typing import NamedTuple

import numpy as np

from lotwise.data.arrays import Floats, Ints
from lotwise.data.distributions import Distribution
from lotwise.data.offers import levels_of, stretches_per_interval
from lotwise.data.problem import Machine
from lotwise.wear.delay import expected_delay
from lotwise.wear.hazard import cumulative_hazard, peak_age
from lotwise.wear.patterns import Figures
from lotwise.wear.time_left import TimeLeft


class LevelTable(NamedTuple):
    """By position in `levels_of(machine)`."""

    cost: Floats
    effect: Floats
    duration: Floats
    crew_time: Floats


def level_table(machine: Machine) -> LevelTable:
    rows = [
        (level.cost, level.effect, level.duration, level.crew_time) for level in levels_of(machine)
    ]
    return LevelTable(*np.array(rows, dtype=np.float64).reshape(-1, 4).T)


def retained_shares(machine: Machine, levels: Ints) -> Floats:
    """By pattern and slot, the share of the age that the slot's PM leaves."""
    effect = level_table(machine).effect[levels]
    earlier: Ints = np.cumsum(effect > 0, axis=1) - (effect > 0)
    return np.asarray(1 - machine.pm_imperfectness ** earlier.astype(np.float64) * effect)


def ages_after_pm(retained: Floats, interval: float, opening_age: Floats) -> Floats:
    """By pattern and slot, the age at which the slot's interval starts."""
    ages, age = np.empty(retained.shape), opening_age
    for slot in range(retained.shape[1]):
        ages[:, slot] = retained[:, slot] * age
        age = ages[:, slot] + interval
    return ages


def ages_at_slots(
    machine: Machine, working_time: float, levels: Sequence[str], opening_age: float
) -> list[tuple[float, float]]:
    """The age before and after each slot of one pattern, which is named by its levels' ids."""
    ids, interval = [level.id for level in levels_of(machine)], working_time / len(levels)
    retained = retained_shares(machine, np.array([[ids.index(level) for level in levels]]))
    after = ages_after_pm(retained, interval, np.array([opening_age]))[0].tolist()
    return list(zip([opening_age, *(age + interval for age in after)], after, strict=False))


class CarriedPeriod:
    """Patterns of one slot count in one working time, each from an opening age of its own.

    With `oldest`, each pattern opens at some age from `opening_age` to that one, and has the best
    figures of any of them: no less time, and no higher cost or share.
    """

    def __init__(
        self,
        machine: Machine,
        confidence: float | None,
        working_time: float,
        levels: Ints,
        opening_age: Floats,
        oldest: Floats | None = None,
    ) -> None:
        self._machine, self._confidence, self._time = machine, confidence, working_time
        table = level_table(machine)
        self._pm, self._duration = table.cost[levels].sum(1), table.duration[levels].sum(1)
        self._interval = working_time / levels.shape[1]
        self._count = stretches_per_interval(machine, self._interval)
        self.stretch = self._interval / self._count
        self._retained = retained_shares(machine, levels)
        self.starts = self._stretch_starts(opening_age)
        """By pattern, the age at which each stretch starts."""
        self._latest = self.starts if oldest is None else self._stretch_starts(oldest)

    @property
    def closing_age(self) -> Floats:
        return np.asarray(self.starts[:, -self._count] + self._interval)

    @property
    def highest_age(self) -> Floats:
        """At the end of any interval."""
        return np.asarray(self.starts[:, :: self._count].max(axis=1) + self._interval)

    @cached_property
    def expected_shifts(self) -> Floats:
        return np.asarray(self._shift_chances.sum(axis=1))

    def figures(self) -> Figures:
        machine, shifts, failures = self._machine, self.expected_shifts, self._failures
        out_of_control = self._least(machine.shift, self._delay).sum(axis=1)
        inspections = self.starts.shape[1] * (self._time > 0)
        return Figures(
            available_time=self._available_time(),
            out_of_control_share=(out_of_control / (self._time or 1.0)).clip(0, 1),
            expected_failures=failures,
            shift_probability=1 - (1 - self._shift_chances).prod(axis=1),
            pm=self._pm,
            inspection=np.full(len(failures), machine.inspection_cost * inspections, np.float64),
            repair=machine.repair_cost * failures,
            restoration=(machine.correction_cost or 0.0) * shifts
            + machine.restoration_cost_per_time * out_of_control,
        )

    def highest_share(self) -> Floats:
        """Out of control, from any of the opening ages."""
        young, old, peak = self.starts, self._latest, peak_age(self._machine.shift)
        delay = self._delay(np.where(young >= peak, young, old))
        with np.errstate(divide="ignore", invalid="ignore"):
            across = np.fmin(delay * old / young, self.stretch)
        delay = np.where(self._spans(peak), across, delay)
        return np.asarray((delay.sum(axis=1) / (self._time or 1.0)).clip(0, 1))

    def time_left(self) -> TimeLeft:
        correction_time = self._machine.correction_time or 0.0
        chances = self._shift_chances if correction_time else self._shift_chances[:, :0]
        probability = _count_distribution(chances)
        corrections = correction_time * np.arange(probability.shape[1])
        return TimeLeft(
            probability=probability,
            before_repairs=(self._time - self._duration)[:, None] - corrections,
            failures=np.broadcast_to(self._failures[:, None], probability.shape),
            repair_time=self._machine.repair_time,
        )

    def _available_time(self) -> Floats:
        machine = self._machine
        if self._confidence is not None and self._time > 0:
            return self.time_left().quantile(self._confidence)
        lost = machine.repair_time * self._failures + self._duration
        lost += (machine.correction_time or 0.0) * self.expected_shifts
        return np.asarray((self._time - lost).clip(0))

    @cached_property
    def _failures(self) -> Floats:
        failure = self._machine.failure
        return np.asarray(self._least(failure, partial(self._hazard, failure)).sum(axis=1))

    @cached_property
    def _shift_chances(self) -> Floats:
        shift = self._machine.shift
        return np.asarray(-np.expm1(-self._least(shift, partial(self._hazard, shift))))

    def _stretch_starts(self, opening_age: Floats) -> Floats:
        ages = ages_after_pm(self._retained, self._interval, opening_age)
        starts: Floats = ages[:, :, None] + self.stretch * np.arange(self._count)
        return starts.reshape(len(ages), -1)

    def _hazard(self, distribution: Distribution | None, starts: Floats) -> Floats:
        at_end = cumulative_hazard(distribution, starts + self.stretch)
        return np.asarray((at_end - cumulative_hazard(distribution, starts)).clip(0))

    def _delay(self, starts: Floats) -> Floats:
        shift = self._machine.shift if self._time > 0 else None
        return expected_delay(shift, starts.ravel(), self.stretch).reshape(starts.shape)

    def _least(self, wear: Distribution | None, figure: Callable[[Floats], Floats]) -> Floats:
        """By stretch, a lower bound on a figure that follows the hazard.

        On one side of the hazard's peak it is lowest at one end of the ages. Across the peak,
        age times hazard still rises, as it does for all four families.
        """
        young, old, peak = self.starts, self._latest, peak_age(wear)
        if old is young or peak == math.inf:
            return figure(young)
        values = figure(np.where(young >= peak, old, young))
        across = self._spans(peak)
        values[across] *= young[across] / old[across]
        return values

    def _spans(self, peak: float) -> np.ndarray:
        young, old = self.starts, self._latest
        return np.asarray((young < old) & (young < peak) & (old + self.stretch > peak))


def _count_distribution(chances: Floats) -> Floats:
    """Column k is the probability that exactly k of a row's independent events happen."""
    probability = np.zeros((len(chances), chances.shape[1] + 1))
    probability[:, 0] = 1
    for seen, chance in enumerate(chances.T[:, :, None], start=1):
        happening = probability[:, :seen] * chance
        probability[:, :seen] *= 1 - chance
        probability[:, 1 : seen + 1] += happening
    # A confidence of 1 must allow for all that can happen, even where its probability underflows.
    most = np.arange(len(chances)), (chances > 0).sum(axis=1)
    probability[most] = probability[most].clip(np.finfo(np.float64).tiny)
    return probability
