"""Drawing shifts and breakdowns, for many runs at once."""

from dataclasses import dataclass

import numpy as np
from scipy import special

from lotwise.data.arrays import Floats
from lotwise.data.distributions import Distribution, Exponential, Gamma, Lognormal, Weibull
from lotwise.wear.hazard import cumulative_hazard

# NumPy draws no Poisson count of a much larger mean, and chance no longer shows in one.
_COUNTLESS = 1e15


@dataclass(frozen=True)
class Happened:
    """To one machine in one period, with an entry for each run."""

    shifts: Floats
    running_time: Floats
    out_of_control: Floats
    failures: Floats
    time_left: Floats  # below 0 if PM, repairs and corrections take more than there is
    cost: Floats


def hazard_within(distribution: Distribution | None, ages: Floats, length: float) -> Floats:
    """The hazard that builds up in this much working time, from each of the ages."""
    at_end = cumulative_hazard(distribution, ages + length)
    return np.asarray((at_end - cumulative_hazard(distribution, ages)).clip(0))


def draw_failures(chance: np.random.Generator, expected: Floats) -> Floats:
    drawn = chance.poisson(np.minimum(expected, _COUNTLESS))
    return np.where(expected < _COUNTLESS, drawn, expected)


def time_after_shift(
    shift: Distribution | None, ages: Floats, length: float, reserve: Floats
) -> Floats:
    """What is left of `length` once the hazard from each age has used up its reserve."""
    if shift is None:
        return np.zeros_like(ages)
    with np.errstate(all="ignore"):
        in_control = _age_at(shift, cumulative_hazard(shift, ages) + reserve) - ages
        # So far out that survival underflows, the hazard is as good as constant.
        far = ~np.isfinite(in_control)
        in_control[far] = length * reserve[far] / hazard_within(shift, ages[far], length)
    return np.asarray((length - in_control).clip(0, length))


def _age_at(distribution: Distribution, hazard: Floats) -> Floats:
    """The inverse of the cumulative hazard."""
    match distribution:
        case Weibull(shape=shape, scale=scale, lambda_=factor):
            return (scale or 1.0) * (hazard / (factor or 1.0)) ** (1 / shape)
        case Exponential(mean=mean):
            return mean * hazard
        case Gamma(shape=shape, scale=scale):
            return np.asarray(scale * special.gammainccinv(shape, np.exp(-hazard)))
        case Lognormal(sigma=sigma, median=median):
            return np.asarray(median * np.exp(-sigma * special.ndtri_exp(-hazard)))
