"""What really happens in a week, to a plant of carried machines whose demand is backordered."""

from dataclasses import replace
from typing import cast

import numpy as np

from lotwise import (
    Actuals,
    ActualStock,
    Appendix,
    Demand,
    Machine,
    Maintenance,
    NewPeriod,
    NewValue,
    Problem,
    Result,
)
from lotwise.cycle.horizon import SERIES, rows_by_owner
from lotwise.data.offers import offers
from lotwise.data.problem import NO_PM, in_period
from lotwise.studies.simulation.carried import CarriedCourse

# Each Monday, each of the next four weeks' demands is revised with this chance and this spread.
_REVISED_WEEKS, _CHANCE, _SPREAD = 4, 0.2, 0.15


class _Streams:
    """Shifts and breakdowns draw apart, so that one more shift does not change the breakdowns."""

    def __init__(self, *seed: int) -> None:
        self.standard_exponential = np.random.default_rng([*seed, 0]).standard_exponential
        self.poisson = np.random.default_rng([*seed, 1]).poisson


class ShopFloor:
    def __init__(self, plant: Problem, seed: int) -> None:
        self._plant, self._seed = plant, seed
        self.hours_since_pm: dict[str, float] = {}
        # What repairs, corrections and scrap have cost less than expected. Its mean is 0 under any
        # plan, so taking it out of a profit is a control variate: less noise, and no bias.
        self.luck = 0.0

    def first_problem(self) -> Problem:
        """Without dates, which change nothing here."""
        periods = tuple(replace(period, start=None, end=None) for period in self._plant.periods)
        return replace(self._plant, periods=periods)

    def appendix(self, week: int) -> Appendix:
        """The week that has just ended, as it comes round again."""
        t = week % len(self._plant.periods)
        period = self._plant.periods[t]
        values = [
            NewValue(field=name, value=series[t], product=product, machine=machine, roster=roster)
            for (product, machine, roster), row in rows_by_owner(self._plant).items()
            for name in SERIES[type(row)]
            if isinstance(series := getattr(row, name), tuple) and name != "max_age"
        ]
        new = NewPeriod(id=f"{period.id}+{week}", length=period.length, crew_time=period.crew_time)
        return Appendix(periods=(new,), values=tuple(values))

    def work(self, week: int, problem: Problem, plan: Result) -> tuple[float, Actuals]:
        """The first period's cash, and what it leaves. All that is owed and on hand is sold."""
        first = problem.periods[0].id
        stock = {product.id: product.opening_stock for product in problem.products}
        rows = [row for row in plan.maintenance if row.period == first]
        cash = sum(
            self._run(problem, machine, row, plan, stock, _Streams(self._seed, week, m))
            for m, (machine, row) in enumerate(zip(problem.machines, rows, strict=True))
        )
        counts = []
        for product in problem.products:
            owed = product.opening_backlog + in_period(product.demand, 0)
            sold = min(owed, stock[product.id])
            left, late = stock[product.id] - sold, owed - sold
            cash += sold * in_period(product.price, 0) - left * in_period(product.holding_cost, 0)
            cash -= late * in_period(product.shortage_cost, 0)
            counts.append(ActualStock(id=product.id, stock=left, backlog=late))
        return cash, Actuals(products=tuple(counts), demand=self._revisions(week, problem))

    def _run(
        self,
        problem: Problem,
        machine: Machine,
        row: Maintenance,
        plan: Result,
        stock: dict[str, float],
        chance: _Streams,
    ) -> float:
        """As `simulate` does. Adds the good units to the stock, and returns the cash."""
        time = row.working_time or 0.0
        course = CarriedCourse(machine, time, row.levels, machine.opening_age or 0.0)
        happened = course.draw(cast(np.random.Generator, chance), 1)
        if set(row.levels) != {NO_PM}:
            self.hours_since_pm[machine.id] = 0.0
        if machine.id in self.hours_since_pm:
            self.hours_since_pm[machine.id] += time
        cash = -float(happened.cost[0])
        self.luck += machine.repair_cost * (row.expected_failures - float(happened.failures[0]))
        spared = (row.expected_shifts or 0.0) - float(happened.shifts[0])
        self.luck += (machine.correction_cost or 0.0) * spared
        cash -= sum(way.cost for way in offers(problem, machine, 0) if way.roster == row.roster)
        routings = {each.product: each for each in problem.routings if each.machine == machine.id}
        lots = [
            (routings[lot.product], lot.quantity)
            for lot in plan.lots
            if (lot.machine, lot.period) == (row.machine, row.period)
        ]
        left = float(happened.time_left[0]) - sum(routing.setup_time for routing, _ in lots)
        needed = sum(quantity / routing.rate for routing, quantity in lots)
        price = {product.id: product.nonconforming_price for product in problem.products}
        for routing, quantity in lots:
            made = quantity * min(max(left / needed, 0.0), 1.0)
            share = float(happened.out_of_control[0]) / time
            bad = made * routing.nonconforming_rate * share
            salvage = in_period(price[routing.product], 0)
            saved = quantity * routing.nonconforming_rate * (row.out_of_control_share - share)
            self.luck += saved * (in_period(routing.production_cost, 0) - salvage)
            stock[routing.product] += made - bad
            cash += bad * salvage - in_period(routing.setup_cost, 0)
            cash -= made * in_period(routing.production_cost, 0)
        return cash

    def _revisions(self, week: int, problem: Problem) -> tuple[Demand, ...]:
        chance = np.random.default_rng([self._seed, week, len(problem.machines), 2])
        return tuple(
            Demand(
                product=product.id,
                period=problem.periods[t].id,
                quantity=in_period(product.demand, t)
                * chance.lognormal(-(_SPREAD**2) / 2, _SPREAD),
            )
            for product in problem.products
            for t in range(1, 1 + _REVISED_WEEKS)
            if chance.random() < _CHANCE
        )
