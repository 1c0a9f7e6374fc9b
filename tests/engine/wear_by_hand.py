"""Pattern figures by the model's formulas, one at a time, sharing no code with the engine."""

import math
from functools import cache
from itertools import product
from typing import NamedTuple

from scipy import integrate, special

from lotwise.data.distributions import Exponential, Gamma, Lognormal, Weibull
from lotwise.data.problem import PmLevel


class Figures(NamedTuple):
    """One thing that a machine may do in a period. A renewed machine's ages stay 0."""

    available_time: float = 0.0
    share: float = 0.0
    cost: float = 0.0  # of PM, inspections, repairs and restoration
    pm: float = 0.0
    failures: float = 0.0
    shift_probability: float = 0.0
    shifts: float = 0.0
    inspection: float = 0.0
    outcomes: tuple = ()  # of the time really left: (chance, time before repairs, mean failures)
    opening_age: float = 0.0
    closing_age: float = 0.0
    highest_age: float = 0.0
    levels: tuple = ()
    working_time: float = 0.0
    crew_time: float = 0.0
    roster: str | None = None
    roster_cost: float = 0.0


def at(value, t):
    return value[t] if isinstance(value, tuple) else value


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
            return -math.log(special.gammaincc(shape, age / scale))
        case Lognormal(sigma=sigma, median=median):
            return age and -math.log(math.erfc(math.log(age / median) / sigma / math.sqrt(2)) / 2)


def choices(problem, machine, t, opening_ages):
    """All that the machine may do in the period at position t, from each of these ages."""
    period, carried = problem.periods[t], machine.wear == "carried"
    limit = math.inf if machine.max_age is None else at(machine.max_age, t)
    found = []
    for age, (roster, time, cost, levels) in product(opening_ages, _ways(problem, machine, t)):
        if not carried:
            done = renewed_figures(problem, machine, time, levels) if time else Figures()
        elif sum(level.duration for level in levels) <= (time or period.length) * (1 + 1e-9):
            done = carried_figures(machine, problem.capacity_confidence, time, levels, age)
        else:
            continue
        if done.highest_age <= limit * (1 + 1e-9):
            crew = sum(
                each.duration if each.crew_time is None else each.crew_time for each in levels
            )
            named = {"levels": tuple(level.id for level in levels), "crew_time": crew}
            found.append(done._replace(**named, working_time=time, roster=roster, roster_cost=cost))
    return found


def all_levels(machine):
    listed = list(machine.pm_levels)
    if machine.wear == "carried" and "none" not in [level.id for level in listed]:
        listed.append(PmLevel(id="none"))
    return listed


def _ways(problem, machine, t):
    """Each roster, its working time and cost, and a pattern. Idling has no working time."""
    period, carried, levels = problem.periods[t], machine.wear == "carried", all_levels(machine)
    own_time = period.length if machine.working_time is None else at(machine.working_time, t)
    rosters = [(r.id, at(r.working_time, t), at(r.cost, t)) for r in machine.rosters or ()]
    rosters = [roster for roster in rosters or [(None, own_time, 0.0)] if roster[1] > 0]
    patterns = [p for count in machine.slot_counts for p in product(levels, repeat=count)]
    worked = [(*roster, pattern) for roster in rosters for pattern in patterns]
    idle = [(None, 0.0, 0.0, pattern) for pattern in product(levels, repeat=carried)]
    for pin in problem.pinned_pm:
        if (pin.machine, pin.period) == (machine.id, period.id):
            off = pin.idle or not rosters
            if off and not carried:
                return idle
            ways = idle if off else [way for way in worked if pin.roster in (None, way[0])]
            return [way for way in ways if tuple(level.id for level in way[3]) == pin.levels]
    return worked + idle * (machine.may_idle or not rosters)


def _effect(machine, level):
    if level.effect is not None:
        return level.effect
    return level.cost and level.cost / max(other.cost for other in machine.pm_levels)


