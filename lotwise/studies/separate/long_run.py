"""The PM level and the interval with the least long-run cost: periodic imperfect PM.

With a PM of effect e every T, the virtual age settles into rising from (1 − e) · T / e to T / e.
For Weibull breakdowns alone and e = 1, the optimum is Barlow and Hunter's.
"""

from collections.abc import Iterable
from functools import partial

import numpy as np

from lotwise.data.arrays import Floats
from lotwise.data.problem import Machine, PmLevel
from lotwise.studies.answers import FixedInterval
from lotwise.wear.delay import expected_delay
from lotwise.wear.hazard import cumulative_hazard

# The intervals that are tried first, in stretches between inspections.
_COARSE = np.geomspace(1e-2, 1e8, 101)
# Where a cycle's stretches are sampled, as shares of it.
_SAMPLES = (np.arange(16) + 0.5) / 16
# Past this cumulative hazard, its differences have too few digits left.
_MOST_HAZARD = 1e7
_NOISE = 1e-6


def best_interval(machine: Machine, levels: Iterable[PmLevel], stretch: float) -> FixedInterval:
    """`stretch` is the usual working time between two inspections."""
    rules = [_for_level(machine, level, stretch) for level in levels if level.effect]
    return min(
        (rule for rule in rules if rule),
        key=lambda rule: rule.cost_per_time or 0.0,
        default=FixedInterval(machine=machine.id),
    )


def _for_level(machine: Machine, level: PmLevel, stretch: float) -> FixedInterval | None:
    """The deepest trough of the cost, or None if it only falls.

    A lognormal hazard fades in extreme old age, so that in the limit no PM at all is cheapest.
    No planner would wait for that.
    """
    from scipy import optimize  # slow to load

    cost = partial(_cost_per_time, machine, level, stretch)
    intervals = stretch * _COARSE
    oldest = intervals / (level.effect or 1.0)
    intervals = intervals[cumulative_hazard(machine.failure, oldest) < _MOST_HAZARD]
    costs = cost(intervals)
    troughs = [
        k
        for k in range(len(costs) - 1)
        if costs[k] <= costs[max(k - 1, 0) : k + 2].min()
        and costs[k:].max() > costs[k] * (1 + _NOISE)
    ]
    if not troughs:
        return None
    best = min(troughs, key=costs.__getitem__)
    found = optimize.minimize_scalar(
        lambda interval: cost(np.array([interval]))[0],
        bounds=(intervals[max(best - 1, 0)], intervals[best + 1]),
        options={"xatol": 1e-8 * intervals[best]},
    )
    interval, least = float(found.x), float(found.fun)
    return FixedInterval(machine=machine.id, level=level.id, interval=interval, cost_per_time=least)


def _cost_per_time(machine: Machine, level: PmLevel, stretch: float, intervals: Floats) -> Floats:
    oldest = intervals / (level.effect or 1.0)
    youngest = oldest - intervals
    failures = cumulative_hazard(machine.failure, oldest)
    failures -= cumulative_hazard(machine.failure, youngest)
    middles = youngest[:, None] + intervals[:, None] * _SAMPLES
    shifts = _cost_of_shifts(machine, (middles - stretch / 2).clip(0).ravel(), stretch)
    per_stretch = machine.inspection_cost + shifts.reshape(middles.shape).mean(axis=1)
    per_cycle = level.cost + machine.repair_cost * failures
    return np.asarray(per_cycle / intervals + per_stretch / stretch)


def _cost_of_shifts(machine: Machine, starts: Floats, stretch: float) -> Floats:
    """In a stretch from each of these ages. Where the hazard is vast, a shift comes at once."""
    shift, at_start = machine.shift, cumulative_hazard(machine.shift, starts)
    chance, delay = np.ones(len(starts)), np.full(len(starts), stretch)
    told = at_start < _MOST_HAZARD
    chance[told] = -np.expm1(at_start - cumulative_hazard(shift, starts + stretch).clip(at_start))[
        told
    ]
    delay[told] = expected_delay(shift, starts[told], stretch)
    corrections = (machine.correction_cost or 0.0) * chance
    return np.asarray(corrections + machine.restoration_cost_per_time * delay)
