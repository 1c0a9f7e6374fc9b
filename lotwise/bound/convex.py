"""Minimising many convex functions of one variable, x ≥ 0, side by side."""

import numpy as np

from lotwise.data.arrays import Floats, Ints


class ConvexSearch:
    """Step outwards until a minimum is bracketed, then try where the two tangents cross."""

    def __init__(self, guess: Floats, step: Floats) -> None:
        count = len(guess)
        self.trial = guess.copy()  # where to evaluate next
        self.best = self.trial.copy()
        self.least = np.full(count, np.inf)  # the value at `best`
        self.doubt = np.full(count, np.inf)  # how much lower the minimum may be
        self._step = step.copy()
        # Intercept and slope of the nearest falling tangent, and of the nearest rising one.
        self._tangents = np.full((2, 2, count), np.nan)

    def record(self, which: Ints, value: Floats, slope: Floats) -> None:
        """Take in the values and slopes of these functions at their `trial`."""
        trial, step = self.trial[which], self._step[which]
        better = value < self.least[which]
        self.least[which[better]], self.best[which[better]] = value[better], trial[better]
        side = (slope >= 0).astype(np.int64)
        self._tangents[side, 0, which], self._tangents[side, 1, which] = (
            value - slope * trial,
            slope,
        )
        (left, falling), (right, rising) = self._tangents[:, :, which]
        crossing = np.where(np.isnan(left), 0.0, (left - right) / (rising - falling)).clip(0)
        floor = np.where(np.isnan(right), -np.inf, right + rising * crossing)
        self.doubt[which] = self.least[which] - floor
        inwards = np.where(np.isnan(left), (trial - step).clip(0), crossing)
        self.trial[which] = np.where(np.isnan(right), trial + step, inwards)
        self._step[which] *= 4
