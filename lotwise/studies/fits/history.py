"""A maintenance history, and what it shows with no distribution assumed."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from lotwise.data.arrays import Floats
from lotwise.data.distributions import Distribution
from lotwise.wear.hazard import cumulative_hazard


@dataclass(frozen=True, kw_only=True)
class Observation:
    """`count` units were watched from the age `entry` to the age `time`."""

    time: float
    event: bool = True  # false: still running then
    entry: float = 0.0
    count: int = 1


class History:
    """The observations as counts by age."""

    def __init__(self, observations: Sequence[Observation]) -> None:
        table = np.array([(o.time, o.event, o.entry, o.count) for o in observations], dtype=float)
        time, event, entry, count = table[table[:, 3] > 0].T
        self.units, self.failures = int(count.sum()), int(count @ event)
        self.exposure = float(count @ (time - entry))
        self.failure_ages, self.failed = _counts(time, count * event)
        # At each age, those that leave observation less those that enter it.
        self.ages, self.leaving = _counts(np.append(time, entry), np.append(count, -count))
        self.oldest = float(time.max())

    def total_hazard(self, distribution: Distribution) -> float:
        """Σ (H(time) − H(entry)) over all units."""
        return float(self.leaving @ cumulative_hazard(distribution, self.ages))

    def at_risk(self) -> Floats:
        """How many units were being watched as each of the `failure_ages` came."""
        from_here_on = np.append(np.cumsum(self.leaving[::-1])[::-1], 0.0)
        return from_here_on[np.searchsorted(self.ages, self.failure_ages)]


def _counts(ages: Floats, counts: Floats) -> tuple[Floats, Floats]:
    distinct, position = np.unique(ages, return_inverse=True)
    totals = np.bincount(position, counts).astype(float)
    kept = (totals != 0) & (distinct > 0)
    return distinct[kept], totals[kept]
