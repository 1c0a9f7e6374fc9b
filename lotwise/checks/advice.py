"""Warnings about a problem: what is legal, but probably not meant."""

import math
from collections import defaultdict
from collections.abc import Iterator

import numpy as np

from lotwise.checks.wear_advice import wear_warnings
from lotwise.data.arrays import Floats
from lotwise.data.problem import PerPeriod, Problem, Product, Routing
from lotwise.data.result import Notice


def problem_warnings(problem: Problem) -> tuple[Notice, ...]:
    """Every warning that needs no solve. A row gets each kind once, however many periods."""
    return (
        *_about_products(problem),
        *_about_machines(problem),
        *_about_lot_rules(problem),
        *_about_pins(problem),
        *_about_options(problem),
    )


def _about_products(problem: Problem) -> Iterator[Notice]:
    routings = defaultdict(list)
    for routing in problem.routings:
        routings[routing.product].append(routing)
    for product in problem.products:
        if product.id in routings:
            yield from _price_below_cost(problem, product, routings[product.id])
        else:
            yield from _demand_without_routing(problem, product)
        yield from _target_before_customers(problem, product)


def _demand_without_routing(problem: Problem, product: Product) -> Iterator[Notice]:
    wanted = product.opening_backlog + float(_by_period(problem, product.demand).sum())
    uncovered = wanted - product.opening_stock
    if uncovered > 1e-9 * wanted:
        yield Notice(
            code="demand_without_routing",
            message=f'Product "{product.id}" has demand but no routing, so no machine can make '
            f"it: {uncovered:,.7g} units cannot be met from its opening stock.",
            product=product.id,
            amount=uncovered,
        )


def _price_below_cost(
    problem: Problem, product: Product, routings: list[Routing]
) -> Iterator[Notice]:
    price = _by_period(problem, product.price)
    cost = np.min([_by_period(problem, routing.production_cost) for routing in routings], axis=0)
    losing = np.flatnonzero((price < cost) & (_by_period(problem, product.demand) > 0))
    if losing.size:
        first = int(losing[0])
        period = problem.periods[first].id
        others = f" It is below cost in {losing.size} periods in all." if losing.size > 1 else ""
        yield Notice(
            code="price_below_cost",
            message=f'Product "{product.id}" sells for {price[first]:,.7g} in period "{period}", '
            f"but costs at least {cost[first]:,.7g} to make.{others}",
            product=product.id,
            period=period,
            amount=float(cost[first] - price[first]),
        )


def _target_before_customers(problem: Problem, product: Product) -> Iterator[Notice]:
    """A waiting customer pays later all the same, so a unit goes where it saves the most."""
    if product.min_stock_cost is None or product.shortage != "backorder":
        return
    cost = _by_period(problem, product.min_stock_cost)
    waiting = _by_period(problem, product.shortage_cost) + _by_period(problem, product.holding_cost)
    dearer = np.flatnonzero((cost > waiting) & (_by_period(problem, product.min_stock) > 0))
    if dearer.size:
        first = int(dearer[0])
        yield Notice(
            code="stock_held_back",
            message=f'Product "{product.id}" has a min_stock_cost of {cost[first]:,.7g}, above the '
            f"{waiting[first]:,.7g} of its shortage_cost and holding_cost together. When it runs "
            "short, a plan keeps the stock and lets customers wait. To serve them first, lower "
            "min_stock_cost or raise shortage_cost.",
            product=product.id,
            period=problem.periods[first].id,
            amount=float(cost[first] - waiting[first]),
        )


def _about_machines(problem: Problem) -> Iterator[Notice]:
    used = {routing.machine for routing in problem.routings}
    for machine in problem.machines:
        yield from wear_warnings(problem, machine)
        if machine.id not in used:
            yield Notice(
                code="machine_without_routing",
                message=f'Machine "{machine.id}" has no routing, so it makes nothing.',
                machine=machine.id,
            )
        if machine.pm_levels and machine.slot_counts == (0,):
            yield Notice(
                code="pm_levels_without_slots",
                message=f'Machine "{machine.id}" has pm_levels but no pm_slots, so it is never '
                "inspected or maintained within a period.",
                machine=machine.id,
            )


def _about_lot_rules(problem: Problem) -> Iterator[Notice]:
    for routing in problem.routings:
        if routing.max_lot is None:
            continue
        least = routing.min_lot or 0.0
        if multiple := routing.lot_multiple:
            least = multiple * max(1, math.ceil(least / multiple * (1 - 1e-9)))
        if least > routing.max_lot * (1 + 1e-9):
            yield Notice(
                code="no_lot_possible",
                message=f'Product "{routing.product}" can never be made on machine '
                f'"{routing.machine}": its smallest allowed lot is {least:,.7g}, but max_lot is '
                f"{routing.max_lot:,.7g}.",
                product=routing.product,
                machine=routing.machine,
                amount=least - routing.max_lot,
            )


def _about_pins(problem: Problem) -> Iterator[Notice]:
    """A carried machine has a slot even in a shutdown, so its pins always hold."""
    shutdowns = {
        (machine.id, period.id)
        for machine in problem.machines
        for period, time in zip(problem.periods, problem.working_times(machine), strict=True)
        if time == 0 and machine.wear == "renewed"
    }
    for pin in problem.pinned_pm:
        if (pin.machine, pin.period) in shutdowns and not pin.idle:
            yield Notice(
                code="pinned_pm_in_shutdown",
                message=f'Machine "{pin.machine}" is shut down in period "{pin.period}", so the '
                "PM pinned there is ignored.",
                machine=pin.machine,
                period=pin.period,
            )


def _about_options(problem: Problem) -> Iterator[Notice]:
    gap = problem.options.gap
    if gap >= 1:
        yield Notice(
            code="loose_gap",
            message=f"A gap of {gap:g} means {100 * gap:g}%, so almost any plan counts as "
            f"optimal. For {gap:g}%, write {gap / 100:g}.",
            amount=gap,
        )


def _by_period(problem: Problem, value: PerPeriod) -> Floats:
    return np.full(len(problem.periods), value, dtype=np.float64)
