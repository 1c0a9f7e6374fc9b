"""What is computed once for a problem, and read by every chunk."""

from dataclasses import dataclass, replace

import numpy as np

from lotwise.data.arrays import Flags, Floats
from lotwise.data.problem import Options
from lotwise.formulation.catalogue import Catalogue
from lotwise.formulation.claims import Claims
from lotwise.formulation.plant import Lots, Plant


@dataclass(frozen=True)
class Instance:
    options: Options
    plant: Plant
    claims: Claims
    catalogue: Catalogue

    def with_pins(self, held: Flags, quantity: Floats) -> "Instance":
        """The same plant with these lots pinned too."""
        lots = self.plant.lots
        return self.with_lots(replace(lots, pinned=np.where(held, quantity, lots.pinned)))

    def without_multiples(self) -> "Instance":
        """The same plant with any quantity allowed from each lot's least to its most."""
        lots = self.plant.lots
        any_size = np.zeros(len(lots.cell))
        return self.with_lots(
            replace(lots, min_lot=lots.least, max_lot=lots.most, multiple=any_size)
        )

    def with_lots(self, lots: Lots) -> "Instance":
        return replace(self, plant=replace(self.plant, lots=lots))
