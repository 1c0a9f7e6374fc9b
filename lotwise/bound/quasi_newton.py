"""Minimising a smooth convex function within bounds, by projected L-BFGS.

SciPy's L-BFGS-B takes longer over a step than the bound takes to evaluate.
"""

from collections import deque
from collections.abc import Callable

import numpy as np

from lotwise.data.arrays import Floats

_MEMORY = 8
_SUFFICIENT = 1e-4
_MOST_TRIALS = 12
_PATIENCE = 7
_FLAT = 1e-5

_Pair = tuple[Floats, Floats, float]  # a step, its change in slope, and their product


def minimise(
    function: Callable[[Floats], tuple[float, Floats]],
    point: Floats,
    upper: Floats,
    evaluations: int,
    enough: float,
    stop: Callable[[], bool],
) -> Floats:
    """From 0 to `upper`. `function` gives the value and the slope, and curves by about 1.

    It ends early once several steps have together gained less than `enough`.
    """
    point, scale = point.clip(0, upper), 1.0
    value, slope = function(point)
    pairs: deque[_Pair] = deque(maxlen=_MEMORY)
    values = deque([value], maxlen=_PATIENCE)
    while evaluations > 0 and not stop():
        free = ((point > 0) | (slope < 0)) & ((point < upper) | (slope > 0))
        downhill = -slope * free
        if np.abs(downhill).max(initial=0.0) < _FLAT:
            break
        direction, length = _direction(downhill, pairs, scale) * free, 1.0
        for _ in range(_MOST_TRIALS):
            trial = (point + length * direction).clip(0, upper)
            step, (new_value, new_slope) = trial - point, function(trial)
            evaluations -= 1
            promised, ahead = float(slope @ step), float(new_slope @ step)
            if promised < 0 and (ahead <= 0 or new_value <= value + _SUFFICIENT * promised):
                break
            length *= _shorter(promised, new_value - value)
        else:
            if not pairs:
                break
            pairs.clear()
            continue
        change = (new_slope - slope) * free
        if ahead - promised > -1e-4 * promised:
            pairs.append((step, change, ahead - promised))
            scale = min((ahead - promised) / float(change @ change), 10 * scale)
        else:
            scale *= 4
        point, value, slope = trial, new_value, new_slope
        values.append(value)
        if len(values) == _PATIENCE and values[0] - value < enough:
            break
    return point


def _direction(downhill: Floats, pairs: deque[_Pair], scale: float) -> Floats:
    """The two-loop recursion."""
    direction, parts = downhill.copy(), []
    for step, change, product in reversed(pairs):
        parts.append(float(step @ direction) / product)
        direction -= parts[-1] * change
    direction *= scale
    for (step, change, product), part in zip(pairs, reversed(parts), strict=True):
        direction += (part - float(change @ direction) / product) * step
    return direction


def _shorter(promised: float, rise: float) -> float:
    """The share of a failed step at which a parabola through it is lowest."""
    if promised >= 0 or not rise > promised:
        return 0.2
    return min(max(0.5 * promised / (promised - rise), 0.05), 0.6)
