"""Ways out of an infeasible plant. Each relaxes one family of rules, by as little as it can."""

from collections.abc import Callable, Iterator
from dataclasses import replace

import numpy as np

from lotwise.data.arrays import Floats, Ints
from lotwise.data.result import Notice
from lotwise.formulation.instance import Instance
from lotwise.formulation.plan import TOLERANCE, load
from lotwise.formulation.plant import Lots, Plant
from lotwise.formulation.scope import whole_plant
from lotwise.formulation.sources import Columns
from lotwise.infeasibility.wording import about_cell, about_lot, figure
from lotwise.mip.model import PlantModel
from lotwise.mip.protocol import Request
from lotwise.mip.solver import solve
from lotwise.runtime.deadline import Deadline

_OR = "another way out is"


def more_time(instance: Instance, columns: Columns, deadline: Deadline) -> Iterator[Notice]:
    plant, catalogue, lots = instance.plant, instance.catalogue, instance.plant.lots
    span = float(plant.working_time.max()) or 1.0
    needs = plant.products.size[lots.product] + lots.least
    plenty = 10 * float(load(instance, needs).max()) + span
    roomy = replace(catalogue, available_time=catalogue.available_time + plenty)
    model = _model(replace(instance, catalogue=roomy), columns)
    builder, lot = model.builder, model.sources.lot
    extra, rows = builder.variables(plant.cells), builder.rows(plant.cells, upper=0)
    builder.add(rows, extra, -1)
    builder.add(
        rows[columns.cell], model.pattern, -catalogue.available_time[columns.pattern] / span
    )
    builder.add(rows[lots.cell[lot]], model.quantity, model.lot_unit / lots.rate[lot] / span)
    builder.add(rows[lots.cell[lot]], model.setup, lots.setup_time[lot] / span)
    # Of equal ways, the one that adds time latest and keeps the shutdowns.
    lateness = np.arange(plant.cells) % plant.periods / plant.periods
    values = _minimise(model, extra, 1 - 0.01 * lateness + (plant.working_time == 0), deadline)
    if values is not None:
        for cell in np.flatnonzero(values[extra] > TOLERANCE).tolist():
            time = values[extra[cell]] * span
            shut = " It is shut down then." if plant.working_time[cell] == 0 else ""
            text = f"{_OR} to add {figure(time)} to its available time.{shut}"
            yield about_cell(plant, cell, "working_time", text, time)


def more_budget(instance: Instance, columns: Columns, deadline: Deadline) -> Iterator[Notice]:
    budget = instance.plant.pm_budget
    if budget == np.inf:
        return
    model = _model(replace(instance, plant=replace(instance.plant, pm_budget=np.inf)), columns)
    spend = instance.catalogue.pm[columns.pattern]
    values = _minimise(model, model.pattern, spend, deadline)
    if values is not None and (needed := float(np.rint(values[model.pattern]) @ spend)) > budget:
        message = (
            f"{_OR.capitalize()} to raise pm_budget by {figure(needed - budget)}, "
            f"to {figure(needed)}."
        )
        yield Notice(code="pm_budget", message=message, amount=needed - budget)


def looser_lots(instance: Instance, columns: Columns, deadline: Deadline) -> Iterator[Notice]:
    plant, lots = instance.plant, instance.plant.lots
    ruled = np.flatnonzero((lots.least > 0) | (lots.most < np.inf))
    if not len(ruled):
        return
    model = _model(instance.with_lots(_without_rules(lots)), columns)
    miss = _add_misses(model, plant, ruled)
    values = _minimise(model, miss, 1.0, deadline)
    if values is not None:
        _, quantity = model.decisions(values)
        for lot in ruled[values[miss] > TOLERANCE].tolist():
            rule, limit = _broken_rule(plant, lot, quantity[lot])
            text = (
                f"{_OR} to allow a lot of {figure(quantity[lot])}, despite its "
                f"{rule.replace('pinned_lot', 'pinned lot')} of {figure(limit)}."
            )
            units = (
                values[miss[np.searchsorted(ruled, lot)]] * plant.usual_demand[lots.product[lot]]
            )
            yield about_lot(plant, lot, rule, text, units)


WAYS_OUT: tuple[Callable[[Instance, Columns, Deadline], Iterator[Notice]], ...] = (
    more_budget,
    looser_lots,
    more_time,
)


def _model(instance: Instance, columns: Columns) -> PlantModel:
    return PlantModel(instance, whole_plant(instance, columns))


def _minimise(
    model: PlantModel, variables: Ints, weights: Floats | float, deadline: Deadline
) -> Floats | None:
    program = model.program()
    cost = np.zeros(len(program.cost))
    cost[variables] = weights
    return solve(Request(replace(program, cost=cost)), deadline).values


def _without_rules(lots: Lots) -> Lots:
    zero = np.zeros(len(lots.cell))
    return replace(lots, min_lot=zero, max_lot=zero + np.inf, multiple=zero, pinned=zero + np.nan)


def _add_misses(model: PlantModel, plant: Plant, ruled: Ints) -> Ints:
    """For each ruled lot, its distance from a quantity that the rules allow."""
    builder, lots, count = model.builder, plant.lots, len(ruled)
    unit = plant.usual_demand[lots.product[ruled]]
    in_time = plant.working_time[lots.cell] * lots.rate + lots.least
    most = np.minimum(lots.most, in_time)[ruled] / unit
    allowed, miss = builder.variables(count), builder.variables(count)
    made = builder.variables(count, lower=lots.forced[ruled], upper=1, integer=True)
    builder.at_most(allowed, made, most)
    floor = builder.rows(count, lower=0)
    builder.add(floor, allowed)
    builder.add(floor, made, -lots.least[ruled] / unit)
    stepped = lots.stepped[ruled]
    rows = builder.rows(int(stepped.sum()), lower=0, upper=0)
    builder.add(rows, allowed[stepped], -1)
    builder.add(
        rows, builder.variables(len(rows), integer=True), (lots.multiple[ruled] / unit)[stepped]
    )
    own = np.isin(model.sources.lot, ruled)
    for sign in (1, -1):
        rows = builder.rows(count, lower=0)
        builder.add(rows, miss)
        builder.add(rows, allowed, sign)
        builder.add(
            rows[np.searchsorted(ruled, model.sources.lot[own])], model.quantity[own], -sign
        )
    return miss


def _broken_rule(plant: Plant, lot: int, quantity: float) -> tuple[str, float]:
    lots = plant.lots
    if not np.isnan(lots.pinned[lot]):
        return "pinned_lot", lots.pinned[lot]
    if quantity > lots.max_lot[lot]:
        return "max_lot", lots.max_lot[lot]
    if quantity < lots.min_lot[lot]:
        return "min_lot", lots.min_lot[lot]
    return "lot_multiple", lots.multiple[lot]
