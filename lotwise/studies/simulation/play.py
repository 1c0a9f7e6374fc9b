"""One block of runs through the whole horizon: machines, lots, then sales, period by period."""

from collections import defaultdict
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache

import numpy as np

from lotwise.data.arrays import Floats
from lotwise.data.problem import Problem, in_period
from lotwise.formulation.plant import arrange
from lotwise.studies.evaluate import Pricing
from lotwise.studies.simulation.machines import Course

# The numbers in one table of a block, by product and run. This bounds the memory.
_TABLE_SIZE = 1 << 20
_MOST_RUNS = 1 << 15
_FINISHED = 1 - 1e-6

SUMS = ("finished", "time_left", "running_time", "out_of_control", "failures", "shifted")


@dataclass(frozen=True)
class Tally:
    """What some runs came to."""

    profit: Floats  # by run
    sold: float
    sums: Floats  # over the runs; a row for each cell, and a column for each of `SUMS`

    def __add__(self, other: "Tally") -> "Tally":
        profit = np.concatenate([self.profit, other.profit])
        return Tally(profit, self.sold + other.sold, self.sums + other.sums)


class _Load:
    """The lots of one cell. A product has at most one of them."""

    def __init__(self, rows: list[tuple[float, ...]]) -> None:
        product, quantity, spoilt, cost, setup_cost, time, setup_time = np.array(rows).T
        self.product = product.astype(int)
        self.quantity, self.spoilt_out_of_control = quantity, quantity * spoilt
        self.production_cost, self.setup_cost = quantity @ cost, setup_cost.sum()
        self.processing_time, self.setup_time = time.sum(), setup_time.sum()


class Play:
    """A plan, arranged to be played many times."""

    def __init__(self, problem: Problem, plan: Pricing) -> None:
        plant = arrange(problem)
        self._products, self._periods, self._cells = plant.products, plant.periods, plant.cells
        self._courses, self._loads = _courses(problem, plan), _loads(problem, plan)
        sold = np.array([sale.sold for sale in plan.sales]).reshape(plant.products.demand.shape)
        self._planned_sales = sold.cumsum(axis=1)

    def block(self, seed: int, number: int, runs: int, stop: Callable[[], bool]) -> Tally | None:
        """Each block has its own random stream, so it matters not who plays it. None if stopped."""
        chance, products = np.random.default_rng([seed, number]), self._products
        profit, sums = np.zeros(runs), np.zeros((self._cells, len(SUMS)))
        stock = np.repeat(products.opening_stock[:, None], runs, axis=1)
        owed, sold = np.zeros_like(stock), np.zeros_like(stock)
        for period in range(self._periods):
            if stop():
                return None
            for cell in range(period, self._cells, self._periods):
                profit += self._work(cell, chance, stock, sums[cell])
            profit += self._sell(period, stock, owed, sold)
        return Tally(profit, float(sold.sum()), sums)

    def _work(self, cell: int, chance: np.random.Generator, stock: Floats, sums: Floats) -> Floats:
        """Add the cell's good units to the stock and its figures to the sums. Returns its cash."""
        runs, course, load = stock.shape[1], self._courses.get(cell), self._loads.get(cell)
        if course is None:
            sums[0] = 0 if load else runs
            return np.full(runs, -load.setup_cost if load else 0.0)
        happened = course.draw(chance, runs)
        sums[:] = runs, *(getattr(happened, name).sum() for name in SUMS[1:])
        if load is None:
            return -happened.cost
        made = ((happened.time_left - load.setup_time) / load.processing_time).clip(0, 1)
        made_out_of_control = made * happened.out_of_control / happened.running_time
        sums[0] = np.count_nonzero(made >= _FINISHED)
        stock[load.product] += np.outer(load.quantity, made) - np.outer(
            load.spoilt_out_of_control, made_out_of_control
        )
        price = self._products.nonconforming_price[load.product, cell % self._periods]
        income = (load.spoilt_out_of_control @ price) * made_out_of_control
        return np.asarray(income - load.production_cost * made - load.setup_cost - happened.cost)

    def _sell(self, period: int, stock: Floats, owed: Floats, sold: Floats) -> Floats:
        """Bring stock, backlog and sales to date to the period's end. Returns its cash."""
        products, column = self._products, np.s_[:, period, None]
        owed += products.demand[column]
        sale = np.minimum(owed, stock - products.min_stock[column])
        np.minimum(sale, self._planned_sales[column] - sold, out=sale)
        np.maximum(sale, 0.0, out=sale)
        stock -= sale
        owed -= sale
        sold += sale
        cash: Floats = (
            products.price[:, period] @ sale
            - products.holding_cost[:, period] @ stock
            - products.shortage_cost[:, period] @ owed
        )
        owed[~(products.backorder | products.forbidden)] = 0.0
        return cash


def runs_per_block(problem: Problem) -> int:
    return min(_MOST_RUNS, _TABLE_SIZE // len(problem.products))


def _courses(problem: Problem, plan: Pricing) -> dict[int, Course]:
    """By cell, for those that work."""

    @cache
    def course(machine: int, time: float, levels: tuple[str, ...]) -> Course:
        return Course(problem.machines[machine], time, levels)

    times = [time for machine in problem.machines for time in problem.working_times(machine)]
    return {
        cell: course(cell // len(problem.periods), times[cell], row.levels)
        for cell, row in enumerate(plan.maintenance)
        if not row.idle
    }


def _loads(problem: Problem, plan: Pricing) -> dict[int, _Load]:
    """By cell, for those that have lots."""
    cell_of = {(row.machine, row.period): cell for cell, row in enumerate(plan.maintenance)}
    product_of = {product.id: index for index, product in enumerate(problem.products)}
    routings = {(routing.product, routing.machine): routing for routing in problem.routings}
    rows: defaultdict[int, list[tuple[float, ...]]] = defaultdict(list)
    for lot in plan.lots:
        cell, routing = cell_of[lot.machine, lot.period], routings[lot.product, lot.machine]
        period = cell % len(problem.periods)
        rows[cell].append(
            (
                product_of[lot.product],
                lot.quantity,
                routing.nonconforming_rate,
                in_period(routing.production_cost, period),
                in_period(routing.setup_cost, period),
                lot.quantity / routing.rate,
                routing.setup_time,
            )
        )
    return {cell: _Load(lots) for cell, lots in rows.items()}
