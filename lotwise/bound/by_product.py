"""A tighter bound where lots are large, which lets each product keep its lot rules exactly.

A product may choose its own column in each cell, and pays a *rent* for it: what its lot earned
there in the bound by cell, and a part of what the column takes off that bound. The rents make up
the cells' earnings, so the products' optima complete a true bound. Each is at most the product's
part in the bound by cell, which stands in for a product that there is no time for.

Products would rather not agree on their cells' yields. So further passes move rent between them,
by subgradient steps, from those that ask for little wear to those that ask for much, or back.
"""

from collections.abc import Callable

import numpy as np

from lotwise.bound.arcs import WindowFinder
from lotwise.bound.cells import CellPricer
from lotwise.bound.lot_rules import Choice, ProductBound
from lotwise.bound.pricing import Priced, products_parts
from lotwise.bound.smoothing import Relaxed
from lotwise.data.arrays import Flags, Floats, Ints, highest, ranges, total
from lotwise.formulation.instance import Instance
from lotwise.formulation.paths import Network
from lotwise.formulation.sources import cost_per_unit, largest_lots
from lotwise.formulation.supply import Rewards

_POINTS_PER_PERIOD = 64
_FINER = 8  # where no yield is in doubt, and the grid is all that blurs a lot's size
_MOST_POINTS = 1 << 14
_MOST_ENTRIES = 30_000_000  # of one product's tables
_MOST_PASSES = 25


def bound_by_product(
    instance: Instance, priced: Priced, relaxed: Relaxed, enough: float, stop: Callable[[], bool]
) -> float:
    """`priced` is at the multipliers of `relaxed`. It ends when passes gain less than `enough`."""
    if not np.isfinite(priced.bound):
        return priced.bound
    products = _Products(instance, priced, relaxed)
    bounds = [priced.bound - products.first_pass(stop)]
    while len(bounds) < _MOST_PASSES and products.can_trade and not stop():
        if len(bounds) > 3 and min(bounds[:-3]) - min(bounds) < enough:
            break
        bounds.append(priced.bound - products.next_pass(3 / (1 + len(bounds) / 5), stop))
    return min(bounds) + instance.claims.rounding_error


