"""Cumulative hazards, finite for every legal distribution and age."""

import math
from functools import cache

import numpy as np
from scipy import special

from lotwise.data.arrays import Floats
from lotwise.data.distributions import Distribution, Exponential, Gamma, Lognormal, Weibull

# Far past certainty, yet small enough that sums, and products with costs, stay finite.
_CEILING = 1e100


def cumulative_hazard(distribution: Distribution | None, age: Floats) -> Floats:
    """H(age) = −log of the probability of surviving to that age. `None` never happens."""
    if distribution is None:
        return np.zeros_like(age)
    with np.errstate(all="ignore"):
        return np.minimum(_unbounded(distribution, age), _CEILING)


def peak_age(distribution: Distribution | None) -> float:
    """The hazard rises up to this age and falls after it: inf if it never falls."""
    match distribution:
        case Weibull(shape=shape) | Gamma(shape=shape) if shape < 1:
            return 0.0
        case Lognormal(sigma=sigma, median=median):
            return median * math.exp(sigma * _lognormal_peak(sigma))
    return math.inf


@cache
def _lognormal_peak(sigma: float) -> float:
    """The standard score z at which the normal distribution's hazard is z + sigma."""
    from scipy import optimize

    def excess(z: float) -> float:
        return float(math.sqrt(2 / math.pi) / special.erfcx(z / math.sqrt(2)) - z - sigma)

    # Far out the difference is lost in rounding, but it is 1 / z to many digits.
    return 1 / sigma if sigma < 1e-4 else float(optimize.brentq(excess, -sigma - 1, 1 / sigma + 1))


def _unbounded(distribution: Distribution, age: Floats) -> Floats:
    match distribution:
        case Weibull(shape=shape, scale=scale, lambda_=factor):
            if scale is not None:
                return (age / scale) ** shape
            assert factor is not None
            return np.exp(math.log(factor) + shape * np.log(age))
        case Exponential(mean=mean):
            return age / mean
        case Gamma(shape=shape, scale=scale):
            return _gamma(shape, np.minimum(age / scale, _CEILING))
        case Lognormal(sigma=sigma, median=median):
            return np.asarray(-special.log_ndtr((math.log(median) - np.log(age)) / sigma))


def _gamma(shape: float, x: Floats) -> Floats:
    """Each of the three forms is used where it keeps its digits."""
    failed = special.gammainc(shape, x)
    survived = special.gammaincc(shape, x)
    hazard = np.where(failed < 0.5, -np.log1p(-failed), -np.log(survived))
    tail = survived < 1e-290
    if tail.any():
        hazard[tail] = _gamma_tail(shape, x[tail])
    return np.asarray(hazard)


def _gamma_tail(shape: float, x: Floats) -> Floats:
    """Legendre's continued fraction, for where the survival function underflows."""
    fraction = np.zeros_like(x)
    for k in range(20, 0, -1):
        fraction = k * (k - shape) / (x + 2 * k + 1 - shape - fraction)
    hazard = x - shape * np.log(x) + special.gammaln(shape) + np.log(x + 1 - shape - fraction)
    return np.asarray(np.nan_to_num(hazard, nan=_CEILING))
