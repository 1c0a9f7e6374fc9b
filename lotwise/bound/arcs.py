"""Arcs from origins (lots or supplies) to the claims that they could serve at a gain.

Claims are sorted by product and period, so those near an origin are a range: its *window*.
"""

from dataclasses import dataclass

import numpy as np

from lotwise.data.arrays import Floats, Ints, Rows, from_here_on, highest
from lotwise.formulation.claims import Claims


@dataclass(frozen=True)
class Windows(Rows):
    period: Ints  # of the origin
    first: Ints
    end: Ints

    @property
    def length(self) -> Ints:
        return (self.end - self.first).clip(0)

    def table(self, claims: Claims, multiplier: Floats) -> tuple[Ints, Floats]:
        """A row for each window: its claims, and a unit's worth to each; −inf past its end."""
        claim = self.first[:, None] + np.arange(self.length.max(initial=0))
        within = claim < self.end[:, None]
        claim *= within
        worth = multiplier[claim] - claims.lateness(claim, self.period[:, None])
        return claim, np.where(within, worth, -np.inf)


class WindowFinder:
    """Looks only as far from an origin as some claim still pays, not over the whole horizon."""

    def __init__(self, claims: Claims, multiplier: Floats) -> None:
        self._claims = claims
        products, self._periods = shape = claims.best_sale.shape
        due, places = claims.product * self._periods + claims.period, products * self._periods
        self._first_due = np.searchsorted(due, np.arange(places + 1))
        dearest = highest(due, multiplier, places).reshape(shape)
        self._best_ahead = from_here_on(np.maximum, dearest)
        waits = claims.may_wait
        waiting = highest(due[waits], multiplier[waits], places).reshape(shape)
        self._best_behind = np.maximum.accumulate(waiting - claims.best_sale, axis=1)

    def windows(self, product: Ints, period: Ints, cost: Floats) -> Windows:
        """Outside them, no claim's multiplier less lateness is above the origin's unit cost."""
        too_early = _count_at_most(
            self._best_behind, product, cost - self._claims.best_sale[product, period]
        )
        too_late = _count_at_most(self._best_ahead[:, ::-1], product, cost)
        row = product * self._periods
        first = self._first_due[row + np.minimum(too_early, period)]
        end = self._first_due[row + np.maximum(self._periods - too_late, period)]
        return Windows(period, first, end)

    def nearest(self, product: Ints, windows: Windows, most: int) -> Windows:
        """The windows, each cut down to this many claims."""
        own = self._first_due[product * self._periods + windows.period]
        first = np.maximum(windows.first, np.minimum(own - most // 4, windows.end - most))
        return Windows(windows.period, first, np.minimum(windows.end, first + most))


def _count_at_most(table: Floats, row: Ints, limit: Floats) -> Ints:
    """How many entries of each row, which rises, are at most its limit."""
    count, width = np.zeros(len(row), dtype=np.int64), table.shape[1]
    for bit in reversed(range(width.bit_length())):
        more = np.minimum(count + (1 << bit), width)
        count = np.where(table[row, more - 1] <= limit, more, count)
    return count