class _Products:
    def __init__(self, instance: Instance, priced: Priced, relaxed: Relaxed) -> None:
        plant, lots = instance.plant, instance.plant.lots
        self._instance, self._priced, self._multipliers = instance, priced, relaxed.multipliers
        self._finder = WindowFinder(instance.claims, relaxed.multipliers.claim)
        self._part = products_parts(instance, relaxed.multipliers, self._finder)
        self._edges = np.searchsorted(priced.columns.cell, np.arange(plant.cells + 1))
        self._loss = Network(priced.columns.cell, priced.paths).shared_losses(priced.earnings)
        self._points = min(_POINTS_PER_PERIOD * plant.periods, _MOST_POINTS)
        if len(priced.columns) == plant.cells:
            self._points = min(_FINER * self._points, _MOST_POINTS)
        self._own = self._suitable()
        self._likelihood = (relaxed.setup + 0.3) * (lots.most > 0)
        self._weigh(self._own.astype(np.float64))
        self._per_share, self._share = np.zeros(
            (2, len(lots.cell))
        )  # by lot: a rent, and its choice

    @property
    def can_trade(self) -> bool:
        return self._own.sum() > 1 and len(self._priced.columns) > self._instance.plant.cells

    def first_pass(self, stop: Callable[[], bool]) -> float:
        """By how much the bound falls. Only the products that lower it much take part further."""
        saving, products = np.zeros(len(self._own)), np.flatnonzero(self._own)
        for product in products[np.argsort(-self._instance.claims.ceiling[products])].tolist():
            if stop():
                break
            saving[product] = self._saving(product)
        saving = saving.clip(0)
        self._own = saving > 0.05 * saving.mean()
        self._weigh(self._own * saving**0.5)
        return float(saving.sum())

    def next_pass(self, step: float, stop: Callable[[], bool]) -> float:
        plant, lots = self._instance.plant, self._instance.plant.lots
        size = np.maximum(lots.least, plant.usual_demand[lots.product])
        stake = lots.nonconforming_rate * lots.production_cost * size
        stake *= self._own[lots.product] & (lots.most > 0)
        in_cell = total(lots.cell, stake, plant.cells)
        mean = total(lots.cell, stake * self._share, plant.cells) / np.where(
            in_cell > 0, in_cell, 1
        )
        # In each cell, the changes add up to nothing.
        self._per_share += step * stake * (self._share - mean[lots.cell])
        saving = 0.0
        for product in np.flatnonzero(self._own).tolist():
            if stop():
                return -np.inf
            saving += self._saving(product)
        return saving

    def _weigh(self, stake: Floats) -> None:
        """Share out each column's loss among its cell's lots, by their products' stakes."""
        lots = self._instance.plant.lots
        weight = self._likelihood * stake[lots.product]
        in_cell = total(lots.cell, weight, self._instance.plant.cells)[lots.cell]
        self._weight = weight / np.where(in_cell > 0, in_cell, 1.0)

    def _suitable(self) -> Flags:
        """The products with large lots, whose tables fit in memory, and whose surplus costs."""
        plant, lots = self._instance.plant, self._instance.plant.lots
        count = len(plant.usual_demand)
        entries = total(lots.product, np.diff(self._edges)[lots.cell] + self._points / 2, count)
        pays = highest(lots.product, -plant.nonconforming_cost, count) > 0
        routed = total(lots.product, lots.most.clip(max=1), count) > 0
        return np.asarray(plant.has_large_lots & routed & (entries < _MOST_ENTRIES) & ~pays)

    def _saving(self, product: int) -> float:
        plant, lots = self._instance.plant, self._instance.plant.lots
        lot = np.flatnonzero((lots.product == product) & (lots.most > 0))
        lot = lot[np.argsort(lots.cell[lot])]
        choices, rewards = self._choices(lot), Rewards(self._instance, product)
        cheapest = np.array([choice.unit_cost[choice.rent.argmin()] for choice in choices])
        tilt = -highest(lots.period[lot], -cheapest, plant.periods)
        tilt = np.where(tilt < np.inf, tilt, np.median(cheapest)).clip(0)
        solved = ProductBound(rewards, choices, tilt, self._points)
        self._share[lot] = self._priced.columns.share[
            self._edges[lots.cell[lot]] + solved.columns()
        ]
        return float(self._part[product]) - solved.bound

    def _choices(self, own: Ints) -> list[Choice]:
        instance, plant, lots = self._instance, self._instance.plant, self._instance.plant.lots
        cells = lots.cell[own]
        index, column = ranges(self._edges[cells], self._edges[cells + 1])
        lot, columns = own[index], self._priced.columns.take(column)
        per_time = self._priced.time_multiplier[column]
        pricer = CellPricer(
            instance, self._multipliers, self._finder, cells, own[:, None], lots.forced
        )
        rent = pricer.lot_earnings(columns, per_time)[:, 0] + self._weight[lot] * self._loss[column]
        good = lots.good(lot, columns.share)
        most, fits = largest_lots(lots, lot, instance.time_for_lots(columns))
        tables = [
            rent + self._per_share[lot] * columns.share,
            np.where(fits, lots.setup_cost[lot] + per_time * lots.setup_time[lot], np.inf),
            (cost_per_unit(plant, lot, columns.share) + per_time / lots.rate[lot]) / good,
            lots.least[lot] * good,
            most * good,
            lots.multiple[lot] * good,
        ]
        stepped = lots.stepped & (lots.multiple > 0.1 * plant.usual_demand[lots.product])
        parts = np.split(np.stack(tables), np.flatnonzero(np.diff(index)) + 1, axis=1)
        return [
            self._choice(each, part, stepped[each]) for each, part in zip(own, parts, strict=True)
        ]

    def _choice(self, lot: int, tables: Floats, stepped: bool) -> Choice:
        lots, (rent, setup_cost, unit_cost, least, most, step) = self._instance.plant.lots, tables
        period, forced = int(lots.period[lot]), bool(lots.forced[lot])
        step, refund = step if stepped else None, self._refund(lot)
        return Choice(period, rent, setup_cost, unit_cost, least, most, step, forced, refund)

    def _refund(self, lot: int) -> float:
        """Merged ages have their best yield, which a lot that cannot shrink may not want.

        Being free to scrap conforming units gives it all that an older age could.
        """
        plant, catalogue = self._instance.plant, self._instance.catalogue
        cell = plant.lots.cell[lot]
        if catalogue.youngest[cell] == catalogue.oldest[cell] or not plant.lots.least[lot]:
            return 0.0
        return max(0.0, float(plant.surplus_cost[lot] - plant.nonconforming_cost[lot]))
