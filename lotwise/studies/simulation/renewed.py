"""A renewed machine's period: it starts as new, and a shift that is found ends it."""

from collections.abc import Sequence

import numpy as np

from lotwise.data.problem import Machine
from lotwise.studies.simulation.chance import (
    Happened,
    draw_failures,
    hazard_within,
    time_after_shift,
)


class RenewedCourse:
    """A machine's way through a period's intervals, which only a shift cuts short."""

    def __init__(self, machine: Machine, working_time: float, levels: Sequence[str]) -> None:
        self._machine = machine
        self._length = working_time / (len(levels) + 1)
        position = {level.id: index for index, level in enumerate(machine.pm_levels)}
        ages, costs, durations = [0.0], [0.0], [0.0]
        for slot, index in enumerate(map(position.__getitem__, levels)):
            effect = machine.pm_imperfectness**slot * machine.effects[index]
            ages.append((1 - effect) * (ages[-1] + self._length))
            costs.append(machine.pm_levels[index].cost)
            durations.append(machine.pm_levels[index].duration)
        # Each by interval, and all but the ages summed up to it.
        self._age = np.array(ages)
        self._pm_cost, self._pm_time = np.cumsum(costs), np.cumsum(durations)
        self._shift_hazard = hazard_within(machine.shift, self._age, self._length).cumsum()
        self._failure_hazard = hazard_within(machine.failure, self._age, self._length).cumsum()

    def draw(self, chance: np.random.Generator, runs: int) -> Happened:
        """A run shifts in the interval in which its hazard uses up a drawn exponential reserve.

        That distribution has no memory, so this is the same as a new draw in each interval.
        """
        machine, slots = self._machine, len(self._age) - 1
        reserve = chance.standard_exponential(runs)
        survived = np.searchsorted(self._shift_hazard, reserve, side="right")
        shifted, last = survived <= slots, np.minimum(survived, slots)
        reserve -= np.append(0.0, self._shift_hazard)[last]
        out_of_control = np.zeros(runs)
        out_of_control[shifted] = time_after_shift(
            machine.shift, self._age[last[shifted]], self._length, reserve[shifted]
        )
        failures = draw_failures(chance, self._failure_hazard[last])
        running_time = (last + 1) * self._length
        return Happened(
            shifts=shifted.astype(np.float64),
            running_time=running_time,
            out_of_control=out_of_control,
            failures=failures,
            time_left=running_time - self._pm_time[last] - machine.repair_time * failures,
            cost=self._pm_cost[last]
            + machine.inspection_cost * np.minimum(last + 1, slots)
            + machine.repair_cost * failures
            + machine.restoration_cost
            + machine.restoration_cost_per_time * out_of_control,
        )
