"""Sources: each lot that a cell could make, under each pattern that the cell could follow."""

from dataclasses import dataclass

import numpy as np

from lotwise.data.arrays import Flags, Floats, Ints, join, ranges
from lotwise.formulation.catalogue import Catalogue
from lotwise.formulation.instance import Instance

# A lot with less yield than this is taken to have this much, which keeps unit costs finite.
LEAST_YIELD = 1e-9


@dataclass(frozen=True)
class Columns:
    """Patterns on offer: pairs of a cell and a pattern, sorted by cell and then pattern."""

    cell: Ints
    pattern: Ints

    def __len__(self) -> int:
        return len(self.cell)

    def take(self, entries: Ints | Flags) -> "Columns":
        return Columns(self.cell[entries], self.pattern[entries])

    def union(self, other: "Columns") -> "Columns":
        keys = np.union1d(self._keys, other._keys)
        return Columns(keys >> 32, keys & 0xFFFFFFFF)

    def find(self, part: "Columns") -> Ints:
        """The entries at which a part of this columns stands."""
        return np.searchsorted(self._keys, part._keys)

    @property
    def _keys(self) -> Ints:
        return self.cell << 32 | self.pattern


def all_columns(catalogue: Catalogue) -> Columns:
    return Columns(*ranges(catalogue.first, catalogue.end))


def columns_of(pattern: Ints) -> Columns:
    """The columns with just this pattern for each cell."""
    return Columns(np.arange(len(pattern)), pattern)


@dataclass(frozen=True)
class Sources:
    """Sorted by lot, then entry."""

    lot: Ints
    entry: Ints  # of the columns
    good: Floats  # the share of the units that conform
    cost: Floats  # per unit made, net of what the nonconforming ones earn
    most: Floats  # units that rules and time allow


def find_sources(instance: Instance, columns: Columns, lots_wanted: Ints) -> Sources:
    """Pair these lots with their cells' patterns, where the lot's smallest size fits in time."""
    plant, catalogue, lots = instance.plant, instance.catalogue, instance.plant.lots
    index, entry = join(lots.cell[lots_wanted], columns.cell)
    lot, pattern = lots_wanted[index], columns.pattern[entry]
    in_time = (catalogue.available_time[pattern] - lots.setup_time[lot]) * lots.rate[lot]
    most = np.minimum(lots.most[lot], in_time)
    fits = (most > 0) & (most >= lots.least[lot] * (1 - 1e-6))
    lot, entry, pattern = lot[fits], entry[fits], pattern[fits]
    spoilt = lots.nonconforming_rate[lot] * catalogue.share[pattern]
    return Sources(
        lot=lot,
        entry=entry,
        good=np.maximum(1 - spoilt, LEAST_YIELD),
        cost=(1 - spoilt) * plant.surplus_cost[lot] + spoilt * plant.nonconforming_cost[lot],
        most=np.maximum(most[fits], lots.least[lot]),
    )
