"""Finding the rows of a table that no other row matches or beats in every column."""

import numpy as np

from lotwise.data.arrays import Floats, Ints

_GRID_CELLS = 1 << 18
_PAIRWISE_UP_TO = 30_000
_BLOCK = 256


def undominated(table: Floats) -> Ints:
    """Positions of the rows worth keeping, where less is better. Of equal rows, the first stays.

    Every row left out is dominated by one that is kept. Where very many rows survive the first
    sieve, some dominated ones stay too, which costs time later but never the optimum.
    """
    rows = np.arange(len(table))
    while len(rows) > 8 * _BLOCK:
        sieved = rows[_sieve(table[rows])]
        rows, shrank = sieved, len(sieved) < 0.8 * len(rows)
        if not shrank:
            break
    if len(rows) <= _PAIRWISE_UP_TO:
        rows = rows[_compare_pairs(table[rows])]
    return np.sort(rows)


def _sieve(table: Floats) -> Ints:
    """Lay a grid over all columns but the last, and compare each row with the better grid cells."""
    axes = table.shape[1] - 1
    steps = int(min(_GRID_CELLS, 16 * len(table)) ** (1 / axes))
    own, better = [], []
    for column in table.T[:-1]:
        sample = np.sort(column[:: max(1, len(column) // (8 * steps))])
        edges = sample[np.linspace(0, len(sample) - 1, steps).astype(int)]
        # Grid cell i holds the values up to edges[i − 1]; cell 0 stays empty.
        own.append(np.searchsorted(edges, column, side="left") + 1)
        better.append(np.searchsorted(edges, column, side="right"))
    least = np.full((steps + 2,) * axes, np.inf)
    np.minimum.at(least, tuple(own), table[:, -1])
    for axis in range(axes):
        np.minimum.accumulate(least, axis=axis, out=least)
    return np.flatnonzero(least[tuple(better)] >= table[:, -1])


def _compare_pairs(table: Floats) -> Ints:
    """In lexicographic order, a row can be dominated only by one before it."""
    order = np.lexsort(table.T[::-1])
    kept = order[:0]
    for start in range(0, len(order), _BLOCK):
        block = order[start : start + _BLOCK]
        others = np.concatenate([kept, block])
        beaten = np.arange(len(others)) < len(kept) + np.arange(len(block))[:, None]
        for column in table.T[1:]:
            beaten &= column[others] <= column[block, None]
        kept = np.concatenate([kept, block[~beaten.any(axis=1)]])
    return kept
