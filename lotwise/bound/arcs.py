"""Arcs from origins (lots or supplies) to the claims that they could serve at a gain."""

from dataclasses import dataclass

import numpy as np

from lotwise.data.arrays import Floats, Ints, Rows, from_here_on, highest, ranges
from lotwise.formulation.claims import Claims, Loans

_BLOCK = 1 << 20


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

    def gainful(self, product: Ints, period: Ints, cost: Floats) -> Arcs:
        """The arcs whose claim's multiplier, less lateness, is above the origin's unit cost."""
        too_early = _count_at_most(
            self._best_behind, product, cost - self._claims.best_sale[product, period]
        )
        too_late = _count_at_most(self._best_ahead[:, ::-1], product, cost)
        row = product * self._periods
        first = np.searchsorted(self._due, row + np.minimum(too_early, period))
        end = np.searchsorted(self._due, row + np.maximum(self._periods - too_late, period))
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


def _count_at_most(table: Floats, row: Ints, limit: Floats) -> Ints:
    """How many entries of each row, which rises, are at most its limit."""
    count, width = np.zeros(len(row), dtype=np.int64), table.shape[1]
    for bit in reversed(range(width.bit_length())):
        more = np.minimum(count + (1 << bit), width)
        count = np.where(table[row, more - 1] <= limit, more, count)
    return count
