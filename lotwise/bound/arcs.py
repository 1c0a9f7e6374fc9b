"""Arcs from origins (lots or supplies) to the claims that they could serve at a gain."""

from dataclasses import dataclass

import numpy as np

from lotwise.data.arrays import Floats, Ints, Rows, from_here_on, highest, ranges
from lotwise.formulation.claims import Claims, Loans

_BLOCK = 1 << 20
_MOST_ARCS = 10_000_000
_FEWEST_NEAREST = 6


@dataclass(frozen=True)
class Arcs(Rows):
    """Sorted by origin."""

    origin: Ints
    claim: Ints
    lateness: Floats

    def with_loans(self, loans: Loans, first_supply: int) -> "Arcs":
        """Also the arc by which each loan settles its own claim, and saves its cost."""
        if not len(loans.supply):
            return self
        both = Arcs.concatenate([self, Arcs(first_supply + loans.supply, loans.claim, -loans.cost)])
        return both.take(np.argsort(both.origin, kind="stable"))


class ArcFinder:
    """Looks only as far from an origin as some claim still pays, not over the whole horizon."""

    def __init__(self, claims: Claims, multiplier: Floats) -> None:
        self._claims, self._multiplier = claims, multiplier
        products, self._periods = shape = claims.best_sale.shape
        self._due = claims.product * self._periods + claims.period
        dearest = highest(self._due, multiplier, products * self._periods).reshape(shape)
        self._best_ahead = from_here_on(np.maximum, dearest)
        waits = claims.may_wait
        waiting = highest(self._due[waits], multiplier[waits], dearest.size).reshape(shape)
        self._best_behind = np.maximum.accumulate(waiting - claims.best_sale, axis=1)

    def count(self, product: Ints, period: Ints, cost: Floats) -> int:
        """At least as many as there are `gainful` arcs, without finding them."""
        first, end = self._window(product, period, cost)
        return int((end - first).sum())

    def gainful(
        self, product: Ints, period: Ints, cost: Floats, nearest: Ints | None = None
    ) -> Arcs:
        """The arcs whose claim's multiplier, less lateness, is above the origin's unit cost.

        With `nearest`, each origin looks at no more than that many claims.
        """
        first, end = self._window(product, period, cost)
        if nearest is not None:
            own = np.searchsorted(self._due, product * self._periods + period)
            first = np.maximum(first, np.minimum(own - nearest // 3, end - nearest))
            end = np.minimum(end, first + nearest)
        parts = []
        for block in np.array_split(
            np.arange(len(product)), 1 + int((end - first).sum()) // _BLOCK
        ):
            index, claim = ranges(first[block], end[block])
            origin = block[index]
            lateness = self._claims.lateness(claim, period[origin])
            gains = self._multiplier[claim] - lateness > cost[origin]
            parts.append((origin[gains], claim[gains], lateness[gains]))
        return Arcs(*map(np.concatenate, zip(*parts, strict=True)))

    def _window(self, product: Ints, period: Ints, cost: Floats) -> tuple[Ints, Ints]:
        """By origin, the range of claims outside which none pays."""
        too_early = _count_at_most(
            self._best_behind, product, cost - self._claims.best_sale[product, period]
        )
        too_late = _count_at_most(self._best_ahead[:, ::-1], product, cost)
        row = product * self._periods
        first = np.searchsorted(self._due, row + np.minimum(too_early, period))
        return first, np.searchsorted(self._due, row + np.maximum(self._periods - too_late, period))


def affordable_arcs(
    claims: Claims, multiplier: Floats, reach: Floats, product: Ints, period: Ints, cost: Floats
) -> tuple[Arcs, Floats]:
    """The arcs that gain if multipliers rise by `reach`, and that reach, which is by product.

    On the largest plants they would not fit in memory. There the reach shrinks, and then each
    origin keeps only its nearest claims.
    """
    for share in (1.0, 0.5, 0.25):
        finder = ArcFinder(claims, multiplier + share * reach[claims.product])
        if finder.count(product, period, cost) <= _MOST_ARCS:
            return finder.gainful(product, period, cost), share * reach
    nearest = np.full(len(product), max(_FEWEST_NEAREST, _MOST_ARCS // len(product)))
    return finder.gainful(product, period, cost, nearest), share * reach


def _count_at_most(table: Floats, row: Ints, limit: Floats) -> Ints:
    """How many entries of each row, which rises, are at most its limit."""
    count, width = np.zeros(len(row), dtype=np.int64), table.shape[1]
    for bit in reversed(range(width.bit_length())):
        more = np.minimum(count + (1 << bit), width)
        count = np.where(table[row, more - 1] <= limit, more, count)
    return count
