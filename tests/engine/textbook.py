"""The plain big-M model with stock balances, on SciPy's HiGHS, apart from the engine.

A carried machine takes one path through the whole tree of the ages that it can reach.
"""

import warnings
from collections import defaultdict
from typing import NamedTuple

import numpy as np
from scipy import optimize, sparse

from tests.engine import wear_by_hand
from tests.engine.wear_by_hand import at


class Answer(NamedTuple):
    profit: float | None
    bound: float | None
    finished: bool
    choices: list[int]  # by machine and period: the position of its pattern
    quantities: list[float]  # by routing and period
    patterns: list[wear_by_hand.Figures]  # by machine and period
    sold: list[tuple[float, float]]  # by product and period: conforming units, and others


def solve_textbook(problem, *, choices=wear_by_hand.choices, **options):
    """`choices` gives the patterns of a machine and period; `options` go to HiGHS."""
    model = _Model(problem, choices)
    rows, columns, values = zip(*model.terms, strict=True)
    matrix = sparse.csr_array((values, (rows, columns)), (len(model.limits), len(model.gain)))
    with warnings.catch_warnings(action="ignore"):  # SciPy warns of options that it passes on
        found = optimize.milp(
            -np.array(model.gain),
            integrality=model.integer,
            bounds=optimize.Bounds(*np.transpose(model.bounds)),
            constraints=optimize.LinearConstraint(matrix, *np.transpose(model.limits)),
            options={"mip_rel_gap": 0, **options},
        )
    bound = found.get("mip_dual_bound")
    bound, finished = None if bound is None else -bound, found.status in (0, 2)
    if found.x is None:
        return Answer(None, bound, finished, [], [], [], [])
    return Answer(-found.fun, bound, finished, *model.decisions(found.x))


