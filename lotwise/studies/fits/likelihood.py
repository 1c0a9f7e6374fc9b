"""Maximum likelihood for right-censored, left-truncated lifetimes.

    log L = Σ count · (event · log h(time) − H(time) + H(entry))

with the hazard h and the cumulative hazard H. Parameters are searched by their logarithms.
"""

import math
from collections.abc import Callable
from dataclasses import fields
from itertools import product

import numpy as np
from scipy import optimize, special

from lotwise.data.arrays import Floats
from lotwise.data.distributions import Distribution, Exponential, Gamma, Lognormal, Weibull
from lotwise.studies.fits.history import History
from lotwise.wear.hazard import cumulative_hazard

# Logarithms. A search that ends within 1 of a limit was on its way to 0 or to infinity.
_FORM_LIMITS = (-8.0, 16.0)
_SIZE_LIMITS = (-690.0, 690.0)


class StoppedError(Exception):
    """The search was told to stop."""


class Likelihood:
    """Of one family. A point is the logarithms of its parameters: the form, then the size."""

    def __init__(
        self, family: type[Distribution], history: History, stop: Callable[[], bool]
    ) -> None:
        self._family, self._history, self._stop = family, history, stop
        self.names = [field.name for field in fields(family) if field.name != "lambda_"]

    def distribution(self, point: Floats) -> Distribution:
        return self._family(**dict(zip(self.names, np.exp(point).tolist(), strict=True)))

    def __call__(self, point: Floats) -> float:
        if self._stop():
            raise StoppedError
        history = self._history
        with np.errstate(all="ignore"):
            distribution = self.distribution(point)
            hazards = history.failed @ _log_hazard(distribution, history.failure_ages)
            total = history.total_hazard(distribution)
        # Far from the data, the total is a difference of numbers too large to have one.
        return float(hazards - total) if total > 0 and math.isfinite(hazards) else -math.inf

    def maximum(self) -> Floats | None:
        """None if the likelihood has none."""
        mean = math.log(self._history.exposure) - math.log(self._history.failures)
        if self._family is Exponential:
            return np.array([mean])
        point, limits = np.array([0.0, mean]), np.array([_FORM_LIMITS, _SIZE_LIMITS])
        # A simplex can collapse in a long curved valley, so a second one starts from there.
        for reach in (0.5, 0.05):
            simplex = point + reach * np.array([[0, 0], [1, 0], [0, 1]])
            options = {"initial_simplex": simplex, "xatol": 1e-8, "fatol": np.inf, "maxiter": 2000}
            point = optimize.minimize(
                lambda x: min(-self(x), 1e300),
                point,
                method="Nelder-Mead",
                bounds=limits,
                options=options,
            ).x
        return point if ((limits[:, 0] + 1 < point) & (point < limits[:, 1] - 1)).all() else None

    def standard_errors(self, point: Floats) -> Floats | None:
        """Of the logarithms, from the observed information. None if the maximum is not a peak."""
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
        return np.asarray(np.sqrt(np.diag(np.linalg.inv(information))) * np.diag(steps))

    def _step(self, point: Floats, axis: Floats) -> float:
        """A step over which the likelihood falls by far more than its rounding, yet by little."""
        peak, step = self(point), 1e-9
        fall = 1e-6 * self._history.failures
        while step < 0.1 and peak - self(point + step * axis) < fall:
            step *= 2
        return step


def _log_hazard(distribution: Distribution, age: Floats) -> Floats:
    log_age = np.log(age)
    match distribution:
        case Weibull(shape=shape, scale=scale):
            assert scale is not None
            return np.asarray(np.log(shape) + shape * (log_age - np.log(scale)) - log_age)
        case Exponential(mean=mean):
            return np.full_like(age, -np.log(mean))
        case Gamma(shape=shape, scale=scale):
            density = shape * (log_age - np.log(scale)) - age / scale - special.gammaln(shape)
        case Lognormal(sigma=sigma, median=median):
            score = (log_age - np.log(median)) / sigma
            density = -(score**2) / 2 - np.log(sigma * math.sqrt(2 * math.pi))
    return np.asarray(density - log_age + cumulative_hazard(distribution, age))
