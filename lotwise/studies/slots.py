"""The ways to fill a period's slots, as rows of positions in `levels_of(machine)`."""

import numpy as np

from lotwise.data.arrays import Ints
from lotwise.data.offers import levels_of
from lotwise.data.problem import Machine
from lotwise.wear.carried import level_table

_ROUNDING = 1 + 1e-9


def every_pattern(machine: Machine, slots: int) -> Ints:
    """With the last slot changing fastest."""
    base = len(levels_of(machine))
    return np.arange(base**slots)[:, None] // base ** np.arange(slots)[::-1] % max(base, 1)


def fitting(machine: Machine, patterns: Ints, time: float, crew_time: float = np.inf) -> Ints:
    """Those whose durations fit in the time, and whose work fits in the crew's."""
    table = level_table(machine)
    fits = table.duration[patterns].sum(axis=1) <= time * _ROUNDING
    fits &= table.crew_time[patterns].sum(axis=1) <= crew_time * _ROUNDING
    return np.asarray(patterns[fits])
