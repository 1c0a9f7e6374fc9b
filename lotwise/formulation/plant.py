"""A problem as arrays. Tables have a column for each period.

A *cell* is one machine in one period, numbered machine · periods + period. A *lot* is one routing
in one period, numbered routing · periods + period.
"""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from lotwise.data.arrays import Flags, Floats, Ints, from_here_on, total
from lotwise.data.problem import PerPeriod, Problem


@dataclass(frozen=True)
class Products:
    demand: Floats  # opening backlog counts as demand of the first period
    price: Floats
    nonconforming_price: Floats
    holding_cost: Floats
    shortage_cost: Floats
    min_stock: Floats
    opening_stock: Floats
    most_supply: Floats  # opening stock, and more than can be made over the horizon
    backorder: Flags
    forbidden: Flags

    @cached_property
    def holding_to_end(self) -> Floats:
        """The cost of holding a unit from each period to the end of the horizon."""
        return from_here_on(np.add, self.holding_cost)

    @cached_property
    def shortage_to_end(self) -> Floats:
        """The cost of a unit of each period's demand that is never met."""
        owed = from_here_on(np.add, self.shortage_cost)
        return np.where(self.backorder[:, None], owed, self.shortage_cost)

    @cached_property
    def sale_gain(self) -> Floats:
        """What selling a unit in each period gains over keeping both it and the shortage."""
        return self.price + self.holding_to_end + self.shortage_to_end

    @cached_property
    def nonconforming_value(self) -> Floats:
        """What a nonconforming unit made in each period earns, if sold when that pays best."""
        gain = self.nonconforming_price + self.holding_to_end
        return from_here_on(np.maximum, gain) - self.holding_to_end

    @cached_property
    def size(self) -> Floats:
        """The amount against which a product's rules are measured: its demand, or its supply.

        Planners enter a vast demand for "all that can be made", which must not set the scale.
        """
        needs = np.maximum(self.demand.sum(axis=1), self.min_stock.max(axis=1))
        both = np.stack([needs, self.most_supply])
        size = np.where(both > 0, both, np.inf).min(axis=0)
        return np.where(size < np.inf, size, 1.0)


@dataclass(frozen=True)
class Lots:
    """What is known of each lot before planning. Flat arrays, by lot number."""

    product: Ints
    period: Ints
    cell: Ints
    rate: Floats
    nonconforming_rate: Floats
    production_cost: Floats
    setup_cost: Floats
    setup_time: Floats
    min_lot: Floats
    max_lot: Floats
    multiple: Floats  # 0: none
    pinned: Floats  # NaN: not pinned

    @cached_property
    def forced(self) -> Flags:
        return self.pinned > 0

    @cached_property
    def least(self) -> Floats:
        """The smallest quantity of a lot that is made."""
        least = np.maximum(self.min_lot, self.multiple)
        return np.where(np.isnan(self.pinned), self.on_multiple(least, np.ceil), self.pinned)

    @cached_property
    def most(self) -> Floats:
        """The largest quantity that the rules allow; 0 if they allow no lot."""
        most = self.on_multiple(self.max_lot, np.floor)
        most = np.where(most < self.least * (1 - 1e-9), 0.0, np.maximum(most, self.least))
        return np.where(np.isnan(self.pinned), most, self.pinned)

    @cached_property
    def least_time(self) -> Floats:
        """What the smallest lot takes, with its setup."""
        return self.least / self.rate + self.setup_time

    @cached_property
    def stepped(self) -> Flags:
        """The lots whose quantity is a whole number of multiples, yet to be chosen."""
        return (self.multiple > 0) & np.isnan(self.pinned)

    def on_multiple(self, quantity: Floats, rounding: np.ufunc) -> Floats:
        """Round each lot's quantity to its multiple, forgiving floating-point error."""
        step = np.where(self.multiple > 0, self.multiple, 1.0)
        steps = quantity / step
        with np.errstate(invalid="ignore"):
            steps = np.where(np.abs(steps - np.rint(steps)) < 1e-7, np.rint(steps), steps)
        return np.where(self.multiple > 0, rounding(steps) * step, quantity)


@dataclass(frozen=True)
class Ids:
    products: tuple[str, ...]
    machines: tuple[str, ...]
    periods: tuple[str, ...]


