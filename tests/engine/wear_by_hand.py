"""Pattern figures by the model's formulas, one at a time, sharing no code with the engine."""

import math
from itertools import product
from typing import NamedTuple

from scipy import integrate, stats

from lotwise import Exponential, Gamma, Lognormal, Weibull


class Figures(NamedTuple):
    available_time: float = 0.0
    share: float = 0.0
    cost: float = 0.0
    pm: float = 0.0


def hazard(distribution, age):
    match distribution:
        case None:
            return 0.0
        case Weibull(shape=shape, scale=None, lambda_=factor):
            return factor * age**shape
        case Weibull(shape=shape, scale=scale):
            return (age / scale) ** shape
        case Exponential(mean=mean):
            return age / mean
        case Gamma(shape=shape, scale=scale):
            return -stats.gamma.logsf(age, shape, scale=scale)
        case Lognormal(sigma=sigma, median=median):
            return -stats.lognorm.logsf(age, sigma, scale=median)


def choices(problem, machine, period, time):
    """The figures of all that the machine may do in the period."""
    if time == 0:
        return [Figures()]
    ids = [level.id for level in machine.pm_levels]
    for pin in problem.pinned_pm:
        if (pin.machine, pin.period) == (machine.id, period.id):
            return [figures(problem, machine, time, [ids.index(name) for name in pin.levels])]
    patterns = [p for m in machine.slot_counts for p in product(range(len(ids)), repeat=m)]
    return [figures(problem, machine, time, p) for p in patterns] + [Figures()] * machine.may_idle


def figures(problem, machine, time, levels):
    step, published = time / (len(levels) + 1), problem.accounting == "published"
    age, run = 0.0, 1.0
    running = drift = failures = pm = pm_time = inspections = 0.0
    endings, left, mean_failures = [], 0.0, 0.0
    for k, level in enumerate([*levels, None]):
        kept = 1 - _shifted(age + step, machine.shift, age)
        delay = integrate.quad(_shifted, age, age + step, args=(machine.shift, age))[0]
        breakdowns = hazard(machine.failure, age + step) - hazard(machine.failure, age)
        running += run * step
        drift += run * delay * (1 - kept if published else 1)
        failures += 0 if published and level is None else run * breakdowns
        left, mean_failures = left + step, mean_failures + breakdowns
        endings.append((run if level is None else run * (1 - kept), left, mean_failures))
        if level is not None:
            inspections, run = inspections + run, run * kept
            pm += run * machine.pm_levels[level].cost
            pm_time += run * machine.pm_levels[level].duration
            left -= machine.pm_levels[level].duration
            age = (1 - machine.pm_imperfectness**k * machine.effects[level]) * (age + step)
    available = max(0.0, running - pm_time - machine.repair_time * failures)
    if problem.capacity_confidence is not None:
        available = _assured(endings, machine.repair_time, problem.capacity_confidence)
    cost = pm + machine.inspection_cost * inspections + machine.repair_cost * failures
    cost += machine.restoration_cost + machine.restoration_cost_per_time * drift
    return Figures(available, drift / running, cost, pm)


def _shifted(age, shift, start):
    return -math.expm1(hazard(shift, start) - hazard(shift, age))


def _assured(endings, repair_time, confidence):
    outcomes = [
        (left - repair_time * count, chance * poisson)
        for chance, left, mean in endings
        for count, poisson in enumerate(stats.poisson.pmf(range(200), mean))
    ]
    reached = 0.0
    for time, chance in sorted(outcomes, reverse=True):
        reached += chance
        if reached >= confidence - 1e-12:
            return max(0.0, time)
    return 0.0
