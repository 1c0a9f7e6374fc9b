"""What a good analyst would build: one facility-location MIP of the whole plant, on HiGHS.

It takes the engine's patterns, with the dominated ones dropped, and its arrays of lots and claims.
The model is its own, and is exact, so with all patterns its bound holds for the problem.

A *run* is a lot under one pattern of its cell. Each pattern has a binary and a capacity row of its
own, which its runs share: so yields follow the pattern with no big M. An *arc* serves a part of a
claim from a nearby lot, and is at most its setup. Claims outside that window are reached through
plain balances of stock and backlog.
"""

import time
import warnings
from dataclasses import dataclass

import numpy as np
from scipy import optimize, sparse

from lotwise.data.arrays import Floats, Ints, from_here_on, join, leaders, ranges, total
from lotwise.formulation.columns import Columns
from lotwise.formulation.instance import Instance
from lotwise.formulation.plan import Plan, appraise
from lotwise.mip.linear import Builder, Program

_POLISH_SECONDS = 10
_PROHIBITIVE = 10  # times a penalty that is already well above what the unit is worth
_TIME_PRICES = (0, 0.1, 0.3, 1)  # as shares of the margin that the machine earns in that time


@dataclass(frozen=True)
class Answer:
    plan: Plan | None
    bound: float | None


def variables_of(instance: Instance, columns: Columns) -> int:
    """About how many the model would have."""
    plant, claims = instance.plant, instance.claims
    runs = np.bincount(columns.cell, minlength=plant.cells)[plant.lots.cell]
    window = (claims.reach_ahead + claims.reach_back + 1).clip(max=plant.periods)
    return int((2 * runs + window[plant.lots.product] + 3).sum())


def shortlist(instance: Instance, columns: Columns) -> Columns:
    """Each cell's cheapest pattern once scrap is counted, at a few prices of the machine's time."""
    plant, lots = instance.plant, instance.plant.lots
    routings = np.bincount(lots.product)[lots.product] / plant.periods
    usual = plant.usual_demand[lots.product] / routings
    scrap = total(
        lots.cell, usual * lots.nonconforming_rate * plant.nonconforming_cost, plant.cells
    )
    margin = (plant.products.price[lots.product, lots.period] - lots.production_cost).clip(0)
    hourly = total(lots.cell, margin * lots.rate, plant.cells)
    hourly /= np.bincount(lots.cell, minlength=plant.cells).clip(1)
    cost = columns.cost + columns.share * scrap[columns.cell]
    aims = [cost - part * hourly[columns.cell] * columns.available_time for part in _TIME_PRICES]
    if instance.limits.rows:
        aims += list(instance.catalogue.patterns.use[columns.pattern].T)
    return columns.take(np.unique([leaders(columns.cell, aim) for aim in aims]))


def solve(instance: Instance, columns: Columns, end: float, *, seed: int, strict: bool) -> Answer:
    """With these columns of renewed machines, until `end` on the monotonic clock.

    Unless `strict`, a required claim may go unmet at a prohibitive cost. HiGHS then finds true
    plans later, but always has some solution, without which SciPy reports no bound.
    """
    model = _Model(instance, columns, strict=strict)
    program = model.builder.finish()
    values, least_cost = _highs(program, end - time.monotonic(), instance.options.gap, seed)
    bound = None if least_cost is None else -least_cost
    if values is None:
        return Answer(None, bound)
    # With whole binaries, no lot hides within the solver's tolerance.
    polished, _ = _highs(program.with_integers_at(values), _POLISH_SECONDS, 0, seed)
    return Answer(model.plan(values if polished is None else polished), bound)


def _highs(
    program: Program, seconds: float, gap: float, seed: int
) -> tuple[Floats | None, float | None]:
    """The best values found, and the bound on their cost."""
    unit = float(np.median(np.abs(program.cost[program.cost != 0]))) / 100
    shape = len(program.row_lower), len(program.cost)
    matrix = sparse.csc_array((program.value, (program.row, program.column)), shape)
    with warnings.catch_warnings(action="ignore"):  # SciPy warns of options that it passes on
        found = optimize.milp(
            program.cost / unit,
            integrality=program.integer,
            bounds=optimize.Bounds(program.lower, program.upper),
            constraints=optimize.LinearConstraint(matrix, program.row_lower, program.row_upper),
            options={
                "time_limit": max(seconds, 0.1),
                "mip_rel_gap": gap,
                "mip_feasibility_tolerance": 1e-7,
                "random_seed": seed,
                "threads": 1,
            },
        )
    bound = found.get("mip_dual_bound")
    return found.x, bound * unit if bound is not None and np.isfinite(bound) else None


