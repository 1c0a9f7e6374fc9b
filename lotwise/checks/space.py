"""How large a problem's PM-plan space is, counted without building any of it."""

from collections import Counter
from decimal import MAX_EMAX, Context, Decimal

from lotwise.data.problem import Machine, Problem


def pattern_count(machine: Machine) -> int:
    """The patterns open to the machine in one period: levels^slots, over its slot counts."""
    return sum(int(len(machine.pm_levels) ** slots) for slots in machine.slot_counts)


def total_pattern_count(problem: Problem) -> int:
    """The patterns that need figures: each machine's, once for each different working time."""
    return sum(
        pattern_count(machine) * len(set(problem.working_times(machine)) - {0})
        for machine in problem.machines
    )


def plan_count(problem: Problem) -> Decimal:
    """The whole PM plans: one pattern, or idling, for every machine and period.

    Exact up to 28 digits, and rounded beyond: the count can have half a million digits.
    """
    pinned = {(pin.machine, pin.period) for pin in problem.pinned_pm}
    periods_by_choices: Counter[int] = Counter()
    for machine in problem.machines:
        periods_by_choices[pattern_count(machine) + machine.may_idle] += sum(
            time > 0 and (machine.id, period.id) not in pinned
            for period, time in zip(problem.periods, problem.working_times(machine), strict=True)
        )
    context = Context(prec=28, Emax=MAX_EMAX)
    count = Decimal(1)
    for choices, periods in periods_by_choices.items():
        count = context.multiply(count, context.power(choices, periods))
    return count


def spell_count(count: int | Decimal) -> str:
    """A count for people: `19,683`, or `about 2.4 × 10^1878`."""
    if count < 10**15:
        return f"{int(count):,}"
    digits, exponent = f"{Decimal(count):.1e}".split("e+")
    return f"about {digits} × 10^{exponent}"
