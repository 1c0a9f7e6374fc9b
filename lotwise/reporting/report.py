"""A plan, written out as the rows and terms of a result."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import product as pairs
from typing import NamedTuple

import numpy as np

from lotwise.data.arrays import Floats
from lotwise.data.offers import Offer, levels_of, offers
from lotwise.data.problem import Machine, Problem
from lotwise.data.result import Breakdown, Lot, Maintenance, Result, Sale
from lotwise.formulation.catalogue import IDLE, TOLERANCE, numbered_levels, pinned_levels
from lotwise.formulation.choices import Levels
from lotwise.formulation.instance import Instance
from lotwise.formulation.plan import DUST, Decisions, load, output
from lotwise.formulation.sales import at_best_time, best_sales
from lotwise.reporting.dust import without_dust
from lotwise.wear.lookup import Pattern, PatternLookup

_OFF = Offer(None, 0.0, 0.0)


def with_plan(result: Result, problem: Problem, instance: Instance, plan: Decisions) -> Result:
    products, lots = instance.plant.products, instance.plant.lots
    maintenance, patterns, roster_costs = zip(*_cells(problem, instance, plan), strict=True)
    made, surcharges = plan.quantity > 0, instance.catalogue.patterns.surcharge[plan.pattern]
    flows = _flows(instance, plan)
    breakdown = Breakdown(
        revenue=float((flows["sold"] * products.price).sum()),
        nonconforming_revenue=float(
            (flows["sold_nonconforming"] * products.nonconforming_price).sum()
        ),
        production=float(plan.quantity @ lots.production_cost),
        setup=float((lots.setup_cost - lots.change_cost)[made].sum()),
        holding=float(
            ((flows["stock"] + flows["nonconforming_stock"]) * products.holding_cost).sum()
        ),
        shortage=float(
            ((flows["backlog"] + flows["lost"]) * products.shortage_cost).sum()
            + products.below_target(flows["stock"]).sum()
        ),
        pm=sum(pattern.pm for pattern in patterns),
        inspection=sum(pattern.inspection for pattern in patterns),
        repair=sum(pattern.repair for pattern in patterns),
        restoration=sum(pattern.restoration for pattern in patterns),
        roster=float(sum(roster_costs)),
        changes=float((surcharges - roster_costs).sum() + lots.change_cost[made].sum()),
    )
    return replace(
        result,
        profit=breakdown.profit,
        breakdown=breakdown,
        maintenance=maintenance,
        lots=tuple(_lots(instance, plan, patterns)),
        sales=tuple(_sales(instance, flows)),
    )


class _Cell(NamedTuple):
    row: Maintenance
    figures: Pattern
    roster_cost: float


def _cells(problem: Problem, instance: Instance, plan: Decisions) -> Iterator[_Cell]:
    table, lookup, pins = (
        instance.catalogue.patterns,
        PatternLookup(problem),
        pinned_levels(problem),
    )
    work, periods = load(instance, plan.quantity).tolist(), len(problem.periods)
    for index, machine in enumerate(problem.machines):
        ids = [level.id for level in levels_of(machine)]
        age = (machine.opening_age or 0.0) if machine.wear == "carried" else None
        for cell, period in enumerate(problem.periods, index * periods):
            pattern = int(plan.pattern[cell])
            idle = bool(table.roster[pattern] == IDLE)
            offer = (
                _OFF if idle else offers(problem, machine, cell % periods)[table.roster[pattern]]
            )
            levels = tuple(ids[k] for k in _levels(instance, machine, pattern, pins.get(cell)))
            figures = lookup(machine, offer.working_time, levels, age)
            # Work that fills the time exactly may overshoot it by what the audit forgives.
            needed = max(work[cell] - 2 * TOLERANCE * offer.working_time, work[cell] / 2)
            row = Maintenance(
                machine=machine.id,
                period=period.id,
                levels=levels,
                idle=idle,
                times=figures.times,
                available_time=figures.available_time,
                out_of_control_share=figures.out_of_control_share,
                expected_failures=figures.expected_failures,
                shift_probability=figures.shift_probability,
                completion_probability=figures.completion_probability(needed),
                roster=offer.roster,
                working_time=float(offer.working_time),
                crew_time=figures.crew_time,
                opening_age=None if age is None else float(age),
                closing_age=figures.closing_age,
                expected_shifts=figures.expected_shifts,
            )
            yield _Cell(row, figures, offer.cost)
            age = figures.closing_age


def _levels(instance: Instance, machine: Machine, pattern: int, pinned: Levels | None) -> Levels:
    table = instance.catalogue.patterns
    if machine.wear == "carried":
        return tuple(instance.catalogue.carried_levels(np.array([pattern]))[0].tolist())
    if table.roster[pattern] == IDLE:
        return ()
    return pinned or numbered_levels(machine, int(table.slots[pattern]), int(table.number[pattern]))


def _lots(instance: Instance, plan: Decisions, patterns: tuple[Pattern, ...]) -> Iterator[Lot]:
    plant, lots, ids = instance.plant, instance.plant.lots, instance.plant.ids
    made, share = (
        np.flatnonzero(plan.quantity > 0),
        np.array([p.out_of_control_share for p in patterns]),
    )
    units = plan.quantity[made]
    bad = units * lots.spoilt(made, share[lots.cell[made]])
    amounts = (without_dust(each, each) for each in (units, units - bad, bad))
    columns = (each.tolist() for each in (lots.product[made], lots.cell[made], *amounts))
    for product, cell, quantity, good, spoilt in zip(*columns, strict=True):
        yield Lot(
            product=ids.products[product],
            machine=ids.machines[cell // plant.periods],
            period=ids.periods[cell % plant.periods],
            quantity=quantity,
            conforming=good,
            nonconforming=spoilt,
        )


def _flows(instance: Instance, plan: Decisions) -> dict[str, Floats]:
    """The amounts of `Sale`, by product and period."""
    products = instance.plant.products
    made, spoilt = output(instance, plan.columns, plan.quantity)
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
    supply = products.opening_stock[:, None] + (made + spoilt).cumsum(axis=1)
    return {
        name: without_dust(np.where(amounts > dust, amounts, 0.0), np.maximum(supply, amounts))
        for name, amounts in flows.items()
    }


def _sales(instance: Instance, flows: dict[str, Floats]) -> Iterator[Sale]:
    ids = instance.plant.ids
    places = pairs(ids.products, ids.periods)
    amounts = (each.ravel().tolist() for each in flows.values())
    # Spelt out, as there may be half a million of them.
    for (product, period), sold, seconds, stock, held, backlog, lost in zip(
        places, *amounts, strict=True
    ):
        yield Sale(
            product=product,
            period=period,
            sold=sold,
            sold_nonconforming=seconds,
            stock=stock,
            nonconforming_stock=held,
            backlog=backlog,
            lost=lost,
        )
