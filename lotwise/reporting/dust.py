"""Quantities as a planner would write them: 3.6, where three times 1.2 is 3.5999999999999996."""

import numpy as np

from lotwise.data.arrays import Floats

_DIGITS = 10
# Far below what the audit forgives, and above what sums of floats lose.
_NOISE = 5e-13


def without_dust(amounts: Floats, scale: Floats) -> Floats:
    """Each amount as the short decimal that it differs from by rounding error alone, if any.

    `scale` is the size of what it was computed from. A third stays a third, so sums still add up.
    """
    decimals = _DIGITS - 1 - np.floor(np.log10(np.maximum(scale, 1e-300)))
    # These powers of ten are exact, so the quotient is the float nearest to the decimal.
    factor = 10.0 ** np.clip(decimals, 0, 22)
    short = np.rint(amounts * factor) / factor
    return np.where(np.abs(short - amounts) <= _NOISE * scale, short, amounts)
