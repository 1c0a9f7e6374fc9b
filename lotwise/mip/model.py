"""The MIP: a column for each cell (`upkeep`), lots on its `lines`, and their `flows` to claims.

Time is measured in working times and units in a period's usual demand, and the solver process
scales money. So any units give the solver the same numbers.
"""

from collections.abc import Collection

import numpy as np

from lotwise.data.arrays import Floats, Ints, total
from lotwise.formulation.instance import Instance
from lotwise.formulation.plan import load
from lotwise.formulation.scope import Scope
from lotwise.formulation.sources import cost_per_unit, find_sources
from lotwise.mip.flows import Origins, add_flows
from lotwise.mip.linear import Builder, Program
from lotwise.mip.lines import Lines, line_counts
from lotwise.mip.upkeep import Upkeep


def variable_count(instance: Instance, scope: Scope) -> float:
    """About how many variables the model has, without building it."""
    lots, claims = instance.plant.lots, instance.claims
    claimed = np.bincount(claims.product, minlength=len(scope.products))
    arcs = np.minimum(claims.reach_ahead + claims.reach_back + 1, claimed)
    lines = line_counts(scope)[lots.cell]
    return float((scope.allowed * lines) @ (arcs[lots.product] + 3)) + len(scope.paths) / 2


class PlantModel:
    def __init__(self, instance: Instance, scope: Scope, relaxed: Collection[str] = ()) -> None:
        plant, lots = instance.plant, instance.plant.lots
        self.instance, self.scope, self.builder = instance, scope, Builder()
        self._lots = np.flatnonzero(scope.allowed & scope.products[lots.product])
        self.upkeep = Upkeep(self.builder, instance, scope.columns, scope.paths, relaxed)
        self._lines = Lines(self.builder, scope, self.upkeep)
        self.sources = find_sources(instance, self._lines.columns, self._lots)
        self.lot_unit = plant.usual_demand[lots.product[self.sources.lot]]
        self._single, self.chosen = self._lines.single, self._lines.chosen
        time = plant.working_time[self._lines.columns.cell]
        self._span = np.where(time > 0, time, 1.0)
        self._settled = scope.forced[self.sources.lot] & self._single[self.sources.column]
        self.setup = self._choose_setups()
        self.quantity = self._size_lots()
        self._keep_multiples()
        self._keep_time()
        self.unmet = add_flows(self.builder, instance, scope, self._origins())

    def program(self) -> Program:
        return self.builder.finish()

    def quantities(self, values: Floats) -> Floats:
        """By lot, in a solution."""
        lots = self.instance.plant.lots
        made = values[self.quantity] * self.lot_unit * (values[self.setup] > 0.5)
        made[(values[self.quantity] < 1e-9) & (lots.least[self.sources.lot] == 0)] = 0
        quantity = total(self.sources.lot, made, len(lots.cell))
        sized = np.clip(lots.on_multiple(quantity, np.rint), lots.least, lots.most)
        return np.asarray(np.where(quantity > 0, sized, 0.0) + self.scope.others)

    def _choose_setups(self) -> Ints:
        """A binary for each lot, shared out to the column that its cell follows."""
        lots, sources, builder = self.instance.plant.lots, self.sources, self.builder
        forced, shared = self.scope.forced[self._lots], ~self._single[sources.column]
        made = builder.variables(
            len(self._lots),
            cost=lots.setup_cost[self._lots],
            lower=forced,
            upper=1,
            integer=~forced,
            priority=2,
        )
        position = np.searchsorted(self._lots, sources.lot)
        setup = made[position]
        setup[shared] = builder.variables(int(shared.sum()))
        builder.at_most(setup[shared], self.chosen[sources.column[shared]])
        # A lot that fits under no column gets a row too, which forbids it.
        split = np.ones(len(made), dtype=bool)
        split[position[~shared]] = False
        rows = builder.rows(int(split.sum()), lower=0, upper=0)
        builder.add(rows, made[split], -1)
        builder.add(rows[np.cumsum(split)[position[shared]] - 1], setup[shared])
        return setup

    def _size_lots(self) -> Ints:
        plant, claims, lots = self.instance.plant, self.instance.claims, self.instance.plant.lots
        sources, lot, settled = self.sources, self.sources.lot, self._settled
        claimed = total(claims.product, claims.amount, len(plant.usual_demand))[lots.product[lot]]
        worst = self._lines.highest_share[sources.column]
        useful = np.maximum(claimed / lots.good(lot, worst) + lots.multiple[lot], lots.least[lot])
        pays = np.minimum(sources.cost, cost_per_unit(plant, lot, worst)) < 0
        most = np.where(pays, sources.most, np.minimum(sources.most, useful))
        least, most = lots.least[lot] / self.lot_unit, most / self.lot_unit
        quantity = self.builder.variables(
            len(lot), cost=sources.cost * self.lot_unit, lower=least * settled, upper=most
        )
        self.builder.at_most(quantity[~settled], self.setup[~settled], most[~settled])
        floored = ~settled & (least > 1e-9)
        self.builder.at_most(self.setup[floored], quantity[floored], 1 / least[floored])
        return quantity

    def _keep_multiples(self) -> None:
        lots, lot = self.instance.plant.lots, self.sources.lot
        # A step below the solver's tolerance is left to the rounding afterwards.
        stepped = lots.stepped[lot] & (lots.multiple[lot] > 1e-7 * self.lot_unit)
        which, row = np.unique(lot[stepped], return_inverse=True)
        rows = self.builder.rows(len(which), lower=0, upper=0)
        step = lots.multiple[which] / self.instance.plant.usual_demand[lots.product[which]]
        steps = self.builder.variables(len(which), integer=True)
        self.builder.add(rows, steps, -step)
        self.builder.add(rows[row], self.quantity[stepped])

    def _keep_time(self) -> None:
        """Each line has its own row, with time only if it is chosen."""
        lots = self.instance.plant.lots
        columns, sources, span = self._lines.columns, self.sources, self._span
        taken = load(self.instance, self.scope.others)[columns.cell]
        spare = self.instance.time_for_lots(columns) - taken
        spare = np.where(self._single, spare.clip(0), spare) / span
        rows = self.builder.rows(len(columns), upper=0)
        self.builder.add(rows, self.chosen, -spare)
        self._lines.add_time_lost(rows, span)
        rows, span = rows[sources.column], span[sources.column]
        self.builder.add(rows, self.quantity, self.lot_unit / lots.rate[sources.lot] / span)
        self.builder.add(rows, self.setup, lots.setup_time[sources.lot] / span)

    def _origins(self) -> Origins:
        plant, lot = self.instance.plant, self.sources.lot
        spoilable = plant.lots.nonconforming_rate[lot]
        loss = spoilable * (plant.nonconforming_cost - plant.surplus_cost)[lot] * self.lot_unit
        pace = self.lot_unit / plant.lots.rate[lot]
        source, part, share = self._lines.grade(
            self.sources.column, self.quantity, pace, loss, self._span
        )
        return Origins(
            spoilt=(source, part, plant.lots.spoilt(lot[source], share)),
            lot=self.sources.lot,
            quantity=self.quantity,
            good=self.sources.good,
            setup=self.setup,
            undecided=~self._settled,
        )
