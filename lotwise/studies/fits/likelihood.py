"""Maximum likelihood for right-censored, left-truncated lifetimes.

    log L = Σ count · (event · log h(time) − H(time) + H(entry))

with the hazard h and the cumulative hazard H.
"""

import math
from collections.abc import Callable
from itertools import product

import numpy as np
from scipy import optimize

from lotwise.data.arrays import Floats
from lotwise.studies.fits import families
from lotwise.studies.fits.data import Fit
from lotwise.studies.fits.history import History
from lotwise.wear.hazard import cumulative_hazard


def fit_lifetimes(family: str, history: History, stop: Callable[[], bool]) -> Fit | None:
    """None if the history does not determine one. Raises `StoppedError`."""
    likelihood = _Likelihood(family, history, stop)
    point = likelihood.maximum()
    covariance = None if point is None else likelihood.covariance(point)
    if point is None or covariance is None:
        return None
    peak = likelihood(point)
    return Fit(
        distribution=families.distribution_at(family, point),
        log_likelihood=peak,
        aic=2 * len(point) - 2 * peak,
        intervals=families.wald_intervals(family, point, covariance),
    )


class _Likelihood:
    def __init__(self, family: str, history: History, stop: Callable[[], bool]) -> None:
        self._family, self._history, self._stop = family, history, stop

    def __call__(self, point: Floats) -> float:
        if self._stop():
            raise families.StoppedError
        history, ages = self._history, self._history.failure_ages
        with np.errstate(all="ignore"):
            distribution = families.distribution_at(self._family, point)
            cumulative = cumulative_hazard(distribution, ages)
            hazards = history.failed @ families.log_hazard(distribution, ages, cumulative)
            total = history.total_hazard(distribution)
        # Far from the data, the total is a difference of numbers too large to have one.
        return float(hazards - total) if total > 0 and math.isfinite(hazards) else -math.inf

    def maximum(self) -> Floats | None:
        """None if the likelihood has none."""
        history = self._history
        mean = math.log(history.exposure) - math.log(history.failures)
        if self._family == "exponential":
            return np.array([mean])
        if history.failure_ages[0] == history.oldest:
            return None  # The narrower a distribution is about that one age, the likelier.
        limits = families.limits(self._family)
        point = np.array([0.0, mean]).clip(*limits.T)
        # A simplex can collapse in a long curved valley, so a second one starts from there.
        for reach, tolerance in ((0.5, 1e-3), (0.005, 1e-8)):
            simplex = point + reach * np.array([[0, 0], [1, 0], [0, 1]])
            options = {
                "initial_simplex": simplex,
                "xatol": tolerance,
                "fatol": np.inf,
                "maxiter": 2000,
            }
            point = optimize.minimize(
                lambda x: min(-self(x), 1e300),
                point,
                method="Nelder-Mead",
                bounds=limits,
                options=options,
            ).x
        return point if families.is_inside(self._family, point) else None

    def covariance(self, point: Floats) -> Floats | None:
        """The inverse of the observed information. None if the maximum is not a peak."""
        steps = np.diag([self._step(point, axis) for axis in np.eye(len(point))])
        information = np.zeros_like(steps)
        for i, j in product(range(len(point)), repeat=2):
            for a, b in product((1, -1), repeat=2):
                information[i, j] -= a * b * self(point + a * steps[i] + b * steps[j]) / 4
        if not np.isfinite(information).all():
            return None
        curvatures = np.linalg.eigvalsh(information)
        if curvatures[0] <= 1e-6 * curvatures[-1]:
            return None
        return np.asarray(steps @ np.linalg.inv(information) @ steps)

    def _step(self, point: Floats, axis: Floats) -> float:
        """A step over which the likelihood falls by far more than its rounding, yet by little."""
        peak, step = self(point), 1e-9 / 2**8
        fall = 1e-6 * self._history.failures
        while step < 0.1 and peak - self(point + step * axis) < fall:
            step *= 2
        return step
