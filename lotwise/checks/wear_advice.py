"""Warnings about a machine whose wear is out of proportion to its periods."""

import math
from collections.abc import Iterator

import numpy as np

from lotwise.data.distributions import Distribution, Gamma, Lognormal, Weibull
from lotwise.data.offers import offers, stretches_per_interval
from lotwise.data.problem import Machine, Problem
from lotwise.data.result import Notice
from lotwise.wear.hazard import cumulative_hazard, peak_age

_ALMOST_SURE = 0.99
_IMPLAUSIBLE_FAILURES = 1000
# A cumulative hazard over a whole period: below it, the machine lasts for several periods.
_HARDLY_SHOWS = 0.1
_CHECK_UNITS = "Check that its {} distribution and its working time use the same unit of time."


def wear_warnings(problem: Problem, machine: Machine) -> Iterator[Notice]:
    yield from _too_quick(problem, machine)
    if machine.wear == "renewed":
        yield from _outlasts_period(problem, machine)


def _too_quick(problem: Problem, machine: Machine) -> Iterator[Notice]:
    """Wear that no PM can help, as it strikes before the first slot: the mark of mixed units."""
    # On the shortest roster and with the most slots, an interval is as short as a plan can make it.
    times = [
        min((offer.working_time for offer in offers(problem, machine, t)), default=0.0)
        for t in range(len(problem.periods))
    ]
    carried, period = machine.wear == "carried", problem.periods[int(np.argmax(times))].id
    interval = max(times) / (machine.slot_counts[-1] + (not carried))
    stretch = interval / stretches_per_interval(machine, interval)
    when = f'in the first interval of period "{period}", which is {stretch:,.4g} long.'
    if carried:
        when = (
            f'before its first inspection in period "{period}", after {stretch:,.4g}, even as new.'
        )
    shift_probability = -math.expm1(-_hazard(machine.shift, stretch))
    if shift_probability >= _ALMOST_SURE:
        remedy = " If they do, set a shorter inspection_interval." if carried else ""
        yield Notice(
            code="early_shift",
            message=f'Machine "{machine.id}" almost surely goes out of control {when} '
            f"{_CHECK_UNITS.format('shift')}{remedy}",
            machine=machine.id,
            period=period,
            amount=shift_probability,
        )
    failures = _hazard(machine.failure, stretch)
    if failures >= _IMPLAUSIBLE_FAILURES:
        yield Notice(
            code="frequent_failures",
            message=f'Machine "{machine.id}" is expected to break down {failures:,.6g} times '
            f"{when} " + _CHECK_UNITS.format("failure"),
            machine=machine.id,
            period=period,
            amount=failures,
        )


def _outlasts_period(problem: Problem, machine: Machine) -> Iterator[Notice]:
    time = max(problem.working_times(machine))
    hazards = [_hazard(d, time) for d in (machine.shift, machine.failure) if wears_out(d, time)]
    if time > 0 and hazards and max(hazards) < _HARDLY_SHOWS:
        overhaul = ", with its restoration_cost as a PM level" if machine.restoration_cost else ""
        yield Notice(
            code="wear_outlasts_period",
            message=f'Machine "{machine.id}" hardly wears within a period of {time:,.4g}, and is '
            "taken to start each period as new, so PM will seldom pay. If its wear builds up from "
            f'period to period, set its wear to "carried" and give its opening_age{overhaul}.',
            machine=machine.id,
            amount=max(hazards),
        )


def wears_out(distribution: Distribution | None, age: float) -> bool:
    """Whether the hazard is still rising at this age."""
    if isinstance(distribution, Weibull | Gamma):
        return distribution.shape > 1
    return isinstance(distribution, Lognormal) and peak_age(distribution) > age


def _hazard(distribution: Distribution | None, age: float) -> float:
    return float(cumulative_hazard(distribution, np.array([age]))[0])