class _Model:
    """Amounts count in a period's usual demand of their product, and times in the working time."""

    def __init__(self, instance: Instance, columns: Columns, *, strict: bool) -> None:
        self._instance, self._columns, self.builder = instance, columns, Builder()
        self._plant, self._lots, self._claims = instance.plant, instance.plant.lots, instance.claims
        self._unit = instance.plant.usual_demand
        self.builder.variables(1, cost=-self._claims.ceiling.sum(), lower=1, upper=1)
        self._add_patterns()
        self._add_runs()
        self._add_capacity()
        self._add_multiples()
        self._add_claims(strict=strict)
        self._add_supplies()
        self._add_arcs()

    def plan(self, values: Floats) -> Plan | None:
        lots = self._lots
        made = total(self._lot, values[self._quantity], len(lots.cell)) * self._unit[lots.product]
        made *= (values[self._setup] > 0.5) & (made > 1e-9 * self._unit[lots.product])
        columns = self._columns.take(values[self._chosen] > 0.5)
        plan = appraise(self._instance, columns, lots.on_multiple(made, np.rint))
        return plan if plan and plan.feasible else None

    def _add_patterns(self) -> None:
        instance, model, columns = self._instance, self.builder, self._columns
        self._chosen = model.variables(len(columns), cost=columns.cost, upper=1, integer=True)
        model.add(model.rows(self._plant.cells, lower=1, upper=1)[columns.cell], self._chosen)
        if instance.limits.rows:
            uses, most = instance.uses(columns).tocoo(), instance.limits.most
            size = np.where(most != 0, np.abs(most), 1.0)
            rows = model.rows(len(most), upper=most / size)
            model.add(rows[uses.row], self._chosen[uses.col], uses.data / size[uses.row])

    def _add_runs(self) -> None:
        plant, lots, model, columns = self._plant, self._lots, self.builder, self._columns
        lot, column = join(lots.cell, columns.cell)
        fits = (lots.least_time[lot] <= columns.available_time[column]) & (lots.most[lot] > 0)
        lot, column = self._lot, self._column = lot[fits], column[fits]
        good = self._good = lots.good(lot, columns.share[column])
        unit = self._unit[lots.product[lot]]
        cost = good * plant.surplus_cost[lot] + (1 - good) * plant.nonconforming_cost[lot]
        self._quantity = model.variables(len(lot), cost=cost * unit)
        self._run_setup = model.variables(len(lot), upper=1)
        self._setup = model.variables(
            len(lots.cell), cost=lots.setup_cost, lower=lots.forced, upper=1, integer=True
        )
        one_run = model.rows(len(lots.cell), lower=0, upper=0)
        model.add(one_run[lot], self._run_setup)
        model.add(one_run, self._setup, -1)
        model.at_most(self._run_setup, self._chosen[column])
        model.at_most(self._quantity, self._run_setup, self._largest(cost) / unit)
        ruled = lots.least[lot] > 0
        model.at_most(
            self._run_setup[ruled], self._quantity[ruled], unit[ruled] / lots.least[lot[ruled]]
        )

    def _largest(self, unit_cost: Floats) -> Floats:
        """By run: what its rules and time allow, and no more than is claimed unless that pays."""
        lots, claims, lot = self._lots, self._claims, self._lot
        time = self._columns.available_time[self._column] - lots.setup_time[lot]
        claimed = np.zeros(self._plant.products.demand.shape)
        due = np.where(claims.may_wait, self._plant.periods - 1, claims.period)
        np.add.at(claimed, (claims.product, due), claims.amount)
        wanted = from_here_on(np.add, claimed)[lots.product[lot], lots.period[lot]] / self._good
        useful = np.maximum(wanted + lots.multiple[lot], lots.least[lot])
        allowed = np.minimum(lots.most[lot], time * lots.rate[lot])
        return np.where(unit_cost < 0, allowed, np.minimum(allowed, useful))

    def _add_capacity(self) -> None:
        lots, model, columns, lot = self._lots, self.builder, self._columns, self._lot
        span = np.where(self._plant.working_time > 0, self._plant.working_time, 1.0)
        rows, own = model.rows(len(columns), upper=0), span[lots.cell[lot]]
        per_unit = self._unit[lots.product[lot]] / lots.rate[lot]
        model.add(rows, self._chosen, -columns.available_time / span[columns.cell])
        model.add(rows[self._column], self._quantity, per_unit / own)
        model.add(rows[self._column], self._run_setup, lots.setup_time[lot] / own)

    def _add_multiples(self) -> None:
        lots, model = self._lots, self.builder
        stepped = np.flatnonzero(lots.stepped)
        rows = model.rows(len(stepped), lower=0, upper=0)
        batches = model.variables(len(stepped), integer=True)
        model.add(rows, batches, -lots.multiple[stepped] / self._unit[lots.product[stepped]])
        run, place = join(self._lot, stepped)
        model.add(rows[place], self._quantity[run])

    def _add_claims(self, *, strict: bool) -> None:
        """Each is served by arcs, from stock, late, or not at all."""
        claims, model, count = self._claims, self.builder, len(self._claims.amount)
        self._size = claims.amount / self._unit[claims.product]
        self._served = model.rows(count, lower=1, upper=1)
        cost = claims.penalty * claims.amount * np.where(claims.required, _PROHIBITIVE, 1)
        may_fail = ~(claims.required & strict)
        model.add(self._served[may_fail], model.variables(may_fail.sum(), cost=cost[may_fail]))
        self._stock, self._backlog = self._balances(1), self._balances(-1)
        late = claims.best_sale[claims.product, claims.period] * claims.amount
        for balances, which, cost in (
            (self._stock, np.arange(count), np.zeros(count)),
            (self._backlog, np.flatnonzero(claims.may_wait), late),
        ):
            drawn = model.variables(len(which), cost=cost[which])
            model.add(self._served[which], drawn)
            model.add(balances[claims.product, claims.period][which], drawn, self._size[which])

    def _balances(self, step: int) -> Ints:
        """Rows by product and period. What is left in one goes on to the next, or the previous."""
        model, shape = self.builder, self._plant.products.demand.shape
        rows = model.rows(shape[0] * shape[1], lower=0, upper=0).reshape(shape)
        giving, taking = rows[:, ::step][:, :-1].ravel(), rows[:, ::step][:, 1:].ravel()
        carried = model.variables(len(giving))
        model.add(giving, carried)
        model.add(taking, carried, -1)
        return rows

    def _feed_balances(
        self, rows: Ints, product: Ints, period: Ints, ahead: Ints, back: Ints
    ) -> None:
        """Let the sources of these rows serve claims that are at least so many periods away."""
        model, waits = self.builder, self._plant.products.backorder[product]
        late = -self._claims.best_sale[product, period] * self._unit[product]
        for balances, entry, allowed, cost in (
            (self._stock, period + ahead, period + ahead < self._plant.periods, 0 * late),
            (self._backlog, period - back, (period - back >= 0) & waits, late),
        ):
            fed = model.variables(allowed.sum(), cost=cost[allowed])
            model.add(rows[allowed], fed)
            model.add(balances[product[allowed], entry[allowed]], fed, -1)

    def _add_supplies(self) -> None:
        claims, model = self._claims, self.builder
        supplies, loans, ones = claims.supplies, claims.loans, np.ones_like(claims.supplies.period)
        rows = model.rows(len(ones), upper=supplies.amount / self._unit[supplies.product])
        self._feed_balances(rows, supplies.product, supplies.period, 0 * ones, ones)
        unused = model.variables(len(loans.claim), cost=-loans.cost * claims.amount[loans.claim])
        model.add(rows[loans.supply], unused, self._size[loans.claim])
        model.add(self._served[loans.claim], unused)

    def _add_arcs(self) -> None:
        claims, model, periods = self._claims, self.builder, self._plant.periods
        product, period = self._lots.product, self._lots.period
        ahead, back = claims.reach_ahead[product], claims.reach_back[product]
        rows = model.rows(len(product), upper=0)
        model.add(rows[self._lot], self._quantity, -self._good)
        self._feed_balances(rows, product, period, ahead + 1, back + 1)
        window = np.stack([(period - back).clip(0), (period + ahead + 1).clip(max=periods)])
        places = claims.product * periods + claims.period
        lot, claim = ranges(*np.searchsorted(places, product * periods + window))
        in_time = np.isfinite(claims.lateness(claim, period[lot]))
        lot, claim = lot[in_time], claim[in_time]
        cost = claims.lateness(claim, period[lot]) * claims.amount[claim]
        arcs = model.variables(len(claim), cost=cost)
        model.add(rows[lot], arcs, self._size[claim])
        model.add(self._served[claim], arcs)
        model.at_most(arcs, self._setup[lot])
