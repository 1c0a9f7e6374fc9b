"""Merging a carried machine's ages into a few states, so that its paths do not multiply.

A state has the highest earnings and the whole range of ages of all that it merges, and its columns
the best figures in that range. So any merging keeps the bound true; a good one keeps it tight.
"""

import numpy as np

from lotwise.data.arrays import Flags, Floats, Ints, highest


def merged_states(age: Floats, earned: Floats, most: int, wear_may_help: bool) -> Ints:
    """A state for each arrival, of `most` at most.

    The *frontier* is the ages that have earned more than any younger one. Unless wear may help,
    the others can join it at no loss. Still, they get the states that are to spare, as their own
    earnings are what shows that their columns are not needed.
    """
    ages, arrival = np.unique(age, return_inverse=True)
    if len(ages) <= most:
        return arrival
    earned = highest(arrival, earned, len(ages))
    record = np.maximum.accumulate(earned)
    frontier = np.diff(record, prepend=-np.inf) > 0
    opens = frontier.copy()
    opens[frontier] = _top(
        _merit(ages[frontier], earned[frontier]), most - max(1, most // (2 if wear_may_help else 6))
    )
    state = np.cumsum(opens) - 1
    behind = np.flatnonzero(~frontier)
    first = np.diff(state[behind], prepend=-1) > 0
    deficit = record[behind] - earned[behind]
    # The further behind, the more that merging may flatter an age before it matters.
    near = (record[-1] - earned.min()) / 100 + 1e-300
    apart = np.diff(ages, prepend=0.0)[behind] / (deficit + near)
    opens = _top(np.where(first & wear_may_help, np.inf, apart), most - state[-1] - 1)
    last_opened = np.maximum.accumulate(np.where(opens, np.arange(len(behind)), -1))
    own = (last_opened >= 0) & (state[behind[last_opened]] == state[behind])
    state[behind[own]] = state[-1] + np.cumsum(opens)[own]
    return np.asarray(state[arrival])


def _merit(age: Floats, earned: Floats) -> Floats:
    """What a state of its own is worth to each age of the frontier.

    Merging it with the one before hands that its gain. This matters less the further it lies under
    the frontier's concave hull, where the best paths run.
    """
    from scipy.optimize import isotonic_regression

    if len(age) == 1:
        return np.array([np.inf])
    older, gain = np.diff(age), np.diff(earned)
    slope = isotonic_regression(gain / older, weights=older, increasing=False).x
    under = np.cumsum(slope * older - gain).clip(0)
    return np.concatenate([[np.inf], gain / (under + 0.005 * gain.sum())])


def _top(values: Floats, count: int) -> Flags:
    chosen = np.zeros(len(values), dtype=bool)
    chosen[np.argsort(-values, kind="stable")[:count]] = True
    return chosen
