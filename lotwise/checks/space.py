"""How large a problem's PM-plan space is, counted without building any of it."""

from collections import Counter
from collections.abc import Iterable
from decimal import MAX_EMAX, Context, Decimal
from functools import cache

from lotwise.data.offers import levels_of, stretches_per_interval, times_on_offer
from lotwise.data.problem import Machine, PinnedPm, Problem


def patterns_of(levels: int, slot_counts: Iterable[int]) -> int:
    return sum(int(levels**slots) for slots in slot_counts)


def pattern_count(machine: Machine) -> int:
    """The patterns open to the machine on one roster: levels^slots, over its slot counts."""
    return patterns_of(len(levels_of(machine)), machine.slot_counts)


def total_pattern_count(problem: Problem) -> int:
    """The renewed machines' patterns that need figures: once for each different working time."""
    return sum(
        pattern_count(machine) * len(set().union(*times_on_offer(problem, machine)))
        for machine in problem.machines
        if machine.wear == "renewed"
    )


def carried_choices(problem: Problem, machine: Machine) -> list[int]:
    """By period, each pattern on each roster; in a shutdown, each level of its one slot."""
    patterns, levels = pattern_count(machine), len(levels_of(machine))
    return [patterns * len(times) or levels for times in times_on_offer(problem, machine)]


def inspection_counts(problem: Problem, machine: Machine) -> list[int]:
    """By period, the most inspections that any choice gives a carried machine."""
    counts = machine.slot_counts

    @cache
    def most(time: float) -> int:
        return max(slots * stretches_per_interval(machine, time / slots) for slots in counts)

    return [most(max(times)) if times else 0 for times in times_on_offer(problem, machine)]


def plan_count(problem: Problem) -> Decimal:
    """The whole PM plans: a roster and a pattern, or idling, for every machine and period.

    Exact up to 28 digits, and rounded beyond: the count can have half a million digits.
    """
    pins = {(pin.machine, pin.period): pin for pin in problem.pinned_pm}
    periods_by_choices: Counter[int] = Counter()
    for machine in problem.machines:
        patterns = pattern_count(machine)
        while_off = len(levels_of(machine)) if machine.wear == "carried" else 1
        for period, times in zip(problem.periods, times_on_offer(problem, machine), strict=True):
            if pin := pins.get((machine.id, period.id)):
                choices = _left_open(pin, len(times))
            else:
                choices = patterns * len(times) + while_off * (machine.may_idle or not times)
            periods_by_choices[choices] += 1
    context = Context(prec=28, Emax=MAX_EMAX)
    count = Decimal(1)
    for choices, periods in periods_by_choices.items():
        count = context.multiply(count, context.power(choices, periods))
    return count


def _left_open(pin: PinnedPm, rosters: int) -> int:
    return 1 if pin.idle or pin.roster is not None else max(rosters, 1)


def spell_count(count: int | Decimal) -> str:
    """A count for people: `19,683`, or `about 2.4 × 10^1878`."""
    if count < 10**15:
        return f"{int(count):,}"
    digits, exponent = f"{Decimal(count):.1e}".split("e+")
    return f"about {digits} × 10^{exponent}"
