"""Array types, and the few array idioms that the engine repeats."""

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
Flags = NDArray[np.bool_]


def ranges(starts: Ints, ends: Ints) -> tuple[Ints, Ints]:
    """Every (i, k) with starts[i] ≤ k < ends[i], as two arrays, ordered by i."""
    counts = (ends - starts).clip(0)
    owner = np.repeat(np.arange(len(counts)), counts)
    return owner, np.arange(len(owner)) + (starts + counts - np.cumsum(counts))[owner]


def join(keys: Ints, sorted_keys: Ints) -> tuple[Ints, Ints]:
    """Every (i, k) with keys[i] == sorted_keys[k]."""
    return ranges(np.searchsorted(sorted_keys, keys), np.searchsorted(sorted_keys, keys, "right"))


def total(group: Ints, values: Floats, groups: int) -> Floats:
    """The sum of the values in each group."""
    return np.bincount(group, values, groups).astype(np.float64, copy=False)


def highest(group: Ints, values: Floats, groups: int) -> Floats:
    """The highest value in each group; −inf in an empty one."""
    top = np.full(groups, -np.inf)
    np.maximum.at(top, group, values)
    return top


def rank(group: Ints, values: Floats) -> Ints:
    """Each value's place in its group, from 0 for the lowest."""
    order = np.lexsort((values, group))
    place = np.empty(len(order), dtype=np.int64)
    place[order] = np.arange(len(order)) - np.searchsorted(group[order], group[order])
    return place


def from_here_on(operation: np.ufunc, table: Floats) -> Floats:
    """Accumulate each row backwards: entry t combines the entries from t to the end."""
    return np.ascontiguousarray(operation.accumulate(table[:, ::-1], axis=1)[:, ::-1])
