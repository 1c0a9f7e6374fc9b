"""The exact bound at given multipliers, and what each pattern would take off it."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy import sparse

from lotwise.bound.arcs import ArcFinder
from lotwise.bound.convex import ConvexSearch
from lotwise.bound.multipliers import Multipliers
from lotwise.data.arrays import Flags, Floats, Ints, highest
from lotwise.formulation.instance import Instance
from lotwise.formulation.scope import Scope
from lotwise.formulation.sources import LEAST_YIELD

_STEPS = 40
_LEADERS_FIRST = 6
_BLOCK = 1 << 21


@dataclass(frozen=True)
class Priced:
    """No plan from the columns earns more than `bound`, nor one with an entry bound − its reduced_cost."""

    bound: float
    reduced_cost: Floats  # by entry of the columns
    time_multiplier: Floats  # by entry


def price_columns(
    instance: Instance,
    scope: Scope,
    multipliers: Multipliers,
    margin: float,
    stop: Callable[[], bool],
) -> Priced | None:
    """None if stopped. Less care goes to patterns whose reduced_cost is already above `margin`."""
    plant, lots, columns = instance.plant, instance.plant.lots, scope.columns
    earnings, time_multiplier = np.empty((2, len(columns)))
    open_lots = np.flatnonzero(scope.allowed)
    by_cell = open_lots[np.argsort(lots.cell[open_lots], kind="stable")]
    lot_edges = np.searchsorted(lots.cell[by_cell], np.arange(plant.cells + 1))
    entry_edges = np.searchsorted(columns.cell, np.arange(plant.cells + 1))
    finder = ArcFinder(instance.claims, multipliers.claim)
    for cell in range(plant.cells):
        lot = by_cell[lot_edges[cell] : lot_edges[cell + 1]]
        pricer = _CellPricer(instance, multipliers, finder, lot, scope.forced[lot])
        size = 1 + _BLOCK // (1 + pricer.arc_count)
        for start in range(entry_edges[cell], entry_edges[cell + 1], size):
            if stop():
                return None
            block = slice(start, min(start + size, entry_edges[cell + 1]))
            found = pricer.least_earnings(columns.pattern[block], multipliers.time[cell], margin)
            earnings[block], time_multiplier[block] = found
    best = highest(columns.cell, earnings, plant.cells)
    bound = float(best.sum()) + _outside_cells(instance, multipliers, finder)
    return Priced(bound, best[columns.cell] - earnings, time_multiplier)


def _outside_cells(instance: Instance, multipliers: Multipliers, finder: ArcFinder) -> float:
    claims, supplies = instance.claims, instance.claims.supplies
    arcs = finder.gainful(supplies.product, supplies.period, multipliers.supply)
    margin = multipliers.claim[arcs.claim] - arcs.lateness - multipliers.supply[arcs.origin]
    from_supplies = multipliers.supply @ supplies.amount + claims.amount[arcs.claim] @ margin
    from_budget = multipliers.budget * instance.plant.pm_budget if multipliers.budget else 0.0
    return float(
        claims.ceiling.sum() - claims.amount @ multipliers.claim + from_supplies + from_budget
    )


class _CellPricer:
    """What one cell can earn. Tables have a row per lot and a column per pattern."""

    def __init__(
        self,
        instance: Instance,
        multipliers: Multipliers,
        finder: ArcFinder,
        lot: Ints,
        forced: Flags,
    ) -> None:
        claims, lots = instance.claims, instance.plant.lots
        self._instance, self._multipliers, self._lot = instance, multipliers, lot[:, None]
        self._forced = forced[:, None]
        arcs = finder.gainful(lots.product[lot], lots.period[lot], self._least_cost(lot))
        self._row, self._worth = arcs.origin, multipliers.claim[arcs.claim] - arcs.lateness
        self._amount = claims.amount[arcs.claim]
        self.arc_count = len(arcs.claim)

    def _least_cost(self, lot: Ints) -> Floats:
        """Of a conforming unit, under any pattern and price of time."""
        plant, multipliers = self._instance.plant, self._multipliers
        cost = plant.surplus_cost[lot] + multipliers.most[lot] - multipliers.least[lot]
        return np.where(plant.nonconforming_cost[lot] < 0, -np.inf, cost)

    def least_earnings(self, pattern: Ints, guess: float, margin: float) -> tuple[Floats, Floats]:
        """Any price of time bounds a pattern's earnings from above: search for the lowest."""
        per_time = self._worth * self._instance.plant.lots.rate[self._lot[self._row, 0]]
        step = 0.02 * guess + 1e-4 * per_time.max(initial=0.0) or 1.0
        search = ConvexSearch(len(pattern), guess, step)
        live = np.arange(len(pattern))
        for attempt in range(_STEPS):
            search.record(live, *self._earnings(pattern[live], search.trial[live]))
            # The leaders go first. If they keep falling, any pattern may end up on top.
            lead = search.least if attempt < _LEADERS_FIRST else search.least - search.doubt
            contending = search.least >= lead.max() - margin * 0.7**attempt
            live = np.flatnonzero(contending & (search.doubt > 1e-3 * margin))
            if not len(live):
                break
        return search.least, search.best

    def _earnings(self, pattern: Ints, time_multiplier: Floats) -> tuple[Floats, Floats]:
        """Each pattern's earnings when it pays for time instead of keeping to it, and time left."""
        plant, catalogue = self._instance.plant, self._instance.catalogue
        multipliers, lots, lot = self._multipliers, plant.lots, self._lot
        available = catalogue.available_time[pattern]
        spoilt = lots.nonconforming_rate[lot] * catalogue.share[pattern]
        good = np.maximum(1 - spoilt, LEAST_YIELD)
        pace = 1 / (lots.rate[lot] * good)
        unit_cost = plant.surplus_cost[lot] + spoilt / good * plant.nonconforming_cost[lot]
        unit_cost += time_multiplier * pace + multipliers.most[lot] - multipliers.least[lot]
        most = np.minimum(lots.most[lot], (available - lots.setup_time[lot]) * lots.rate[lot])
        fits = (most > 0) & (most >= lots.least[lot] * (1 - 1e-6))
        most = np.maximum(most, lots.least[lot]) * good

        near = np.flatnonzero(self._worth > unit_cost.min(axis=1)[self._row])
        gain = (self._worth[near, None] - unit_cost[self._row[near]]).clip(0)
        edges = np.searchsorted(self._row[near], np.arange(len(lot) + 1))
        amounts = sparse.csr_array(
            (self._amount[near], np.arange(len(near)), edges), (len(lot), len(near))
        )
        surplus = most * (unit_cost < 0)
        net = amounts @ gain - surplus * unit_cost - lots.setup_cost[lot]
        net += multipliers.most[lot] * most - multipliers.least[lot] * lots.least[lot] * good
        net -= time_multiplier * lots.setup_time[lot]
        made = fits & ((net > 0) | self._forced)
        load = (amounts @ (gain > 0) + surplus) * pace + lots.setup_time[lot]
        upkeep = catalogue.cost[pattern] + multipliers.budget * catalogue.pm[pattern]
        earnings = (net * made).sum(axis=0) + time_multiplier * available - upkeep
        return earnings, available - (load * made).sum(axis=0)
