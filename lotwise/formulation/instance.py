"""What is computed once for a problem, and read by every chunk."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np
from scipy import sparse

from lotwise.data.arrays import Flags, Floats, Ints
from lotwise.data.problem import Options, Problem
from lotwise.formulation.ageing import trace
from lotwise.formulation.catalogue import TOLERANCE, Catalogue, Imposed
from lotwise.formulation.cataloguing import build_catalogue
from lotwise.formulation.claims import Claims, state_claims
from lotwise.formulation.columns import Columns
from lotwise.formulation.limits import Limits, state_limits
from lotwise.formulation.lots import Lots
from lotwise.formulation.plant import Plant, arrange


@dataclass(frozen=True)
class Instance:
    options: Options
    plant: Plant
    claims: Claims
    catalogue: Catalogue
    limits: Limits
    grace: Floats  # by cell: time beyond the available that bounds and MIPs allow. See `tolerance`.

    def trace(self, pattern: Ints, like: Columns | None = None) -> Columns:
        """The true columns of a pattern for each cell."""
        return trace(self.plant, self.catalogue, pattern, like)

    def time_for_lots(self, columns: Columns) -> Floats:
        return columns.available_time + self.grace[columns.cell]

    def uses(self, columns: Columns) -> sparse.csr_array:
        """By limit and column."""
        return self.limits.uses(columns.cell, self.catalogue.patterns.use[columns.pattern])

    def used(self, columns: Columns) -> Floats:
        """By limit, what these columns use together."""
        return np.asarray(self.uses(columns).sum(axis=1)) if self.limits.rows else np.zeros(0)

    def beyond_limits(self, used: Floats, tolerance: float = TOLERANCE) -> Flags:
        return used > self.limits.most + tolerance * np.abs(self.limits.most)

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


def formulate(
    problem: Problem, imposed: Imposed | None = None, stop: Callable[[], bool] = lambda: False
) -> Instance:
    """Raises `Stopped` if `stop` turns true while the patterns are computed."""
    plant, limits = arrange(problem), state_limits(problem)
    catalogue = build_catalogue(problem, plant, limits, imposed or {}, stop)
    options, grace = _plain(problem.options), np.zeros(plant.cells)
    return Instance(options, plant, state_claims(plant), catalogue, limits, grace)


def _plain(options: Options) -> Options:
    """A caller's subclass or kind of number could not be sent to another process."""
    limit, gap = float(options.time_limit), float(options.gap)
    return replace(
        Options(**{name: getattr(options, name) for name in vars(Options())}),
        time_limit=limit,
        gap=gap,
        seed=int(options.seed),
    )
