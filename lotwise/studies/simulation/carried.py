"""A carried machine's period: its ages are certain, and each shift is put right when found."""

from collections.abc import Sequence

import numpy as np

from lotwise.data.arrays import Floats
from lotwise.data.offers import levels_of, stretches_per_interval
from lotwise.data.problem import Machine
from lotwise.studies.simulation.chance import (
    Happened,
    draw_failures,
    hazard_within,
    time_after_shift,
)

# No reserve that is drawn is this large, and a sum of larger hazards would lose its digits.
_CERTAIN = 1e3


class CarriedCourse:
    """A machine's way through a period's stretches. With no working time it only has its PM."""

    def __init__(
        self, machine: Machine, working_time: float, levels: Sequence[str], age: float
    ) -> None:
        self._machine, self._time = machine, working_time
        by_id = {level.id: level for level in levels_of(machine)}
        interval = working_time / len(levels)
        count = stretches_per_interval(machine, interval)
        self._stretch = interval / count
        starts, strength = [], 1.0
        for effect in (by_id[level].effect for level in levels):
            if effect:
                age *= 1 - strength * effect
                strength *= machine.pm_imperfectness
            starts += [age + k * self._stretch for k in range(count)]
            age += interval
        self.closing_age = age
        self._age = np.array(starts if working_time else [])
        self._pm_time = sum(by_id[level].duration for level in levels) if working_time else 0.0
        self._sure_cost = sum(by_id[level].cost for level in levels)
        self._sure_cost += machine.inspection_cost * len(self._age)
        self._failure_hazard = hazard_within(machine.failure, self._age, self._stretch).sum()
        hazard = hazard_within(machine.shift, self._age, self._stretch).clip(0, _CERTAIN)
        self._hazard_before = np.append(0.0, hazard.cumsum())

    def draw(self, chance: np.random.Generator, runs: int) -> Happened:
        machine = self._machine
        shifts, out_of_control = self._draw_shifts(chance, runs)
        failures = draw_failures(chance, np.full(runs, self._failure_hazard))
        lost = machine.repair_time * failures + (machine.correction_time or 0.0) * shifts
        return Happened(
            shifts=shifts,
            running_time=np.full(runs, self._time, dtype=np.float64),
            out_of_control=out_of_control,
            failures=failures,
            time_left=self._time - self._pm_time - lost,
            cost=self._sure_cost
            + machine.repair_cost * failures
            + (machine.correction_cost or 0.0) * shifts
            + machine.restoration_cost_per_time * out_of_control,
        )

    def _draw_shifts(self, chance: np.random.Generator, runs: int) -> tuple[Floats, Floats]:
        """By run, their number and the time out of control.

        A run goes from shift to shift, with a fresh exponential reserve after each correction.
        That is the same as a draw for each stretch, and far less work where shifts are rare.
        """
        shifts, out_of_control = np.zeros((2, runs))
        running, used, before = np.arange(runs), np.zeros(runs), self._hazard_before
        while len(running):
            used += chance.standard_exponential(len(running))
            shifted = used < before[-1]
            running, used = running[shifted], used[shifted]
            stretch = np.searchsorted(before, used, side="right") - 1
            shifts[running] += 1
            out_of_control[running] += time_after_shift(
                self._machine.shift, self._age[stretch], self._stretch, used - before[stretch]
            )
            used = before[stretch + 1]
        return shifts, out_of_control
