"""Numbers as people read them. Only these are rounded; JSON keeps every digit."""

import math
import statistics
from collections.abc import Callable, Iterable

# Below this a gap is the solver's own rounding.
EXACT_GAP = 1e-7


def money_format(amounts: Iterable[float]) -> Callable[[float], str]:
    """Cents, or more decimals where money is counted in thousands or millions."""
    largest = max(map(abs, amounts), default=0.0)
    decimals = max(2, _decimals(largest, digits=5))
    return lambda amount: f"{amount:z,.{decimals}f}"


def amount_format(amounts: Iterable[float]) -> Callable[[float], str]:
    """One number of decimals for a table, such that a typical amount has four digits."""
    sizes = [abs(amount) for amount in amounts if amount]
    decimals = _decimals(statistics.median(sizes), digits=4) if sizes else 0
    while decimals and all(math.isclose(size, round(size, decimals - 1)) for size in sizes):
        decimals -= 1

    def spell(amount: float) -> str:
        if amount and not round(amount, decimals):
            return f"{amount:.1g}"
        return f"{amount:z,.{decimals}f}"

    return spell


def _decimals(size: float, *, digits: int) -> int:
    return min(max(digits - 1 - math.floor(math.log10(size)), 0), 12) if size else 0


def gap_text(gap: float) -> str:
    """A percentage, rounded up, so that it never claims more than was proven."""
    if gap <= EXACT_GAP:
        return "0%"
    decimals = _decimals(100 * gap, digits=2)
    return f"{math.ceil(round(100 * gap * 10**decimals, 6)) / 10**decimals:,.{decimals}f}%"


def chance_text(probability: float) -> str:
    """A percentage that says 100% only for a certainty."""
    return ">99%" if 0.995 <= probability < 1 - 1e-9 else f"{probability:.0%}"
