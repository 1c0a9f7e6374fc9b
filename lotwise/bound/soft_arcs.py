"""What arcs gain at given multipliers, with the corner at no gain rounded off.

This is the inner loop of the bound and the dives, so it passes over the arcs as seldom as it can.
"""

import numpy as np
from scipy import sparse

from lotwise.bound.arcs import Arcs
from lotwise.data.arrays import Floats


def hinge(ramp: Floats) -> tuple[Floats, Floats]:
    """max(x, 0) rounded from −1 to 1, and its slope. `ramp` is (x + 1) / 2, and is used up."""
    slope = ramp.clip(0, 1)
    ramp += ramp
    ramp -= slope
    ramp *= slope
    return ramp, slope


class SoftArcs:
    """`amount` is by claim, and so is the `width`, as money, over which its corners are rounded."""

    def __init__(self, arcs: Arcs, origins: int, amount: Floats, width: Floats) -> None:
        count, claims = len(arcs.claim), len(amount)
        # Indices of 32 bits spare a third of the memory, and of the time to read it.
        each, claim = np.arange(count + 1, dtype=np.int32), arcs.claim.astype(np.int32)
        edges = np.searchsorted(arcs.origin, np.arange(origins + 1)).astype(np.int32)
        steepness = (0.5 * amount / width)[arcs.claim]
        self._amount, self._base = amount, 0.5 - steepness * arcs.lateness
        # From the multipliers of the claims and then the origins to each arc's ramp.
        ends = np.stack([claim, (claims + arcs.origin).astype(np.int32)], axis=1).ravel()
        signed = np.stack([steepness, -steepness], axis=1).ravel()
        self._ramps = sparse.csr_array((signed, ends, 2 * each), (count, claims + origins))
        self._by_origin = sparse.csr_array((width[arcs.claim], each[:-1], edges), (origins, count))
        self._used = sparse.csr_array((np.zeros(count), claim, edges), (origins, claims))
        self._used_by_claim = self._used.T

    def gains(self, claim_multiplier: Floats, unit_cost: Floats) -> Floats:
        """By origin. It also settles how far each arc is used, which `flows` goes by."""
        ramp = self._ramps @ np.concatenate([claim_multiplier, unit_cost])
        ramp += self._base
        gain, used = hinge(ramp)
        self._used.data = self._used_by_claim.data = used
        return np.asarray(self._by_origin @ gain)

    def flows(self, setup: Floats) -> tuple[Floats, Floats]:
        """The units that each origin gives and each claim gets, with origins set up so far."""
        return setup * (self._used @ self._amount), self._amount * (self._used_by_claim @ setup)
