"""Sources: each lot that a cell could make, under each column that the cell could follow."""

from dataclasses import dataclass

import numpy as np

from lotwise.data.arrays import Flags, Floats, Ints, join
from lotwise.formulation.columns import Columns
from lotwise.formulation.instance import Instance
from lotwise.formulation.lots import Lots
from lotwise.formulation.plant import Plant


@dataclass(frozen=True)
class Sources:
    """Sorted by lot, then column."""

    lot: Ints
    column: Ints
    good: Floats  # the share of the units that conform
    cost: Floats  # per unit made, net of what the nonconforming ones earn
    most: Floats  # units that rules and time allow


def find_sources(instance: Instance, columns: Columns, lots_wanted: Ints) -> Sources:
    """Pair these lots with their cells' columns, where the lot's smallest size fits in time."""
    plant, lots = instance.plant, instance.plant.lots
    index, column = join(lots.cell[lots_wanted], columns.cell)
    lot = lots_wanted[index]
    most, fits = largest_lots(lots, lot, instance.time_for_lots(columns)[column])
    lot, column = lot[fits], column[fits]
    share = columns.share[column]
    return Sources(lot, column, lots.good(lot, share), cost_per_unit(plant, lot, share), most[fits])


def largest_lots(lots: Lots, lot: Ints, time: Floats) -> tuple[Floats, Flags]:
    """The most that each lot can be in this much time, and whether it can be made at all."""
    most = np.minimum(lots.most[lot], (time - lots.setup_time[lot]) * lots.rate[lot])
    fits = (most > 0) & (most >= lots.least[lot] * (1 - 1e-6))
    return np.maximum(most, lots.least[lot]), fits


def cost_per_unit(plant: Plant, lot: Ints, share: Floats) -> Floats:
    """Of the units made, net of what the nonconforming ones earn."""
    spoilt = plant.lots.spoilt(lot, share)
    return (1 - spoilt) * plant.surplus_cost[lot] + spoilt * plant.nonconforming_cost[lot]
