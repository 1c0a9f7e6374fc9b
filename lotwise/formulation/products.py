"""The products as arrays: a row for each, and a column for each period."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from lotwise.data.arrays import Flags, Floats, by_period, from_here_on
from lotwise.data.problem import Problem


@dataclass(frozen=True)
class Products:
    demand: Floats  # opening backlog counts as demand of the first period
    price: Floats
    nonconforming_price: Floats
    holding_cost: Floats
    shortage_cost: Floats
    min_stock: Floats  # where it is a rule
    stock_target: Floats  # where it is a target
    target_cost: Floats  # per unit below the target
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

    def below_target(self, stock: Floats) -> Floats:
        """What these stocks cost for being under their targets."""
        return np.asarray((self.stock_target - stock).clip(0) * self.target_cost)

    @cached_property
    def size(self) -> Floats:
        """The amount against which a product's rules are measured: its demand, or its supply.

        Planners enter a vast demand for "all that can be made", which must not set the scale.
        """
        needs = np.maximum(
            self.demand.sum(axis=1), (self.min_stock + self.stock_target).max(axis=1)
        )
        both = np.stack([needs, self.most_supply])
        size = np.where(both > 0, both, np.inf).min(axis=0)
        return np.where(size < np.inf, size, 1.0)


def arrange_products(problem: Problem, periods: int, most_made: Floats) -> Products:
    rows = problem.products
    demand = by_period([p.demand for p in rows], periods)
    demand[:, 0] += [p.opening_backlog for p in rows]
    opening_stock = np.array([p.opening_stock for p in rows], dtype=np.float64)
    min_stock = by_period([p.min_stock for p in rows], periods)
    costs = [p.min_stock_cost for p in rows]
    is_target = np.array([[cost is not None] for cost in costs])
    target_cost = by_period([0.0 if cost is None else cost for cost in costs], periods)
    return Products(
        demand=demand,
        price=by_period([p.price for p in rows], periods),
        nonconforming_price=by_period([p.nonconforming_price for p in rows], periods),
        holding_cost=by_period([p.holding_cost for p in rows], periods),
        shortage_cost=by_period([p.shortage_cost for p in rows], periods),
        min_stock=min_stock * ~is_target,
        stock_target=min_stock * (target_cost > 0),
        target_cost=target_cost,
        opening_stock=opening_stock,
        most_supply=opening_stock + most_made,
        backorder=np.array([p.shortage == "backorder" for p in rows]),
        forbidden=np.array([p.shortage == "forbidden" for p in rows]),
    )
