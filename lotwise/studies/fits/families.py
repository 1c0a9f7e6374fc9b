"""The families of distributions as a search sees them.

A point is the logarithms of a form, which the exponential lacks, and of a size. A gamma's size is
its mean: on tight data its shape and scale lie along a ridge too narrow to search or to measure.
"""

import math
from dataclasses import fields

import numpy as np
from scipy import special

from lotwise.data.arrays import Floats
from lotwise.data.distributions import Distribution, Exponential, Gamma, Lognormal, Weibull
from lotwise.studies.fits.data import Interval

FAMILIES: dict[str, type[Distribution]] = {
    "weibull": Weibull,
    "exponential": Exponential,
    "gamma": Gamma,
    "lognormal": Lognormal,
}
Z95 = 1.959963984540054

_FORM_LIMITS = {"weibull": (-8.0, 17.0), "gamma": (-8.0, 32.0), "lognormal": (-17.0, 16.0)}
_SIZE_LIMITS = (-650.0, 650.0)
_STIRLING_FROM = 1e4


class StoppedError(Exception):
    """The search was told to stop."""


def limits(family: str) -> Floats:
    """The lowest and the highest value of each coordinate."""
    form = [_FORM_LIMITS[family]] if family in _FORM_LIMITS else []
    return np.array([*form, _SIZE_LIMITS])


def is_inside(family: str, point: Floats) -> bool:
    """A search that ends within 1 of a limit was on its way to 0 or to infinity."""
    low, high = limits(family).T
    return bool(((low + 1 < point) & (point < high - 1)).all())


def distribution_at(family: str, point: Floats) -> Distribution:
    values = np.exp(_to_parameters(family) @ point).tolist()
    return FAMILIES[family](**dict(zip(_names(family), values, strict=True)))


def wald_intervals(family: str, point: Floats, covariance: Floats) -> tuple[Interval, ...]:
    """Symmetric in the logarithm of each parameter."""
    change = _to_parameters(family)
    errors = np.sqrt(np.diag(change @ covariance @ change.T))
    ends = np.exp(((change @ point)[:, None] + np.outer(errors, [-Z95, Z95])).clip(-700, 700))
    return tuple(
        Interval(parameter=name, low=low, high=high)
        for name, (low, high) in zip(_names(family), ends.tolist(), strict=True)
    )


def _names(family: str) -> list[str]:
    return [field.name for field in fields(FAMILIES[family]) if field.name != "lambda_"]


def _to_parameters(family: str) -> Floats:
    """From a point to the logarithms of the family's own parameters."""
    if family == "gamma":
        return np.array([[1.0, 0.0], [-1.0, 1.0]])
    return np.eye(1 if family == "exponential" else 2)


def log_hazard(distribution: Distribution, age: Floats, cumulative: Floats) -> Floats:
    """log h(age), given H(age)."""
    log_age = np.log(age)
    match distribution:
        case Weibull(shape=shape, scale=scale):
            assert scale is not None
            return np.asarray(np.log(shape) + shape * (log_age - np.log(scale)) - log_age)
        case Exponential(mean=mean):
            return np.full_like(age, -np.log(mean))
        case Gamma(shape=shape, scale=scale):
            ratio = age / (shape * scale)
            density = shape * (np.log(ratio) - (ratio - 1)) + _gamma_peak(shape)
        case Lognormal(sigma=sigma, median=median):
            score = (log_age - np.log(median)) / sigma
            density = -(score**2) / 2 - np.log(sigma * math.sqrt(2 * math.pi))
    return np.asarray(density - log_age + cumulative)


def _gamma_peak(shape: float) -> float:
    """k log k − k − log Γ(k), whose terms cancel for a large k."""
    if shape > _STIRLING_FROM:
        return math.log(shape / (2 * math.pi)) / 2 - 1 / (12 * shape)
    return float(special.xlogy(shape, shape) - shape - special.gammaln(shape))


def elasticity(distribution: Distribution, age: Floats, hazard: Floats) -> Floats:
    """The slope of log h against log age, given h(age)."""
    match distribution:
        case Weibull(shape=shape):
            return np.full_like(age, shape - 1)
        case Exponential():
            return np.zeros_like(age)
        case Gamma(shape=shape, scale=scale):
            return shape - 1 + age * (hazard - 1 / scale)
        case Lognormal(sigma=sigma, median=median):
            return np.asarray(age * hazard - 1 - np.log(age / median) / sigma**2)
