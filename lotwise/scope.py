"""The part of a plant that one MIP decides, or one bound covers."""

from dataclasses import dataclass

import numpy as np

from lotwise.arrays import Flags, Floats
from lotwise.instance import Instance
from lotwise.sources import Menu


@dataclass(frozen=True)
class Scope:
    menu: Menu  # at least one pattern for every cell
    products: Flags  # whose lots are decided
    allowed: Flags  # by lot: may be made
    forced: Flags  # by lot: must be made, in a quantity still to be decided
    others: Floats  # by lot: the quantities of the products that are not decided
    elastic: bool = False  # required claims may go unmet, at their penalty


def whole_plant(instance: Instance, menu: Menu) -> Scope:
    lots = instance.plant.lots
    products = np.ones(len(instance.plant.usual_demand), dtype=bool)
    return Scope(menu, products, lots.most > 0, lots.forced, np.zeros(len(lots.cell)))
