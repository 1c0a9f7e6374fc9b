"""The part of a plant that one MIP decides, or one bound covers."""

from dataclasses import dataclass

import numpy as np

from lotwise.data.arrays import Flags, Floats
from lotwise.formulation.columns import Columns
from lotwise.formulation.instance import Instance
from lotwise.formulation.paths import NO_PATHS, Paths


@dataclass(frozen=True)
class Scope:
    columns: Columns  # at least one for every cell
    products: Flags  # whose lots are decided
    allowed: Flags  # by lot: may be made
    forced: Flags  # by lot: must be made, in a quantity still to be decided
    others: Floats  # by lot: the quantities of the products that are not decided
    elastic: bool = False  # required claims may go unmet, at their penalty
    paths: Paths = NO_PATHS  # that the columns must form, in the cells that have arcs


def whole_plant(instance: Instance, columns: Columns) -> Scope:
    lots = instance.plant.lots
    products = np.ones(len(instance.plant.usual_demand), dtype=bool)
    return Scope(columns, products, lots.most > 0, lots.forced, np.zeros(len(lots.cell)))
