"""Selling what a run has made."""

from collections.abc import Iterable, Sequence

import numpy as np

from lotwise.data.arrays import Floats
from lotwise.data.problem import PerPeriod, Problem
from lotwise.data.result import Sale


class Market:
    """The products' terms and the plan's sales, by product and period."""

    def __init__(self, problem: Problem, sales: Sequence[Sale]) -> None:
        rows, shape = problem.products, (len(problem.products), len(problem.periods))

        def table(values: Iterable[PerPeriod | None]) -> Floats:
            filled = np.zeros(shape)
            for index, value in enumerate(values):
                filled[index] = 0.0 if value is None else value
            return filled

        self.opening_stock = np.array([p.opening_stock for p in rows], dtype=np.float64)
        self.nonconforming_price = table(p.nonconforming_price for p in rows)
        self._demand = table(p.demand for p in rows)
        self._demand[:, 0] += [p.opening_backlog for p in rows]
        self._price = table(p.price for p in rows)
        self._holding_cost = table(p.holding_cost for p in rows)
        self._shortage_cost = table(p.shortage_cost for p in rows)
        self._lost = np.array([p.shortage == "lost" for p in rows])
        # `min_stock` is either a rule, and so kept back, or a target that has a price.
        self._targeted = np.flatnonzero([p.min_stock_cost is not None for p in rows])
        self._kept = table(p.min_stock for p in rows)
        self._target = self._kept[self._targeted]
        self._kept[self._targeted] = 0.0
        self._target_cost = table(p.min_stock_cost for p in rows)[self._targeted]
        self._planned_sales = np.reshape([sale.sold for sale in sales], shape).cumsum(axis=1)

    def sell(self, period: int, stock: Floats, owed: Floats, sold: Floats) -> Floats:
        """Bring stock, backlog and sales to date to the period's end. Returns each run's cash."""
        column = np.s_[:, period, None]
        owed += self._demand[column]
        sale = np.minimum(owed, stock - self._kept[column])
        np.minimum(sale, self._planned_sales[column] - sold, out=sale)
        np.maximum(sale, 0.0, out=sale)
        stock -= sale
        owed -= sale
        sold += sale
        below_target = (self._target[column] - stock[self._targeted]).clip(0)
        cash: Floats = (
            self._price[:, period] @ sale
            - self._holding_cost[:, period] @ stock
            - self._shortage_cost[:, period] @ owed
            - self._target_cost[:, period] @ below_target
        )
        owed[self._lost] = 0.0
        return cash


def total_demand(problem: Problem) -> float:
    """Over all products and periods, with the opening backlog."""
    periods = len(problem.periods)
    return float(
        sum(np.broadcast_to(p.demand, periods).sum() + p.opening_backlog for p in problem.products)
    )
