"""A plan, written out as the rows and terms of a result."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import product as pairs

import numpy as np

from lotwise.data.arrays import Floats
from lotwise.data.problem import Problem
from lotwise.data.result import Breakdown, Lot, Maintenance, Result, Sale
from lotwise.formulation.catalogue import IDLE, numbered_levels, pinned_levels
from lotwise.formulation.instance import Instance
from lotwise.formulation.plan import DUST, TOLERANCE, Decisions, load, output
from lotwise.formulation.sales import at_best_time, best_sales
from lotwise.wear.lookup import Pattern, PatternLookup


def with_plan(
    result: Result, problem: Problem, instance: Instance, plan: Decisions, lookup: PatternLookup
) -> Result:
    products, lots = instance.plant.products, instance.plant.lots
    maintenance, patterns = zip(*_maintenance(problem, instance, plan, lookup), strict=True)
    flows = _flows(instance, plan)
    breakdown = Breakdown(
        revenue=float((flows["sold"] * products.price).sum()),
        nonconforming_revenue=float(
            (flows["sold_nonconforming"] * products.nonconforming_price).sum()
        ),
        production=float(plan.quantity @ lots.production_cost),
        setup=float(lots.setup_cost[plan.quantity > 0].sum()),
        holding=float(
            ((flows["stock"] + flows["nonconforming_stock"]) * products.holding_cost).sum()
        ),
        shortage=float(((flows["backlog"] + flows["lost"]) * products.shortage_cost).sum()),
        pm=sum(pattern.pm for pattern in patterns),
        inspection=sum(pattern.inspection for pattern in patterns),
        repair=sum(pattern.repair for pattern in patterns),
        restoration=sum(pattern.restoration for pattern in patterns),
    )
    return replace(
        result,
        profit=breakdown.profit,
        breakdown=breakdown,
        maintenance=maintenance,
        lots=tuple(_lots(instance, plan, patterns)),
        sales=tuple(_sales(instance, flows)),
    )


def _maintenance(
    problem: Problem, instance: Instance, plan: Decisions, lookup: PatternLookup
) -> Iterator[tuple[Maintenance, Pattern]]:
    catalogue, pins = instance.catalogue, pinned_levels(problem)
    work = load(instance, plan.quantity).tolist()
    for cell, (machine, period) in enumerate(pairs(problem.machines, problem.periods)):
        time, chosen = float(instance.plant.working_time[cell]), plan.pattern[cell]
        slots, number = int(catalogue.slots[chosen]), int(catalogue.number[chosen])
        idle = slots == IDLE
        positions = () if idle else pins.get(cell) or numbered_levels(machine, slots, number)
        levels = tuple(machine.pm_levels[position].id for position in positions)
        pattern = Pattern() if idle else lookup(machine, time, levels)
        # Work that fills the time exactly may overshoot it by what the audit forgives.
        needed = max(work[cell] - 2 * TOLERANCE * time, work[cell] / 2)
        row = Maintenance(
            machine=machine.id,
            period=period.id,
            levels=levels,
            idle=idle,
            times=tuple(time * slot / (slots + 1) for slot in range(1, slots + 1)),
            available_time=pattern.available_time,
            out_of_control_share=pattern.out_of_control_share,
            expected_failures=pattern.expected_failures,
            shift_probability=pattern.shift_probability,
            completion_probability=pattern.completion_probability(needed),
        )
        yield row, pattern


def _lots(instance: Instance, plan: Decisions, patterns: tuple[Pattern, ...]) -> Iterator[Lot]:
    plant, lots, ids = instance.plant, instance.plant.lots, instance.plant.ids
    for lot in np.flatnonzero(plan.quantity > 0).tolist():
        cell, quantity = int(lots.cell[lot]), float(plan.quantity[lot])
        spoilt = (
            quantity * float(lots.nonconforming_rate[lot]) * patterns[cell].out_of_control_share
        )
        yield Lot(
            product=ids.products[lots.product[lot]],
            machine=ids.machines[cell // plant.periods],
            period=ids.periods[cell % plant.periods],
            quantity=quantity,
            conforming=quantity - spoilt,
            nonconforming=spoilt,
        )


def _flows(instance: Instance, plan: Decisions) -> dict[str, Floats]:
    """The amounts of `Sale`, by product and period."""
    products = instance.plant.products
    made, spoilt = output(instance, plan.pattern, plan.quantity)
    sold = best_sales(products, made)
    nonconforming = at_best_time(spoilt, products.nonconforming_price + products.holding_to_end)
    waits = products.backorder[:, None]
    flows = {
        "sold": sold,
        "sold_nonconforming": nonconforming,
        "stock": products.opening_stock[:, None] + (made - sold).cumsum(axis=1),
        "nonconforming_stock": (spoilt - nonconforming).cumsum(axis=1),
        "backlog": (products.demand - sold).cumsum(axis=1) * waits,
        "lost": (products.demand - sold) * ~waits,
    }
    dust = DUST * products.size[:, None]
    return {name: np.where(amounts > dust, amounts, 0.0) for name, amounts in flows.items()}


def _sales(instance: Instance, flows: dict[str, Floats]) -> Iterator[Sale]:
    ids = instance.plant.ids
    amounts = np.stack(list(flows.values()), axis=2).reshape(-1, len(flows)).tolist()
    for (product, period), row in zip(pairs(ids.products, ids.periods), amounts, strict=True):
        yield Sale(product=product, period=period, **dict(zip(flows, row, strict=True)))
