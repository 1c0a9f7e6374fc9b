"""The expected time that an interval spends out of control."""

from functools import cache

import numpy as np

from lotwise.data.arrays import Floats
from lotwise.data.distributions import Distribution
from lotwise.wear.hazard import cumulative_hazard

_TOLERANCE = 1e-9
_MAX_HALVINGS = 40
# With more ages than this, a table of the same accuracy is cheaper than integrating each.
_TABULATE_ABOVE = 50_000


def expected_delay(shift: Distribution | None, ages: Floats, interval: float) -> Floats:
    """∫ from w to w + interval of (1 − R(u) / R(w)) du, for each age w at the interval's start."""
    if shift is None:
        return np.zeros_like(ages)
    if len(ages) > _TABULATE_ABOVE:
        return np.interp(ages, *_table(shift, float(ages.min()), float(ages.max()), interval))
    return _integrate(shift, ages, interval)


def _integrate(shift: Distribution, ages: Floats, interval: float) -> Floats:
    """Adaptive quadrature, for all ages at once.

    The rule includes each piece's ends. As the integrand only rises, it therefore cannot step
    over a shift that is all but certain at some age.
    """
    nodes, fine = _clenshaw_curtis(16)
    _, coarse = _clenshaw_curtis(8)
    start_hazard = cumulative_hazard(shift, ages)
    peak = -np.expm1(start_hazard - cumulative_hazard(shift, ages + interval))
    allowed_error = _TOLERANCE * interval * np.maximum(peak, 1e-5)
    delay = np.zeros_like(ages)
    owner, left, width = np.arange(len(ages)), ages, interval
    for _ in range(_MAX_HALVINGS):
        hazard = cumulative_hazard(shift, left[:, None] + width * nodes)
        shifted = -np.expm1(np.minimum(start_hazard[owner, None] - hazard, 0.0))
        area = width * (shifted @ fine)
        settled = np.abs(area - width * (shifted[:, ::2] @ coarse)) <= allowed_error[owner]
        delay += np.bincount(owner[settled], area[settled], len(ages))
        if settled.all():
            break
        width /= 2
        owner = np.tile(owner[~settled], 2)
        left = np.concatenate([left[~settled], left[~settled] + width])
    return delay


def _table(shift: Distribution, low: float, high: float, interval: float) -> tuple[Floats, Floats]:
    """Ages and delays so close together that straight lines between them keep the tolerance."""
    ages = np.linspace(low, high, 1025)
    delays = _integrate(shift, ages, interval)
    rough = np.arange(len(ages) - 1)
    while len(rough) and len(ages) < 4 * _TABULATE_ABOVE:
        middle = (ages[rough] + ages[rough + 1]) / 2
        exact = _integrate(shift, middle, interval)
        missed = np.abs(exact - (delays[rough] + delays[rough + 1]) / 2) > 8 * _TOLERANCE * interval
        missed &= (ages[rough] < middle) & (middle < ages[rough + 1])
        ages, delays = np.insert(ages, rough + 1, middle), np.insert(delays, rough + 1, exact)
        left_half = (rough + np.arange(len(rough)))[missed]
        rough = np.sort(np.concatenate([left_half, left_half + 1]))
    return ages, delays


@cache
def _clenshaw_curtis(order: int) -> tuple[Floats, Floats]:
    """Nodes and weights on [0, 1]. Every other node of one order is a node of half that order."""
    angles = np.pi * np.arange(order + 1) / order
    degrees = np.arange(order + 1)
    moments = np.array([0.0 if k % 2 else 1 / (1 - k * k) for k in degrees])
    weights = np.linalg.solve(np.cos(np.outer(degrees, angles)), moments)
    return (1 - np.cos(angles)) / 2, np.asarray(weights, dtype=np.float64)
