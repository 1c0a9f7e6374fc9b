"""The best lots for one product, by dynamic programming over its supply on a grid.

Unlike a MIP, that takes minimum lots, multiples and small machines in its stride. The grid only
values what is still to come: the lots that are chosen keep their rules exactly.
"""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from lotwise.data.arrays import Flags, Floats, Ints, Rows, sliding_max
from lotwise.formulation.supply import Rewards

_STEPS_AHEAD = 8  # of those, what later lots are reckoned to choose from
_MOST_STEPS = 30  # a lot with more multiples is sized freely, and then rounded


@dataclass(frozen=True)
class Offers(Rows):
    """Lots that could be made, in order of period. Units are conforming ones."""

    period: Ints
    fixed_cost: Floats
    unit_cost: Floats
    least: Floats
    most: Floats
    step: Floats  # 0: any size
    room: Floats  # the units that there is time for; below 0 if not even for the setup
    overload_cost: Floats  # per unit beyond that
    forced: Flags

    def cost(self, units: Floats) -> Floats:
        return _cost(self, units)


class _Offer(NamedTuple):
    """One of the `Offers`, in plain numbers."""

    period: int
    fixed_cost: float
    unit_cost: float
    least: float
    most: float
    step: float
    room: float
    overload_cost: float
    forced: bool

    def sizes(self, enough: float) -> list[float] | None:
        """All that are worth trying, if they are few."""
        if self.most - self.least < 1e-9 * self.most:
            return [self.least]
        if not self.step:
            return None
        steps = (min(self.most, max(enough, self.least) + self.step) - self.least) / self.step
        if steps >= _MOST_STEPS:
            return None
        return [self.least + k * self.step for k in range(int(steps + 1e-6) + 1)]


def _cost(offer: Offers | _Offer, units: Floats | float) -> Floats:
    beyond = np.maximum(units - offer.room, 0.0)
    return np.asarray(offer.fixed_cost + offer.unit_cost * units + offer.overload_cost * beyond)


class OneProduct:
    def __init__(self, rewards: Rewards, points: int) -> None:
        self._rewards, self._points = rewards, points
        self._step = (rewards.enough or 1.0) / (points - 1)
        self._grid = np.arange(2 * points + 2, dtype=np.float64) * self._step
        self._earned = rewards.at(self._grid[:points])

    def best(self, offers: Offers) -> Floats:
        """The units of each offer."""
        plain = map(
            _Offer._make, zip(*(each.tolist() for each in vars(offers).values()), strict=True)
        )
        stages = sorted(enumerate([*plain, *self._losses()]), key=lambda pair: pair[1].period)
        value, period, ahead = np.zeros(len(self._grid)), len(self._earned), []
        for _, offer in reversed(stages):
            own = value[: self._points].copy()
            while period > offer.period:
                period -= 1
                own += self._earned[period]
            ahead.append(self._extended(own))
            value = self._before(offer, ahead[-1])
        units, supply = [0.0] * len(stages), 0.0
        for (index, offer), value in zip(stages, reversed(ahead), strict=True):
            units[index] = self._choose(offer, value, supply)
            supply += units[index]
        return np.array(units[: len(offers)])

    def _losses(self) -> list[_Offer]:
        rewards = self._rewards
        sales = enumerate(zip(rewards.gain.tolist(), rewards.demand.tolist(), strict=True))
        return [
            _Offer(period, 0.0, gain, 0.0, demand, 0.0, demand, 0.0, False)
            for period, (gain, demand) in sales
            if rewards.may_lose and demand > 0
        ]

    def _extended(self, value: Floats) -> Floats:
        extended = np.empty(len(self._grid))
        extended[: self._points], extended[self._points :] = value, value[-1]
        return extended

    def _before(self, offer: _Offer, value: Floats) -> Floats:
        """By supply, what is still to be earned before the offer is decided."""
        points = self._points
        best = np.full(points, -np.inf) if offer.forced else value[:points].copy()
        sizes = offer.sizes(self._rewards.enough)
        if sizes is None:
            fitting = min(offer.most, offer.room)
            if fitting >= offer.least:
                self._try_range(offer, offer.least, fitting, offer.unit_cost, value, best)
            if offer.most > offer.room:
                slope = offer.unit_cost + offer.overload_cost
                self._try_range(offer, max(offer.least, offer.room), offer.most, slope, value, best)
        for units in (sizes or [])[:_STEPS_AHEAD]:
            self._try_size(offer, units, value, best)
        return best

    def _try_size(self, offer: _Offer, units: float, value: Floats, best: Floats) -> None:
        shift, part = divmod(min(units / self._step, self._points), 1)
        reached = value[int(shift) : int(shift) + self._points + 1]
        gain = reached[:-1] * (1 - part)
        gain += reached[1:] * part
        gain -= _cost(offer, units)
        np.maximum(best, gain, out=best)

    def _try_range(
        self, offer: _Offer, least: float, most: float, slope: float, value: Floats, best: Floats
    ) -> None:
        first = math.ceil(least / self._step)
        last = int(min(most, self._rewards.enough) / self._step)
        if last < first:
            self._try_size(offer, least, value, best)
            return
        tilt = slope * self._grid[: self._points + last]
        gain = sliding_max(value[first : self._points + last] - tilt[first:], last - first + 1)
        gain += tilt[: self._points]
        gain -= _cost(offer, least) - slope * least
        np.maximum(best, gain, out=best)

    def _choose(self, offer: _Offer, value: Floats, supply: float) -> float:
        units = (
            self._free_sizes(offer, supply)
            if (sizes := offer.sizes(self._rewards.enough)) is None
            else np.array(sizes)
        )
        gain = np.interp(supply + np.append(units, 0.0), self._grid, value)
        gain[:-1] -= _cost(offer, units)
        best = int(gain[:-1].argmax())
        return float(units[best]) if offer.forced or gain[best] > gain[-1] else 0.0

    def _free_sizes(self, offer: _Offer, supply: float) -> Floats:
        """Those that reach a point of the grid, and the limits."""
        most = min(offer.most, max(self._rewards.enough, offer.least))
        first, last = int((supply + offer.least) / self._step), int((supply + most) / self._step)
        units = np.append(self._grid[first : last + 2] - supply, offer.room)
        if offer.step:
            units = np.concatenate([np.ceil(units / offer.step), units // offer.step]) * offer.step
        return units.clip(offer.least, offer.most)
