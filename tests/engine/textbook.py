"""The plain big-M model with stock balances, on SciPy's HiGHS, apart from the engine."""

import warnings
from collections import defaultdict
from typing import NamedTuple

import numpy as np
from scipy import optimize, sparse

from tests.engine import wear_by_hand


class Answer(NamedTuple):
    profit: float | None
    bound: float | None
    finished: bool
    choices: list[int]  # by machine and period: the position of its pattern
    quantities: list[float]  # by routing and period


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
        return Answer(None, bound, finished, [], [])
    return Answer(-found.fun, bound, finished, *model.decisions(found.x))


def _at(value, t):
    return value[t] if isinstance(value, tuple) else value


class _Model:
    def __init__(self, problem, choices):
        self.problem = problem
        self.gain, self.bounds, self.integer, self.terms, self.limits = [], [], [], [], []
        self.pins = {(p.product, p.machine, p.period): p.quantity for p in problem.pinned_lots}
        self.good, self.bad, self.spend = defaultdict(list), defaultdict(list), []
        self.chosen, self.lots = [], {}
        for machine in problem.machines:
            for t, time in enumerate(problem.working_times(machine)):
                self.add_machine(machine, t, choices(problem, machine, problem.periods[t], time))
        for product in problem.products:
            self.add_product(product)
        if problem.pm_budget is not None:
            self.row(self.spend, high=problem.pm_budget)

    def decisions(self, values):
        periods = range(len(self.problem.periods))
        lots = [self.lots[routing, t] for routing in self.problem.routings for t in periods]
        quantities = [max(values[lot], 0) * round(values[setup]) for lot, setup in lots]
        return [values[chosen].argmax() for chosen in self.chosen], quantities

    def variable(self, gain=0.0, low=0.0, high=np.inf, integer=False):
        self.gain.append(gain)
        self.bounds.append((low, high))
        self.integer.append(integer)
        return len(self.gain) - 1

    def row(self, terms, low=-np.inf, high=np.inf):
        self.terms += [(len(self.limits), variable, factor) for variable, factor in terms]
        self.limits.append((low, high))

    def add_machine(self, machine, t, patterns):
        chosen = [self.variable(-p.cost, high=1, integer=True) for p in patterns]
        self.chosen.append(chosen)
        self.row([(z, 1) for z in chosen], 1, 1)
        self.spend += [(z, p.pm) for z, p in zip(chosen, patterns, strict=True)]
        time = [(z, -p.available_time) for z, p in zip(chosen, patterns, strict=True)]
        for routing in self.problem.routings:
            if routing.machine == machine.id:
                most = routing.rate * max(p.available_time for p in patterns)
                lot, setup = self.lots[routing, t] = self.add_lot(routing, t, most)
                time += [(lot, 1 / routing.rate), (setup, routing.setup_time)]
                self.add_yield(routing, t, lot, zip(chosen, patterns, strict=True))
        self.row(time, high=0)

    def add_lot(self, routing, t, most):
        lot = self.variable(-_at(routing.production_cost, t))
        setup = self.variable(-_at(routing.setup_cost, t), high=1, integer=True)
        self.row([(lot, 1), (setup, -min(most, routing.max_lot or most))], high=0)
        self.row([(lot, 1), (setup, -(routing.min_lot or 0))], low=0)
        if routing.lot_multiple:
            self.row([(lot, 1), (self.variable(integer=True), -routing.lot_multiple)], 0, 0)
        pin = self.pins.get((routing.product, routing.machine, self.problem.periods[t].id))
        if pin is not None:
            self.row([(lot, 1)], pin, pin)
        return lot, setup

    def add_yield(self, routing, t, lot, patterns):
        parts = [(lot, -1)]
        for chosen, pattern in patterns:
            part, spoilt = self.variable(), routing.nonconforming_rate * pattern.share
            self.row([(part, 1), (chosen, -routing.rate * pattern.available_time)], high=0)
            self.good[routing.product, t].append((part, 1 - spoilt))
            self.bad[routing.product, t].append((part, spoilt))
            parts.append((part, 1))
        self.row(parts, 0, 0)

    def add_product(self, product):
        def given(amount):
            return self.variable(low=amount, high=amount)

        stock, nonconforming, owed = (
            given(product.opening_stock),
            given(0),
            given(product.opening_backlog),
        )
        last = len(self.problem.periods) - 1
        for t in range(last + 1):
            holding, demand = -_at(product.holding_cost, t), _at(product.demand, t)
            sold = self.variable(_at(product.price, t))
            kept = self.variable(holding, low=_at(product.min_stock, t))
            self.row([(stock, 1), *self.good[product.id, t], (sold, -1), (kept, -1)], 0, 0)
            dumped = self.variable(_at(product.nonconforming_price, t))
            left = self.variable(holding, high=0 if t == last else np.inf)
            self.row([(nonconforming, 1), *self.bad[product.id, t], (dumped, -1), (left, -1)], 0, 0)
            limit = 0 if product.shortage == "forbidden" else np.inf
            unmet = self.variable(-_at(product.shortage_cost, t), high=limit)
            self.row([(sold, 1), (unmet, 1), (owed, -1)], demand, demand)
            stock, nonconforming = kept, left
            owed = unmet if product.shortage == "backorder" else given(0)
