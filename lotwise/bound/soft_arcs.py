"""What arcs gain at given multipliers, with the corner at no gain rounded off.

This is the inner loop of the bound and the dives. Origins of one product and period form a *site*,
and share its window. Like sites lie in dense blocks of single precision that fit the processor's
cache, and hold only how far the multipliers have moved, so that little of the precision is lost.
"""

from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from lotwise.bound.arcs import Windows
from lotwise.data.arrays import Floats, Ints, total
from lotwise.formulation.claims import Claims

Singles = NDArray[np.float32]

_BLOCK = 1 << 16
_WASTE = 1 << 13  # padding that costs about as much as a block more


def hinge(ramp: Floats) -> tuple[Floats, Floats]:
    """max(x, 0) rounded from −1 to 1, and its slope. `ramp` is (x + 1) / 2, and is used up."""
    slope = ramp.clip(0, 1)
    ramp += ramp
    ramp -= slope
    ramp *= slope
    return ramp, slope


class SoftArcs:
    """`site` is by origin. By site are the `windows`, a unit `cost` near its origins', and the
    `width`, as money, over which corners are rounded. `multiplier` is near those to come.
    """

    def __init__(
        self,
        claims: Claims,
        multiplier: Floats,
        site: Ints,
        windows: Windows,
        cost: Floats,
        width: Floats,
    ) -> None:
        self._multiplier, self._cost, self._width = multiplier, cost[site], width[site]
        count, by_site = np.bincount(site, minlength=len(cost)), np.argsort(site, kind="stable")
        first, by_site = np.cumsum(count) - count, np.append(by_site, len(site))
        self._blocks = []
        for own in _like_sites(count, windows.length):
            place = np.arange(count[own].max())[:, None]
            # Padding points past the last origin.
            origin = by_site[np.where(place < count[own], first[own] + place, len(site))]
            claim, worth = windows.take(own).table(claims, multiplier)
            steepness = 0.5 * claims.amount[claim] / width[own, None]
            base = 0.5 + steepness * (worth - cost[own, None])
            self._blocks.append(_Block(origin, claim, steepness, base))
        served = [block.claim.ravel() for block in self._blocks]
        self._claim = np.concatenate([np.zeros(0, dtype=np.int64), *served])
        self._met = np.empty(len(self._claim))
        self._given = np.zeros(len(site) + 1)

    def gains(self, claim_multiplier: Floats, unit_cost: Floats) -> Floats:
        """By origin. It also settles how far each arc is used, which `flows` goes by."""
        rise, dearer = (
            _singles(claim_multiplier - self._multiplier),
            _singles(unit_cost - self._cost),
        )
        gain = np.zeros(len(self._given))
        for block in self._blocks:
            gain[block.origin], self._given[block.origin] = block.gains(rise, dearer)
        return gain[:-1] * self._width

    def flows(self, setup: Floats) -> tuple[Floats, Floats]:
        """The units that each origin gives and each claim gets, with origins set up so far."""
        # An arc's amount is its steepness times twice its width.
        scaled, start = 2 * self._width * setup, 0
        weight = _singles(scaled)
        for block in self._blocks:
            self._met[start : start + block.claim.size] = block.met(weight).ravel()
            start += block.claim.size
        return scaled * self._given[:-1], total(self._claim, self._met, len(self._multiplier))


class _Block:
    """Tables are by origin of a site, claim of its window, and site."""

    def __init__(self, origin: Ints, claim: Ints, steepness: Floats, base: Floats) -> None:
        possible = base > -np.inf
        self.origin, self.claim = origin, np.ascontiguousarray(claim.T)
        self._steepness = np.ascontiguousarray((steepness * possible).T, dtype=np.float32)
        self._base = np.ascontiguousarray(np.where(possible, base, -1.0).T, dtype=np.float32)
        self._used = np.empty((len(origin), *self.claim.shape), dtype=np.float32)

    def gains(self, rise: Singles, dearer: Singles) -> tuple[Singles, Singles]:
        """As `hinge`, summed for each origin; and the steepness of the arcs that it uses."""
        worth = rise.take(self.claim)
        worth *= self._steepness
        worth += self._base
        ramp = self._steepness * dearer.take(self.origin)[:, None]
        np.subtract(worth, ramp, out=ramp)
        used = ramp.clip(0, 1, out=self._used)
        ramp += ramp
        ramp -= used
        return np.einsum("ocs,ocs->os", ramp, used), np.einsum("ocs,cs->os", used, self._steepness)

    def met(self, weight: Singles) -> Singles:
        met: Singles = np.einsum("ocs,os->cs", self._used, weight.take(self.origin))
        met *= self._steepness
        return met


def _singles(values: Floats) -> Singles:
    """With a 0 at the end, for padding."""
    singles = np.zeros(len(values) + 1, dtype=np.float32)
    singles[:-1] = values
    return singles


def _like_sites(count: Ints, length: Ints) -> Iterator[Ints]:
    """The sites that have arcs, in blocks that need little padding to one count and length."""
    sites = np.flatnonzero(count * length)
    sites = sites[np.lexsort((length[sites], np.ceil(2 * np.log2(count[sites]))))]
    while len(sites):
        own = sites[: _BLOCK // 4]
        padded = np.maximum.accumulate(count[own]) * np.maximum.accumulate(length[own])
        padded *= np.arange(1, len(own) + 1)
        true = np.cumsum(count[own] * length[own])
        too_many = (padded > _BLOCK) | (padded > 1.25 * true + _WASTE)
        end = max(1, int(too_many.argmax())) if too_many.any() else len(own)
        yield own[:end]
        sites = sites[end:]
