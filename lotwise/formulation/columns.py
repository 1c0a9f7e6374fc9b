"""Columns: patterns on offer in cells, each with its figures."""

from dataclasses import dataclass

import numpy as np

from lotwise.data.arrays import Flags, Floats, Ints, Rows, ranges
from lotwise.formulation.catalogue import Catalogue


@dataclass(frozen=True)
class Columns(Rows):
    """Sorted by cell and then pattern. A plan has one for each cell."""

    cell: Ints
    pattern: Ints
    available_time: Floats
    share: Floats
    cost: Floats
    age: Floats  # at which the period opens; the lowest, if the figures are the best of many

    def union(self, other: "Columns") -> "Columns":
        """Where both have a pattern, it keeps these figures."""
        both = Columns.concatenate([self, other])
        return both.take(np.unique(both._keys, return_index=True)[1])

    def find(self, part: "Columns") -> Ints:
        """The positions at which a part of these columns stands."""
        return np.searchsorted(self._keys, part._keys)

    def among(self, other: "Columns") -> Flags:
        return np.isin(self._keys, other._keys)

    def of_cell(self, cell: int) -> slice:
        return slice(*np.searchsorted(self.cell, [cell, cell + 1]))

    @property
    def _keys(self) -> Ints:
        return self.cell << 32 | self.pattern


def listed(catalogue: Catalogue, cell: Ints, pattern: Ints) -> Columns:
    """With the catalogue's figures, which for a carried machine are better than any true ones."""
    table = catalogue.patterns
    figures = table.available_time[pattern], table.share[pattern], table.cost[pattern]
    return Columns(cell, pattern, *figures, catalogue.youngest[cell])


def all_columns(catalogue: Catalogue) -> Columns:
    return listed(catalogue, *ranges(catalogue.first, catalogue.end))


def sampled_columns(catalogue: Catalogue, most: int) -> Columns:
    """An even sample of each cell's patterns."""
    count = catalogue.end - catalogue.first
    stride = 1 + (count - 1).clip(0) // most
    cell, place = ranges(0 * count, -(-count // stride))
    return listed(catalogue, cell, catalogue.first[cell] + place * stride[cell])
