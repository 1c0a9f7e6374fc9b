"""The distribution of V, the time that shifts, PM and repairs really leave for work."""

from dataclasses import dataclass

import numpy as np
from scipy import special

from lotwise.data.arrays import Floats, Ints

# Absorbs rounding when a time falls exactly on a value that V takes.
_ROUNDING = 1e-9


@dataclass(frozen=True)
class TimeLeft:
    """V for several patterns. Rows are patterns; column n − 1 is "exactly n intervals are run".

    In that event, V = `before_repairs` − `repair_time` · N, with N ~ Poisson(`failures`).
    """

    probability: Floats
    before_repairs: Floats
    failures: Floats
    repair_time: float

    def covers(self, time: Floats) -> Floats:
        """P(V ≥ time), for one time per pattern."""
        rows = np.arange(len(time))
        return np.clip(1 - self._falls_short(rows, self._repairs_within(rows, time)), 0.0, 1.0)

    def quantile(self, confidence: float) -> Floats:
        """The largest v with P(V ≥ v) ≥ confidence, or 0."""
        if confidence >= 1:
            return self._least()
        low = np.zeros(len(self.probability))
        high = self.before_repairs.max(axis=1)
        rows = np.flatnonzero(low < high)
        # Bisection, with both ends moved on to values that V takes, so that it ends exactly.
        for _ in range(64):
            if not len(rows):
                break
            middle = (low[rows] + high[rows]) / 2
            repairs = self._repairs_within(rows, middle)
            safe = self._falls_short(rows, repairs) <= 1 - confidence + 1e-12
            above, below = self._neighbours(rows, repairs)
            low[rows] = np.where(safe, np.minimum(above, high[rows]), low[rows])
            high[rows] = np.where(safe, high[rows], below)
            rows = rows[low[rows] < high[rows] * (1 - 1e-13)]
        return low

    def _least(self) -> Floats:
        unbounded = (self.failures > 0) & (self.repair_time > 0)
        least = np.where(unbounded, 0.0, self.before_repairs)
        return np.asarray(np.where(self.probability > 0, least, np.inf).min(axis=1).clip(0))

    def _repairs_within(self, rows: Ints, time: Floats) -> Floats:
        """The most repairs that still leave `time`; −1 if even none is too many."""
        spare = self.before_repairs[rows] - time[:, None]
        if not self.repair_time:
            return np.where(spare >= 0, np.inf, -1.0)
        return np.floor(spare / self.repair_time + _ROUNDING).clip(-1)

    def _falls_short(self, rows: Ints, repairs: Floats) -> Floats:
        failures = self.failures[rows]
        more = (repairs < 0).astype(np.float64)
        in_doubt = (repairs >= 0) & (repairs < failures + 9 * np.sqrt(failures) + 12)
        more[in_doubt] = special.pdtrc(repairs[in_doubt], failures[in_doubt])
        return np.asarray((self.probability[rows] * more).sum(axis=1))

    def _neighbours(self, rows: Ints, repairs: Floats) -> tuple[Floats, Floats]:
        """The values of V next above and next below the time that allows these repairs."""
        start = self.before_repairs[rows]
        if not self.repair_time:
            above, below = start, np.where(repairs < 0, start, -np.inf)
        else:
            above = start - self.repair_time * repairs
            below = above - self.repair_time
        return np.where(repairs >= 0, above, np.inf).min(axis=1), below.max(axis=1)
