"""What one cell earns at given multipliers, under each of its columns."""

import numpy as np
from scipy import sparse

from lotwise.bound.arcs import ArcFinder
from lotwise.bound.convex import ConvexSearch
from lotwise.bound.multipliers import Multipliers
from lotwise.data.arrays import Flags, Floats, Ints
from lotwise.formulation.columns import Columns
from lotwise.formulation.instance import Instance
from lotwise.formulation.sources import cost_per_unit, largest_lots

_STEPS = 40
_LEADERS_FIRST = 6
_FEW_LOTS = 32


class CellPricer:
    """Tables have a row for each of the cell's lots and a column for each of its columns."""

    def __init__(
        self,
        instance: Instance,
        multipliers: Multipliers,
        finder: ArcFinder,
        cell: int,
        lot: Ints,
        forced: Flags,
    ) -> None:
        claims, lots = instance.claims, instance.plant.lots
        self._instance, self._multipliers, self._lot = instance, multipliers, lot[:, None]
        self._cell, self._forced = cell, forced[:, None]
        arcs = finder.gainful(lots.product[lot], lots.period[lot], self._least_cost(lot))
        self._row, self._worth = arcs.origin, multipliers.claim[arcs.claim] - arcs.lateness
        self._amount = claims.amount[arcs.claim]
        self.arc_count = len(arcs.claim)

    def earnings(self, columns: Columns, margin: float) -> tuple[Floats, Floats]:
        """An upper bound for each column, and the multiplier of time that gives it.

        Any multiplier gives one, so this searches for the lowest. Less care goes to a renewed
        cell's columns that are already `margin` behind. A carried cell's may make up for it later.
        """
        guess = self._multipliers.time[self._cell]
        per_time = self._worth * self._instance.plant.lots.rate[self._lot[self._row, 0]]
        step = 0.02 * guess + 1e-4 * per_time.max(initial=0.0) or 1.0
        search, live = ConvexSearch(len(columns), guess, step), np.arange(len(columns))
        upkeep, carried = self._upkeep(columns), self._instance.plant.carried[self._cell]
        time, share = columns.available_time, columns.share
        for attempt in range(_STEPS):
            earned, spare = self._from_lots(time[live], share[live], search.trial[live])
            search.record(live, earned - upkeep[live], spare)
            # The leaders go first. If they keep falling, any column may end up on top.
            lead = search.least if attempt < _LEADERS_FIRST else search.least - search.doubt
            contending = carried | (search.least >= lead.max() - margin * 0.7**attempt)
            live = np.flatnonzero(contending & (search.doubt > 1e-3 * margin))
            if not len(live):
                break
        return search.least, search.best

    def _upkeep(self, columns: Columns) -> Floats:
        limit, measure = self._instance.limits.covering(self._cell)
        use = self._instance.catalogue.patterns.use[columns.pattern[:, None], measure]
        return np.asarray(columns.cost + use @ self._multipliers.limit[limit])

    def _least_cost(self, lot: Ints) -> Floats:
        """Of a conforming unit, under any column and multiplier of time."""
        plant, multipliers = self._instance.plant, self._multipliers
        cost = plant.surplus_cost[lot] + multipliers.most[lot] - multipliers.least[lot]
        return np.where(plant.nonconforming_cost[lot] < 0, -np.inf, cost)

    def _from_lots(self, time: Floats, share: Floats, per_time: Floats) -> tuple[Floats, Floats]:
        """What the lots earn when they pay for time instead of keeping to it, and the time left."""
        plant, multipliers, lot = self._instance.plant, self._multipliers, self._lot
        lots = plant.lots
        good = lots.good(lot, share)
        pace = 1 / (lots.rate[lot] * good)
        unit_cost = cost_per_unit(plant, lot, share) / good
        unit_cost += per_time * pace + multipliers.most[lot] - multipliers.least[lot]
        most, fits = largest_lots(lots, lot, time)
        most *= good

        near = np.flatnonzero(self._worth > unit_cost.min(axis=1)[self._row])
        gain = (self._worth[near, None] - unit_cost[self._row[near]]).clip(0)
        amounts = self._amounts(near)
        surplus = most * (unit_cost < 0)
        net = amounts @ gain - surplus * unit_cost - lots.setup_cost[lot]
        net += multipliers.most[lot] * most - multipliers.least[lot] * lots.least[lot] * good
        net -= per_time * lots.setup_time[lot]
        made = fits & ((net > 0) | self._forced)
        load = (amounts @ (gain > 0) + surplus) * pace + lots.setup_time[lot]
        return (net * made).sum(axis=0) + per_time * time, time - (load * made).sum(axis=0)

    def _amounts(self, arcs: Ints) -> Floats | sparse.csr_array:
        """By lot and arc. Building a sparse table takes longer than multiplying a small one."""
        shape = len(self._lot), len(arcs)
        if shape[0] <= _FEW_LOTS:
            return np.asarray(
                (self._row[arcs] == np.arange(shape[0])[:, None]) * self._amount[arcs]
            )
        edges = np.searchsorted(self._row[arcs], np.arange(shape[0] + 1))
        return sparse.csr_array((self._amount[arcs], np.arange(len(arcs)), edges), shape)
