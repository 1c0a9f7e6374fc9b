"""One block of runs through the whole horizon: machines, lots, then sales, period by period."""

from collections import defaultdict
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache

import numpy as np

from lotwise.data.arrays import Floats
from lotwise.data.offers import offers
from lotwise.data.problem import NO_PM, Machine, Problem, in_period
from lotwise.data.result import Maintenance
from lotwise.studies.evaluate import Pricing
from lotwise.studies.simulation.carried import CarriedCourse
from lotwise.studies.simulation.market import Market
from lotwise.studies.simulation.renewed import RenewedCourse

# The numbers in one table of a block, by product and run. This bounds the memory.
_TABLE_SIZE = 1 << 20
_MOST_RUNS = 1 << 15
_FINISHED = 1 - 1e-6

SUMS = ("finished", "shifted", "time_left", "running_time", "out_of_control", "failures", "shifts")

_Course = CarriedCourse | RenewedCourse


@dataclass(frozen=True)
class Tally:
    """What some runs came to."""

    profit: Floats  # by run
    sold: float
    by_cell: Floats  # sums over the runs, with a column for each of `SUMS`

    def __add__(self, other: "Tally") -> "Tally":
        profit = np.concatenate([self.profit, other.profit])
        return Tally(profit, self.sold + other.sold, self.by_cell + other.by_cell)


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
        self._periods, self._cells = len(problem.periods), len(plan.maintenance)
        self._courses, self._loads = _courses(problem, plan), _loads(problem, plan)
        self._market = Market(problem, plan.sales)
        self._paid_as_planned = plan.breakdown.roster + plan.breakdown.changes

    def block(self, seed: int, number: int, runs: int, stop: Callable[[], bool]) -> Tally | None:
        """Each block has its own random stream, so it matters not who plays it. None if stopped."""
        chance = np.random.default_rng([seed, number])
        profit, sums = np.zeros(runs) - self._paid_as_planned, np.zeros((self._cells, len(SUMS)))
        stock = np.repeat(self._market.opening_stock[:, None], runs, axis=1)
        owed, sold = np.zeros_like(stock), np.zeros_like(stock)
        for period in range(self._periods):
            for cell in range(period, self._cells, self._periods):
                if stop():
                    return None
                profit += self._work(cell, chance, stock, sums[cell])
            profit += self._market.sell(period, stock, owed, sold)
        return Tally(profit, float(sold.sum()), sums)

    def _work(self, cell: int, chance: np.random.Generator, stock: Floats, sums: Floats) -> Floats:
        """Add the cell's good units to the stock and its figures to the sums. Returns its cash."""
        runs, course, load = stock.shape[1], self._courses.get(cell), self._loads.get(cell)
        if course is None:
            sums[0] = 0 if load else runs
            return np.full(runs, -load.setup_cost if load else 0.0)
        happened = course.draw(chance, runs)
        sums[:2] = runs, np.count_nonzero(happened.shifts)
        sums[2:] = [getattr(happened, name).sum() for name in SUMS[2:]]
        if load is None:
            return -happened.cost
        made = ((happened.time_left - load.setup_time) / load.processing_time).clip(0, 1)
        running_time = np.where(happened.running_time > 0, happened.running_time, 1.0)
        made_out_of_control = made * happened.out_of_control / running_time
        sums[0] = np.count_nonzero(made >= _FINISHED)
        stock[load.product] += np.outer(load.quantity, made) - np.outer(
            load.spoilt_out_of_control, made_out_of_control
        )
        price = self._market.nonconforming_price[load.product, cell % self._periods]
        income = (load.spoilt_out_of_control @ price) * made_out_of_control
        return np.asarray(income - load.production_cost * made - load.setup_cost - happened.cost)


def runs_per_block(problem: Problem) -> int:
    return min(_MOST_RUNS, _TABLE_SIZE // len(problem.products))


def _courses(problem: Problem, plan: Pricing) -> dict[int, _Course]:
    """By cell, but for renewed machines that are off."""

    @cache
    def renewed(machine: int, time: float, levels: tuple[str, ...]) -> RenewedCourse:
        return RenewedCourse(problem.machines[machine], time, levels)

    courses: dict[int, _Course] = {}
    rows = enumerate(plan.maintenance)
    for index, machine in enumerate(problem.machines):
        age = machine.opening_age or 0.0
        for period, (cell, row) in zip(range(len(problem.periods)), rows, strict=False):
            time = _working_time(problem, machine, period, row)
            if machine.wear == "carried":
                courses[cell] = course = CarriedCourse(machine, time, row.levels or [NO_PM], age)
                age = course.closing_age
            elif time > 0:
                courses[cell] = renewed(index, time, row.levels)
    return courses


def _working_time(problem: Problem, machine: Machine, period: int, row: Maintenance) -> float:
    times = {offer.roster: offer.working_time for offer in offers(problem, machine, period)}
    return 0.0 if row.idle else times.get(row.roster, 0.0)


def _loads(problem: Problem, plan: Pricing) -> dict[int, _Load]:
    """By cell, for those that have lots."""
    cell_of = {(row.machine, row.period): cell for cell, row in enumerate(plan.maintenance)}
    product_of = {product.id: index for index, product in enumerate(problem.products)}
    routings = {(routing.product, routing.machine): routing for routing in problem.routings}
    started = {(pin.product, pin.machine, pin.period) for pin in problem.pinned_lots if pin.started}
    rows: defaultdict[int, list[tuple[float, ...]]] = defaultdict(list)
    for lot in plan.lots:
        cell, routing = cell_of[lot.machine, lot.period], routings[lot.product, lot.machine]
        period = cell % len(problem.periods)
        needs_setup = (lot.product, lot.machine, lot.period) not in started
        rows[cell].append(
            (
                product_of[lot.product],
                lot.quantity,
                routing.nonconforming_rate,
                in_period(routing.production_cost, period),
                in_period(routing.setup_cost, period) * needs_setup,
                lot.quantity / routing.rate,
                routing.setup_time * needs_setup,
            )
        )
    return {cell: _Load(lots) for cell, lots in rows.items()}
