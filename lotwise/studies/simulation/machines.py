"""What happens to one machine in one period, drawn for many runs at once."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy import special

from lotwise.data.arrays import Flags, Floats, Ints
from lotwise.data.distributions import Distribution, Exponential, Gamma, Lognormal, Weibull
from lotwise.data.problem import Machine
from lotwise.wear.hazard import cumulative_hazard

# NumPy draws no Poisson count of a much larger mean, and chance no longer shows in one.
_COUNTLESS = 1e15


@dataclass(frozen=True)
class Happened:
    """With an entry for each run."""

    shifted: Flags
    running_time: Floats
    out_of_control: Floats
    failures: Floats
    time_left: Floats  # below 0 if PM and repairs take more than there is
    cost: Floats


class Course:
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
        self._shift_hazard = self._hazard_so_far(machine.shift)
        self._failure_hazard = self._hazard_so_far(machine.failure)

    def draw(self, chance: np.random.Generator, runs: int) -> Happened:
        """A run shifts in the interval in which its hazard uses up a drawn exponential reserve.

        That distribution has no memory, so this is the same as a new draw in each interval.
        """
        machine, slots = self._machine, len(self._age) - 1
        reserve = chance.standard_exponential(runs)
        survived = np.searchsorted(self._shift_hazard, reserve, side="right")
        shifted, last = survived <= slots, np.minimum(survived, slots)
        out_of_control = np.zeros(runs)
        out_of_control[shifted] = self._time_after_shift(last[shifted], reserve[shifted])
        expected = self._failure_hazard[last]
        drawn = chance.poisson(np.minimum(expected, _COUNTLESS))
        failures = np.where(expected < _COUNTLESS, drawn, expected)
        running_time = (last + 1) * self._length
        return Happened(
            shifted=shifted,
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

    def _hazard_so_far(self, distribution: Distribution | None) -> Floats:
        at_end = cumulative_hazard(distribution, self._age + self._length)
        return np.cumsum((at_end - cumulative_hazard(distribution, self._age)).clip(0))

    def _time_after_shift(self, interval: Ints, reserve: Floats) -> Floats:
        shift = self._machine.shift
        if shift is None:
            return reserve  # which is empty
        used_before = np.append(0.0, self._shift_hazard)[interval]
        hazard = cumulative_hazard(shift, self._age)[interval] + reserve - used_before
        with np.errstate(all="ignore"):
            age = _age_at(shift, hazard)
        return np.asarray((self._age[interval] + self._length - age).clip(0, self._length))


def _age_at(distribution: Distribution, hazard: Floats) -> Floats:
    """The inverse of the cumulative hazard."""
    match distribution:
        case Weibull(shape=shape, scale=scale, lambda_=factor):
            return (scale or 1.0) * (hazard / (factor or 1.0)) ** (1 / shape)
        case Exponential(mean=mean):
            return mean * hazard
        case Gamma(shape=shape, scale=scale):
            return np.asarray(scale * special.gammainccinv(shape, np.exp(-hazard)))
        case Lognormal(sigma=sigma, median=median):
            return np.asarray(median * np.exp(-sigma * special.ndtri_exp(-hazard)))
