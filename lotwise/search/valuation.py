"""What a column is worth to the lots of its cell, to first order."""

from dataclasses import dataclass

import numpy as np

from lotwise.data.arrays import Floats, total
from lotwise.formulation.columns import Columns
from lotwise.formulation.plant import Plant


@dataclass(frozen=True)
class Valuation:
    time: Floats  # by cell: what a unit of available time earns
    share: Floats  # by cell: what running wholly out of control would cost

    def __call__(self, columns: Columns) -> Floats:
        earned = self.time[columns.cell] * columns.available_time
        return earned - self.share[columns.cell] * columns.share - columns.cost


def valuation_for(plant: Plant, quantity: Floats, time: Floats | None = None) -> Valuation:
    """Each unit that is spoilt must be made again, in time that is worth `time`."""
    lots, time = plant.lots, np.zeros(plant.cells) if time is None else time
    again = plant.nonconforming_cost + time[lots.cell] / lots.rate
    return Valuation(
        time, total(lots.cell, quantity * lots.nonconforming_rate * again, plant.cells)
    )
