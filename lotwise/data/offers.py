"""What a machine has on offer: its PM levels, and its working time in each period."""

import math
from dataclasses import replace
from typing import NamedTuple

from lotwise.data.problem import NO_PM, Machine, PmLevel, Problem, in_period


class Offer(NamedTuple):
    """One way to work a period. `roster` is None for a machine that has no rosters."""

    roster: str | None
    working_time: float
    cost: float


def offers(problem: Problem, machine: Machine, period: int) -> tuple[Offer, ...]:
    """The ways to work the period at this position; none in a shutdown."""
    if machine.rosters:
        found = [
            Offer(r.id, in_period(r.working_time, period), in_period(r.cost, period))
            for r in machine.rosters
        ]
    elif machine.working_time is None:
        found = [Offer(None, problem.periods[period].length, 0.0)]
    else:
        found = [Offer(None, in_period(machine.working_time, period), 0.0)]
    return tuple(offer for offer in found if offer.working_time > 0)


def times_on_offer(problem: Problem, machine: Machine) -> list[tuple[float, ...]]:
    """By period, the working times of `offers`: quicker where all periods are wanted."""
    count = len(problem.periods)
    ways = [r.working_time for r in machine.rosters or ()] or [problem.working_times(machine)]
    by_way = [[way] * count if isinstance(way, int | float) else way for way in ways]
    return [tuple(filter(None, times)) for times in zip(*by_way, strict=True)]


def stretches_per_interval(machine: Machine, interval: float) -> int:
    """Into how many equal stretches a carried machine's inspections cut an interval."""
    if machine.inspection_interval is None:
        return 1
    return max(1, math.ceil(interval / machine.inspection_interval - 1e-9))


def levels_of(machine: Machine) -> tuple[PmLevel, ...]:
    """The listed levels with their defaults filled in, then a carried machine's `none`."""
    levels = [
        replace(level, effect=effect, crew_time=crew_time_of(level))
        for level, effect in zip(machine.pm_levels, machine.effects, strict=True)
    ]
    if machine.wear == "carried" and all(level.id != NO_PM for level in levels):
        levels.append(PmLevel(id=NO_PM, effect=0.0, crew_time=0.0))
    return tuple(levels)


def crew_time_of(level: PmLevel) -> float:
    """The crew's time for one PM: as given, or else its duration."""
    return level.duration if level.crew_time is None else level.crew_time