@dataclass(frozen=True)
class Plant:
    ids: Ids
    periods: int
    products: Products
    lots: Lots
    working_time: Floats  # by cell
    pm_budget: float  # inf: none

    @property
    def cells(self) -> int:
        return len(self.working_time)

    @cached_property
    def usual_demand(self) -> Floats:
        """By product, the size of one period's demand. Always above 0."""
        return self.products.size / self.periods

    @cached_property
    def surplus_cost(self) -> Floats:
        """By lot, the cost of making a conforming unit and holding it to the end."""
        lots = self.lots
        return lots.production_cost + self.products.holding_to_end[lots.product, lots.period]

    @cached_property
    def nonconforming_cost(self) -> Floats:
        """By lot, the cost of making a nonconforming unit, less what it earns."""
        lots = self.lots
        return lots.production_cost - self.products.nonconforming_value[lots.product, lots.period]


def arrange(problem: Problem) -> Plant:
    """Turn a problem into arrays."""
    periods = len(problem.periods)
    times = [problem.working_times(machine) for machine in problem.machines]
    lots, working_time = _lots(problem, periods), _table(times, periods).ravel()
    most_made = total(lots.product, lots.rate * working_time[lots.cell], len(problem.products))
    return Plant(
        ids=Ids(
            products=tuple(product.id for product in problem.products),
            machines=tuple(machine.id for machine in problem.machines),
            periods=tuple(period.id for period in problem.periods),
        ),
        periods=periods,
        products=_products(problem, periods, most_made),
        lots=lots,
        working_time=working_time,
        pm_budget=np.inf if problem.pm_budget is None else float(problem.pm_budget),
    )


def _products(problem: Problem, periods: int, most_made: Floats) -> Products:
    rows = problem.products
    demand = _table([p.demand for p in rows], periods)
    demand[:, 0] += [p.opening_backlog for p in rows]
    opening_stock = np.array([p.opening_stock for p in rows], dtype=np.float64)
    return Products(
        demand=demand,
        price=_table([p.price for p in rows], periods),
        nonconforming_price=_table([p.nonconforming_price for p in rows], periods),
        holding_cost=_table([p.holding_cost for p in rows], periods),
        shortage_cost=_table([p.shortage_cost for p in rows], periods),
        min_stock=_table([p.min_stock for p in rows], periods),
        opening_stock=opening_stock,
        most_supply=opening_stock + most_made,
        backorder=np.array([p.shortage == "backorder" for p in rows]),
        forbidden=np.array([p.shortage == "forbidden" for p in rows]),
    )


def _lots(problem: Problem, periods: int) -> Lots:
    def flat(values: Iterable[PerPeriod]) -> Floats:
        return _table(list(values), periods).ravel()

    rows = problem.routings
    product = {p.id: index for index, p in enumerate(problem.products)}
    machine = {m.id: index for index, m in enumerate(problem.machines)}
    period = np.tile(np.arange(periods), len(rows))
    return Lots(
        product=np.repeat([product[r.product] for r in rows], periods),
        period=period,
        cell=np.repeat([machine[r.machine] for r in rows], periods) * periods + period,
        rate=flat(r.rate for r in rows),
        nonconforming_rate=flat(r.nonconforming_rate for r in rows),
        production_cost=flat(r.production_cost for r in rows),
        setup_cost=flat(r.setup_cost for r in rows),
        setup_time=flat(r.setup_time for r in rows),
        min_lot=flat(r.min_lot or 0.0 for r in rows),
        max_lot=flat(np.inf if r.max_lot is None else r.max_lot for r in rows),
        multiple=flat(r.lot_multiple or 0.0 for r in rows),
        pinned=_pinned_lots(problem).ravel(),
    )


def _pinned_lots(problem: Problem) -> Floats:
    routing = {(r.product, r.machine): index for index, r in enumerate(problem.routings)}
    period = {p.id: index for index, p in enumerate(problem.periods)}
    pinned = np.full((len(routing), len(period)), np.nan)
    for pin in problem.pinned_lots:
        pinned[routing[pin.product, pin.machine], period[pin.period]] = pin.quantity
    return pinned


def _table(rows: Sequence[PerPeriod], periods: int) -> Floats:
    table = np.empty((len(rows), periods))
    for index, row in enumerate(rows):
        table[index] = row
    return table