class _Model:
    def __init__(self, problem, choices):
        self.problem, self.periods = problem, [period.id for period in problem.periods]
        self.gain, self.bounds, self.integer, self.terms, self.limits = [], [], [], [], []
        self.pins = {(p.product, p.machine, p.period): p for p in problem.pinned_lots}
        self.before, self.lots_before = {}, set()
        if plan := problem.previous_plan:
            self.before = {(row.machine, row.period): row.levels for row in plan.maintenance}
            self.lots_before = {(x.product, x.machine, x.period) for x in plan.lots if x.quantity}
        self.good, self.bad = defaultdict(list), defaultdict(list)
        self.arcs = {}  # by machine and period: each pattern, with the variable that chooses it
        self.lots, self.sales = {}, []
        for machine in problem.machines:
            self.add_machine(machine, choices)
        for product in problem.products:
            self.add_product(product)
        self.add_pm_rules()

    def decisions(self, values):
        periods = range(len(self.periods))
        lots = [self.lots[routing, t] for routing in self.problem.routings for t in periods]
        quantities = [max(values[lot], 0) * round(values[setup]) for lot, setup in lots]
        cells = self.arcs.values()
        choices = [values[[z for z, _ in arcs]].argmax() for arcs in cells]
        patterns = [arcs[choice][1] for arcs, choice in zip(cells, choices, strict=True)]
        return choices, quantities, patterns, values[self.sales].clip(0).tolist()

    def variable(self, gain=0.0, low=0.0, high=np.inf, integer=False):
        self.gain.append(gain)
        self.bounds.append((low, high))
        self.integer.append(integer)
        return len(self.gain) - 1

    def row(self, terms, low=-np.inf, high=np.inf):
        self.terms += [(len(self.limits), variable, factor) for variable, factor in terms]
        self.limits.append((low, high))

    def add_machine(self, machine, choices):
        reaching = {machine.opening_age or 0.0: []}  # by age, the arcs that end at it
        for t in range(len(self.periods)):
            arcs = self.add_cell(machine, t, choices(self.problem, machine, t, list(reaching)))
            if t and machine.wear == "carried":
                for age, entering in reaching.items():
                    self.row([*entering, *[(z, -1) for z, p in arcs if p.opening_age == age]], 0, 0)
            reaching = defaultdict(list)
            for z, pattern in arcs:
                reaching[pattern.closing_age].append((z, 1))

    def add_cell(self, machine, t, patterns):
        arcs = self.arcs[machine.id, t] = []
        for pattern in patterns:
            changed = pattern.levels != self.before.get(
                (machine.id, self.periods[t]), pattern.levels
            )
            cost = pattern.cost + pattern.roster_cost + changed * self.problem.pm_change_cost
            arcs.append((self.variable(-cost, high=1, integer=True), pattern))
        self.row([(z, 1) for z, _ in arcs], 1, 1)
        time = [(z, -p.available_time) for z, p in arcs]
        for routing in self.problem.routings:
            if routing.machine == machine.id:
                most = routing.rate * max((p.available_time for p in patterns), default=0)
                time += self.add_lot(routing, t, most)
                self.add_yield(routing, t, arcs)
        self.row(time, high=0)
        return arcs

    def add_lot(self, routing, t, most):
        """Returns the terms of the time that it takes."""
        place = routing.product, routing.machine, self.periods[t]
        pin = self.pins.get(place)
        started = pin is not None and pin.started
        changed = place[1:] in self.before and place not in self.lots_before
        cost = (
            0 if started else at(routing.setup_cost, t)
        ) + changed * self.problem.lot_change_cost
        lot = self.variable(-at(routing.production_cost, t))
        setup = self.variable(-cost, high=1, integer=True)
        self.lots[routing, t] = lot, setup
        self.row([(lot, 1), (setup, -min(most, routing.max_lot or most))], high=0)
        if pin is not None:
            self.row([(lot, 1)], pin.quantity, np.inf if started else pin.quantity)
        if started:
            return [(lot, 1 / routing.rate)]
        self.row([(lot, 1), (setup, -(routing.min_lot or 0))], low=0)
        if routing.lot_multiple:
            self.row([(lot, 1), (self.variable(integer=True), -routing.lot_multiple)], 0, 0)
        return [(lot, 1 / routing.rate), (setup, routing.setup_time)]

    def add_yield(self, routing, t, arcs):
        parts = [(self.lots[routing, t][0], -1)]
        for chosen, pattern in arcs:
            part, spoilt = self.variable(), routing.nonconforming_rate * pattern.share
            self.row([(part, 1), (chosen, -routing.rate * pattern.available_time)], high=0)
            self.good[routing.product, t].append((part, 1 - spoilt))
            self.bad[routing.product, t].append((part, spoilt))
            parts.append((part, 1))
        self.row(parts, 0, 0)

    def add_pm_rules(self):
        problem = self.problem
        if problem.pm_budget is not None:
            spend = [(z, p.pm) for arcs in self.arcs.values() for z, p in arcs]
            self.row(spend, high=problem.pm_budget)
        for t, period in enumerate(problem.periods):
            if period.crew_time is not None:
                crew = [(z, p.crew_time) for m in problem.machines for z, p in self.arcs[m.id, t]]
                self.row(crew, high=period.crew_time)
        for rule in problem.required_pm:
            first = self.periods.index(rule.earliest or self.periods[0])
            last = self.periods.index(rule.latest or self.periods[-1])
            arcs = [arc for t in range(first, last + 1) for arc in self.arcs[rule.machine, t]]
            self.row([(z, 1) for z, p in arcs if set(p.levels) & set(rule.any_of)], low=1)

    def add_product(self, product):
        def given(amount):
            return self.variable(low=amount, high=amount)

        stock, nonconforming, owed = (
            given(product.opening_stock),
            given(0),
            given(product.opening_backlog),
        )
        last = len(self.periods) - 1
        for t in range(last + 1):
            holding, demand = -at(product.holding_cost, t), at(product.demand, t)
            sold, kept = self.variable(at(product.price, t)), self.variable(holding)
            self.row([(stock, 1), *self.good[product.id, t], (sold, -1), (kept, -1)], 0, 0)
            target = product.min_stock_cost is not None
            below = self.variable(-at(product.min_stock_cost, t)) if target else given(0)
            self.row([(kept, 1), (below, 1)], low=at(product.min_stock, t))
            dumped = self.variable(at(product.nonconforming_price, t))
            left = self.variable(holding, high=0 if t == last else np.inf)
            self.row([(nonconforming, 1), *self.bad[product.id, t], (dumped, -1), (left, -1)], 0, 0)
            limit = 0 if product.shortage == "forbidden" else np.inf
            unmet = self.variable(-at(product.shortage_cost, t), high=limit)
            self.row([(sold, 1), (unmet, 1), (owed, -1)], demand, demand)
            self.sales.append((sold, dumped))
            stock, nonconforming = kept, left
            owed = unmet if product.shortage == "backorder" else given(0)
