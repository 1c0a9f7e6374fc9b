"""Array types, and the few array idioms that the engine repeats."""

from collections.abc import Sequence
from dataclasses import dataclass, fields
from typing import Self

import numpy as np
from numpy.typing import ArrayLike, NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
Flags = NDArray[np.bool_]


@dataclass(frozen=True)
class Rows:
    """A table: each field of a subclass is an array with an entry for each row."""

    def __len__(self) -> int:
        return len(getattr(self, fields(self)[0].name))

    def take(self, rows: Ints | Flags | slice) -> Self:
        return type(self)(*(getattr(self, field.name)[rows] for field in fields(self)))

    @classmethod
    def concatenate(cls, parts: Sequence[Self]) -> Self:
        names = (field.name for field in fields(cls))
        return cls(*(np.concatenate([getattr(part, name) for part in parts]) for name in names))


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


def leaders(group: Ints, values: Floats) -> Ints:
    """The position of each group's lowest value, in the order of the groups."""
    order = np.lexsort((values, group))
    return order[np.flatnonzero(np.diff(group[order], prepend=-1))]


def from_here_on(operation: np.ufunc, table: Floats) -> Floats:
    """Accumulate each row backwards: entry t combines the entries from t to the end."""
    return np.ascontiguousarray(operation.accumulate(table[:, ::-1], axis=1)[:, ::-1])


def by_period(rows: Sequence[ArrayLike], periods: int) -> Floats:
    """A table from rows that are one number for all periods, or one for each."""
    table = np.empty((len(rows), periods))
    for index, row in enumerate(rows):
        table[index] = row
    return table


def sliding_max(values: Floats, width: int) -> Floats:
    """The highest of each run of this many neighbours."""
    span = 1
    while span < width:
        shift = min(span, width - span)
        values, span = np.maximum(values[:-shift], values[shift:]), span + shift
    return values