def renewed_figures(problem, machine, time, levels):
    step, published = time / (len(levels) + 1), problem.accounting == "published"
    age, run = 0.0, 1.0
    running = drift = failures = pm = pm_time = inspections = 0.0
    endings, left, mean_failures = [], 0.0, 0.0
    for k, level in enumerate([*levels, None]):
        kept = 1 - _shifted(age + step, machine.shift, age)
        breakdowns = hazard(machine.failure, age + step) - hazard(machine.failure, age)
        running += run * step
        drift += run * _delay(machine.shift, age, step) * (1 - kept if published else 1)
        failures += 0 if published and level is None else run * breakdowns
        left, mean_failures = left + step, mean_failures + breakdowns
        endings.append((run if level is None else run * (1 - kept), left, mean_failures))
        if level is not None:
            inspections += run
            pm += run * kept * level.cost
            pm_time += run * kept * level.duration
            left -= level.duration
            age = (1 - machine.pm_imperfectness**k * _effect(machine, level)) * (age + step)
        run *= kept
    available = max(0.0, running - pm_time - machine.repair_time * failures)
    if problem.capacity_confidence is not None:
        available = _assured(endings, machine.repair_time, problem.capacity_confidence)
    inspection = machine.inspection_cost * inspections
    cost = pm + inspection + machine.repair_cost * failures
    cost += machine.restoration_cost + machine.restoration_cost_per_time * drift
    return Figures(
        available, drift / running, cost, pm, failures, 1 - run, 0.0, inspection, tuple(endings)
    )


def carried_figures(machine, confidence, time, levels, opening_age):
    """A working time of 0 is a machine that is idle or shut down."""
    interval, correction_time = time / len(levels), machine.correction_time or 0.0
    count = max(1, math.ceil(interval / (machine.inspection_interval or math.inf) - 1e-9))
    age, highest, earlier, step = opening_age, 0.0, 0, interval / count
    chances, drift, failures = [], 0.0, 0.0
    for level in levels:
        age *= 1 - machine.pm_imperfectness**earlier * _effect(machine, level)
        earlier += _effect(machine, level) > 0
        for start in [age + k * step for k in range(count if time else 0)]:
            chances.append(_shifted(start + step, machine.shift, start))
            drift += _delay(machine.shift, start, step)
            failures += hazard(machine.failure, start + step) - hazard(machine.failure, start)
        age += interval
        highest = max(highest, age)
    left, shifts = time - sum(level.duration for level in levels), sum(chances)
    by_count = [1.0]
    for p in chances:
        by_count = [
            a * (1 - p) + b * p for a, b in zip([*by_count, 0], [0, *by_count], strict=True)
        ]
    endings = tuple((p, left - correction_time * k, failures) for k, p in enumerate(by_count))
    available = max(0.0, left - machine.repair_time * failures - correction_time * shifts)
    if confidence is not None:
        available = _assured(endings, machine.repair_time, confidence)
    pm, inspection = sum(level.cost for level in levels), machine.inspection_cost * len(chances)
    cost = pm + inspection + machine.repair_cost * failures
    cost += (machine.correction_cost or 0.0) * shifts + machine.restoration_cost_per_time * drift
    expected = (time and drift / time, cost, pm, failures, 1 - by_count[0], shifts, inspection)
    return Figures(available, *expected, endings, opening_age, age, highest)


def times_left(endings, repair_time):
    """Each value of the time really left, with its chance."""
    for chance, left, mean in endings:
        poisson = math.exp(-mean)
        for count in range(int(mean + 10 * math.sqrt(mean)) + 20):
            yield left - repair_time * count, chance * poisson
            poisson *= mean / (count + 1)


def _shifted(age, shift, start):
    return -math.expm1(hazard(shift, start) - hazard(shift, age))


@cache
def _delay(shift, start, length):
    exact = {"epsabs": 1e-11 * length, "epsrel": 1e-10}
    return integrate.quad(_shifted, start, start + length, args=(shift, start), **exact)[0]


def _assured(endings, repair_time, confidence):
    reached = 0.0
    for time, chance in sorted(times_left(endings, repair_time), reverse=True):
        reached += chance
        if reached >= confidence - 1e-12:
            return max(0.0, time)
    return 0.0
