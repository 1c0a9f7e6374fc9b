"""The figures of PM patterns, computed for a whole tree of them at once."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from lotwise.data.arrays import Floats, Ints
from lotwise.data.problem import Machine, Problem
from lotwise.wear.delay import expected_delay
from lotwise.wear.hazard import cumulative_hazard
from lotwise.wear.time_left import TimeLeft

_BLOCK = 1 << 14


class Stopped(Exception):  # noqa: N818
    """The figures are no longer wanted."""


@dataclass(frozen=True)
class Figures:
    """Expected values, with one entry per pattern."""

    available_time: Floats
    out_of_control_share: Floats
    expected_failures: Floats
    shift_probability: Floats
    pm: Floats
    inspection: Floats
    repair: Floats
    restoration: Floats

    @property
    def cost(self) -> Floats:
        return self.pm + self.inspection + self.repair + self.restoration


@dataclass(frozen=True)
class _Interval:
    """One interval between slots, with an entry for each choice of the levels before it."""

    run: Floats  # probability that it is run
    kept: Floats  # probability that it is run and ends in control
    out_of_control: Floats  # expected time, if it is run
    failures: Floats  # expected number, if it is run
    pm_cost: Floats  # of the PM just before it
    pm_time: Floats


class PatternTree:
    """Every pattern that takes one of `choices[k]` (positions in `pm_levels`) in slot k.

    Patterns are numbered with the last slot changing fastest. Those that begin alike share the
    work for their common intervals.
    """

    def __init__(
        self,
        problem: Problem,
        machine: Machine,
        working_time: float,
        choices: Sequence[Sequence[int]],
        stop: Callable[[], bool] = lambda: False,
    ) -> None:
        self._machine, self._stop = machine, stop
        self._published = problem.accounting == "published"
        self._confidence = problem.capacity_confidence
        self._length = working_time / (len(choices) + 1)
        self._intervals = self._grow(choices)
        self._count = len(self._intervals[-1].run)

    def figures(self) -> Figures:
        machine, intervals = self._machine, self._intervals
        running = self._length * self._sum([i.run for i in intervals])
        out_of_control = self._sum([i.run * i.out_of_control for i in intervals])
        # The paper's objective leaves out the last interval's failures.
        counted = intervals[:-1] if self._published else intervals
        failures = self._sum([i.run * i.failures for i in counted])
        if self._confidence is None:
            pm_time = self._sum([i.run * i.pm_time for i in intervals])
            available = (running - pm_time - machine.repair_time * failures).clip(0)
        else:
            available = self._assured_time(self._confidence)
        return Figures(
            available_time=available,
            out_of_control_share=(out_of_control / running).clip(0, 1),
            expected_failures=failures,
            shift_probability=1 - intervals[-1].kept,
            pm=self._sum([i.run * i.pm_cost for i in intervals]),
            inspection=machine.inspection_cost * self._sum([i.run for i in intervals[:-1]]),
            repair=machine.repair_cost * failures,
            restoration=machine.restoration_cost
            + machine.restoration_cost_per_time * out_of_control,
        )

    def time_left(self, patterns: Ints) -> TimeLeft:
        self._go_on()

        def along(values: list[Floats]) -> Floats:
            return np.stack([v[patterns // (self._count // len(v))] for v in values], axis=1)

        intervals = self._intervals
        return TimeLeft(
            probability=-np.diff(along([i.run for i in intervals]), axis=1, append=0.0),
            before_repairs=np.cumsum(self._length - along([i.pm_time for i in intervals]), axis=1),
            failures=np.cumsum(along([i.failures for i in intervals]), axis=1),
            repair_time=self._machine.repair_time,
        )

    def _go_on(self) -> None:
        if self._stop():
            raise Stopped

    def _assured_time(self, confidence: float) -> Floats:
        blocks = np.array_split(np.arange(self._count), -(-self._count // _BLOCK))
        return np.concatenate([self.time_left(block).quantile(confidence) for block in blocks])

    def _grow(self, choices: Sequence[Sequence[int]]) -> list[_Interval]:
        machine = self._machine
        levels = np.array([[level.cost, level.duration] for level in machine.pm_levels])
        effects = np.array(machine.effects)
        age = np.zeros(1)
        intervals = [self._interval(age, np.ones(1), np.zeros(1), np.zeros(1))]
        for slot, choice in enumerate(map(list, choices)):
            cost, duration = np.tile(levels[choice].T, len(age))
            remaining = 1 - machine.pm_imperfectness**slot * effects[choice]
            age = np.outer(age + self._length, remaining).ravel()
            run = np.repeat(intervals[-1].kept, len(choice))
            intervals.append(self._interval(age, run, cost, duration))
        return intervals

    def _interval(self, age: Floats, run: Floats, pm_cost: Floats, pm_time: Floats) -> _Interval:
        self._go_on()
        shift, failure, end = self._machine.shift, self._machine.failure, age + self._length
        hazard = (cumulative_hazard(shift, end) - cumulative_hazard(shift, age)).clip(0)
        out_of_control = expected_delay(shift, age, self._length)
        if self._published:
            out_of_control *= -np.expm1(-hazard)
        failures = (cumulative_hazard(failure, end) - cumulative_hazard(failure, age)).clip(0)
        return _Interval(run, run * np.exp(-hazard), out_of_control, failures, pm_cost, pm_time)

    def _sum(self, terms: list[Floats]) -> Floats:
        """For each pattern, the sum of its intervals' terms."""
        total = np.zeros(1)
        for term in terms:
            total = np.repeat(total, len(term) // len(total)) + term
        return np.repeat(total, self._count // len(total))
