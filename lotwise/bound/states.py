"""Merging a carried machine's ages into a few states, so that its paths do not multiply.

A state has the highest earnings and the whole range of ages of all that it merges, and its columns
the best figures in that range. So any merging keeps the bound true; a good one keeps it tight.
"""

import numpy as np

from lotwise.data.arrays import Flags, Floats, Ints, highest

_NEAR_HULL = 0.03


def merged_states(age: Floats, earned: Floats, most: int, wear_may_help: bool) -> Ints:
    """A state for each arrival, of `most` at most. `age` is less the working time so far.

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
    opens, room = frontier.copy(), most - max(1, most // (2 if wear_may_help else 8))
    opens[frontier] = bands(ages[frontier], under_hull(ages[frontier], earned[frontier]), room)
    state = np.cumsum(opens) - 1
    behind = np.flatnonzero(~frontier)
    first = np.diff(state[behind], prepend=-1) > 0
    deficit = record[behind] - earned[behind]
    # The further behind, the more that merging may flatter an age before it matters.
    near = (record[-1] - earned.min()) / 100 + 1e-300
    apart = (ages[behind] - ages[behind - 1]) / (deficit + near)
    opens = _top(np.where(first & wear_may_help, np.inf, apart), most - state[-1] - 1)
    last_opened = np.maximum.accumulate(np.where(opens, np.arange(len(behind)), -1))
    own = (last_opened >= 0) & (state[behind[last_opened]] == state[behind])
    state[behind[own]] = state[-1] + np.cumsum(opens)[own]
    return np.asarray(state[arrival])


def bands(age: Floats, under: Floats, most: int) -> Flags:
    """Which of these rising ages begin a band, of `most` at most.

    Bands end at multiples of powers of two, and so stay the same while the machine just runs on:
    an age is rounded once after each PM, not again in every period. They are wider the further
    they lie `under` the hull.
    """
    if len(age) <= most:
        return np.ones(len(age), dtype=bool)
    unit = 2.0 ** np.ceil(np.log2(np.abs(age).max()) - 40)
    whole = np.floor(age / unit).astype(np.int64) + (1 << 41)
    width = np.floor(np.log2((whole[1:] ^ whole[:-1]) + 0.5))
    return _top(np.concatenate([[np.inf], width - np.log2(under[1:] + _NEAR_HULL)]), most)


def under_hull(age: Floats, earned: Floats) -> Floats:
    """How far each point of a frontier lies under its concave hull, as a share of its height.

    The best paths run along the hull.
    """
    from scipy.optimize import isotonic_regression

    if len(age) == 1:
        return np.zeros(1)
    older, gain = np.diff(age), np.diff(earned)
    slope = isotonic_regression(gain / older, weights=older, increasing=False).x
    return np.concatenate([[0.0], np.cumsum(slope * older - gain).clip(0) / gain.sum()])


def _top(values: Floats, count: int) -> Flags:
    chosen = np.zeros(len(values), dtype=bool)
    chosen[np.argsort(-values, kind="stable")[:count]] = True
    return chosen
