"""A problem as arrays. Tables have a column for each period.

A *cell* is one machine in one period, numbered machine · periods + period. A *lot* is one routing
in one period, numbered routing · periods + period.
"""

from dataclasses import dataclass, fields, replace
from functools import cached_property

import numpy as np

from lotwise.data.arrays import Flags, Floats, Ints, by_period, highest, total
from lotwise.data.offers import levels_of
from lotwise.data.problem import Machine, PmLevel, Problem
from lotwise.formulation.lots import Lots, arrange_lots
from lotwise.formulation.products import Products, arrange_products


@dataclass(frozen=True)
class Ids:
    products: tuple[str, ...]
    machines: tuple[str, ...]
    periods: tuple[str, ...]

    def of_cell(self, cell: int) -> tuple[str, str]:
        machine, period = divmod(cell, len(self.periods))
        return self.machines[machine], self.periods[period]


@dataclass(frozen=True)
class Plant:
    ids: Ids
    periods: int
    products: Products
    lots: Lots
    working_time: Floats  # by cell, on its longest roster
    max_age: Floats  # by cell
    wear: tuple[Machine | None, ...]  # by machine: how it ages, if its wear carries over
    capacity_confidence: float | None

    @property
    def cells(self) -> int:
        return len(self.working_time)

    @cached_property
    def carried(self) -> Flags:
        """By cell, whether its machine's wear carries over."""
        return np.repeat([machine is not None for machine in self.wear], self.periods)

    @cached_property
    def carried_machines(self) -> list[int]:
        return [index for index, machine in enumerate(self.wear) if machine]

    def cells_of(self, machine: int) -> Ints:
        return machine * self.periods + np.arange(self.periods)

    @cached_property
    def usual_demand(self) -> Floats:
        """By product, the size of one period's demand. Always above 0."""
        return self.products.size / self.periods

    @cached_property
    def fills_machine(self) -> Flags:
        """By lot, whether its economic size would take much of its machine's period."""
        lots, usual = self.lots, self.usual_demand[self.lots.product]
        holding = self.products.holding_cost.mean(axis=1)[lots.product]
        half = 0.5 * (self.working_time[lots.cell] - lots.setup_time) * lots.rate
        small = (half < 1.5 * usual) | (holding * half**2 < 2 * lots.setup_cost * usual)
        return np.asarray(small & (half > 0))

    @cached_property
    def may_be_capped(self) -> Flags:
        """By lot, whether a rule or its machine's time may well be what limits its size."""
        return self.fills_machine | (self.lots.most < np.inf)

    @cached_property
    def has_large_lots(self) -> Flags:
        """By product, whether rules or small machines leave it little choice of lot sizes."""
        lots = self.lots
        large = (lots.least > 0.5 * self.usual_demand[lots.product]) & np.isnan(lots.pinned)
        large |= self.fills_machine
        return (
            np.bincount(lots.product[large & (lots.most > 0)], minlength=len(self.usual_demand)) > 0
        )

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

    @cached_property
    def worth_of_share(self) -> Floats:
        """By cell, the most that its lots can lose per unit by which the share falls.

        Usually nothing: a lot shrinks until it yields the same conforming units. But rules may
        keep it from shrinking, or its nonconforming units may sell above cost. It then keeps its
        size, and yields conforming units that may be left over in place of ones that would sell.
        """
        lots = self.lots
        keeps_size = (lots.least > 0) | (self.nonconforming_cost < 0)
        loss = (self.surplus_cost - self.nonconforming_cost).clip(0) * keeps_size
        per_time = lots.rate * lots.nonconforming_rate * loss
        return np.asarray(self.working_time * highest(lots.cell, per_time, self.cells).clip(0))


def arrange(problem: Problem) -> Plant:
    """Turn a problem into arrays."""
    periods = len(problem.periods)
    times = [problem.working_times(machine) for machine in problem.machines]
    lots, working_time = arrange_lots(problem, periods), by_period(times, periods).ravel()
    most_made = total(lots.product, lots.rate * working_time[lots.cell], len(problem.products))
    return Plant(
        ids=Ids(
            products=tuple(product.id for product in problem.products),
            machines=tuple(machine.id for machine in problem.machines),
            periods=tuple(period.id for period in problem.periods),
        ),
        periods=periods,
        products=arrange_products(problem, periods, most_made),
        lots=lots,
        working_time=working_time,
        max_age=by_period(
            [np.inf if m.max_age is None else m.max_age for m in problem.machines], periods
        ).ravel(),
        wear=tuple(_wear(m) if m.wear == "carried" else None for m in problem.machines),
        capacity_confidence=problem.capacity_confidence,
    )


def _wear(machine: Machine) -> Machine:
    """Only what ageing depends on, in the plain classes that can be sent to another process."""
    plain = Machine(**{field.name: getattr(machine, field.name) for field in fields(Machine)})
    levels = tuple(
        PmLevel(**{field.name: getattr(level, field.name) for field in fields(PmLevel)})
        for level in levels_of(machine)
    )
    return replace(plain, pm_levels=levels, working_time=None, rosters=None, max_age=None)
