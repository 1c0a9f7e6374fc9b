"""What an origin earns from the claims in its window, which it serves in order of their worth."""

import numpy as np

from lotwise.bound.arcs import Windows
from lotwise.data.arrays import Floats, Ints
from lotwise.formulation.claims import Claims


class Curves:
    """One for each window. After the claims comes a surplus of any size, which is worth nothing."""

    def __init__(self, claims: Claims, multiplier: Floats, windows: Windows, cost: Floats) -> None:
        """No unit cost will be asked about that is below `cost`."""
        claim, worth = windows.table(claims, multiplier)
        gainful = worth > cost.clip(0)[:, None]
        count = int(gainful.sum(axis=1).max(initial=0))
        order = np.argsort(-worth, axis=1)[:, :count]
        order += np.arange(len(cost))[:, None] * worth.shape[1]
        gainful = gainful.take(order)
        self._bits = count.bit_length()
        self._worth, amount = np.zeros((2, len(cost), 1 << self._bits))
        self._worth[:, :count] = np.where(gainful, worth.take(order), 0.0)
        amount[:, :count] = claims.amount[claim.take(order)] * gainful
        self._units_before, self._value_before = np.zeros((2, *amount.shape))
        self._units_before[:, 1:] = amount[:, :-1].cumsum(axis=1)
        self._value_before[:, 1:] = (amount * self._worth)[:, :-1].cumsum(axis=1)
        self.units = self._units_before[:, -1]
        """By window, all that its claims take."""

    def at_cost(self, window: Ints, cost: Floats) -> tuple[Floats, Floats]:
        """The units whose claims are worth more than this unit cost, and their worth in all."""
        place = window << self._bits
        for bit in reversed(range(self._bits)):
            place += (self._worth.ravel()[(1 << bit) - 1 :].take(place) > cost) << bit
        return self._units_before.take(place), self._value_before.take(place)

    def at_units(self, window: Ints, units: Floats) -> tuple[Floats, Floats]:
        """The worth of so many units in all, and that of the last."""
        place = window << self._bits
        for bit in reversed(range(self._bits)):
            place += (self._units_before.ravel()[1 << bit :].take(place) < units) << bit
        last = self._worth.take(place)
        return self._value_before.take(place) + last * (
            units - self._units_before.take(place)
        ), last
