"""Ways out of an infeasible plant. Each relaxes one family of rules, by as little as it can."""

from collections.abc import Callable, Iterator
from dataclasses import replace

import numpy as np

from lotwise.data.arrays import Floats, Ints
from lotwise.data.result import Notice
from lotwise.formulation.catalogue import TOLERANCE
from lotwise.formulation.columns import Columns
from lotwise.formulation.instance import Instance
from lotwise.formulation.lots import Lots
from lotwise.formulation.pinned import has_time_for
from lotwise.formulation.plan import load
from lotwise.formulation.plant import Plant
from lotwise.formulation.scope import whole_plant
from lotwise.infeasibility.pm_rules import Breach, age_breaches, limit_breaches
from lotwise.infeasibility.simpler import capable_columns
from lotwise.infeasibility.wording import about_cell, about_lot, figure
from lotwise.mip.linear import Builder
from lotwise.mip.model import PlantModel
from lotwise.mip.protocol import Request
from lotwise.mip.solver import solve
from lotwise.mip.upkeep import Upkeep
from lotwise.runtime.deadline import Deadline

_OR = "another way out is"


def more_time(instance: Instance, columns: Columns, deadline: Deadline) -> Iterator[Notice]:
    plant, lots = instance.plant, instance.plant.lots
    span = float(plant.working_time.max()) or 1.0
    needs = plant.products.size[lots.product] + lots.least
    plenty = 10 * float(load(instance, needs).max()) + span
    model = _model(instance, replace(columns, available_time=columns.available_time + plenty))
    builder, lot = model.builder, model.sources.lot
    extra, rows = builder.variables(plant.cells), builder.rows(plant.cells, upper=0)
    builder.add(rows, extra, -1)
    builder.add(rows[columns.cell], model.chosen, -columns.available_time / span)
    builder.add(rows[lots.cell[lot]], model.quantity, model.lot_unit / lots.rate[lot] / span)
    builder.add(rows[lots.cell[lot]], model.setup, lots.setup_time[lot] / span)
    # Of equal ways, the one that adds time latest and keeps the shutdowns.
    lateness = np.arange(plant.cells) % plant.periods / plant.periods
    values = _minimise(
        model.builder, extra, 1 - 0.01 * lateness + (plant.working_time == 0), deadline
    )
    # Nobody can work a period more than half as long again.
    if (
        values is not None
        and (
            values[extra] * span <= np.where(plant.working_time > 0, plant.working_time / 2, span)
        ).all()
    ):
        for cell in np.flatnonzero(values[extra] > TOLERANCE).tolist():
            time = values[extra[cell]] * span
            shut = " It is shut down then." if plant.working_time[cell] == 0 else ""
            text = f"{_OR} to add {figure(time)} to its available time.{shut}"
            yield about_cell(plant, cell, "working_time", text, time)


def higher_limits(instance: Instance, columns: Columns, deadline: Deadline) -> Iterator[Notice]:
    for rule in dict.fromkeys(row.rule for row in instance.limits.rows):
        model = PlantModel(instance, whole_plant(instance, columns), relaxed=[rule])
        values = _minimise(model.builder, model.upkeep.excess, 1.0, deadline)
        if values is not None:
            for breach in limit_breaches(instance, instance.used(model.upkeep.columns_in(values))):
                yield breach.notice(f"{_OR.capitalize()} to {breach.way_out}.")


def pm_conflict(instance: Instance, deadline: Deadline) -> tuple[Notice, ...]:
    """Where the rules on PM cannot all hold: each that would be enough to relax, or else all."""
    columns = capable_columns(instance)
    columns = columns.take(has_time_for(instance, columns, instance.plant.lots.forced_quantity))
    rules: list[str] = [*dict.fromkeys(row.rule for row in instance.limits.rows)]
    rules += ["max_age"] * bool(np.isfinite(instance.plant.max_age).any())
    builder = Builder()
    Upkeep(builder, instance, replace(columns, cost=0 * columns.cost))
    if not rules or solve(Request(builder.finish()), deadline).bound < np.inf:
        return ()
    lead, found = "The rules on PM cannot all hold.", list[Notice]()
    for rule in rules:
        breaches = _least_breaches(
            instance, columns, [rule], deadline.within(deadline.seconds_left / 2)
        )
        way = (
            "One way out is to"
            if len(breaches) == 1
            else f"One way out has {len(breaches)} steps, and one is to"
        )
        found += (breach.notice(f"{lead} {way} {breach.way_out}.") for breach in breaches)
    if not found:
        breaches = _least_breaches(instance, columns, rules, deadline)
        found += (
            each.notice(f"{lead} It takes several changes, and one is to {each.way_out}.")
            for each in breaches
        )
    return tuple(found) or (Notice(code=rules[0], message=f"{lead} They are {', '.join(rules)}."),)


def _least_breaches(
    instance: Instance, columns: Columns, relaxed: list[str], deadline: Deadline
) -> list[Breach]:
    builder = Builder()
    upkeep = Upkeep(builder, instance, columns, relaxed=relaxed)
    values = _minimise(builder, upkeep.excess, 1.0, deadline)
    if values is None:
        return []
    true = instance.trace(upkeep.columns_in(values).pattern)
    return [*limit_breaches(instance, instance.used(true)), *age_breaches(instance, true)]


def looser_lots(instance: Instance, columns: Columns, deadline: Deadline) -> Iterator[Notice]:
    plant, lots = instance.plant, instance.plant.lots
    ruled = np.flatnonzero((lots.least > 0) | (lots.most < np.inf))
    if not len(ruled):
        return
    model = _model(instance.with_lots(_without_rules(lots)), columns)
    miss = _add_misses(model, plant, ruled)
    values = _minimise(model.builder, miss, 1.0, deadline)
    if values is not None:
        quantity = model.quantities(values)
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
    higher_limits,
    looser_lots,
    more_time,
)


def _model(instance: Instance, columns: Columns) -> PlantModel:
    return PlantModel(instance, whole_plant(instance, columns))


def _minimise(
    builder: Builder, variables: Ints, weights: Floats | float, deadline: Deadline
) -> Floats | None:
    program = builder.finish()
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
    if lots.started[lot] and quantity < lots.min_lot[lot]:
        return "pinned_lot", lots.min_lot[lot]
    if quantity > lots.max_lot[lot]:
        return "max_lot", lots.max_lot[lot]
    if quantity < lots.min_lot[lot]:
        return "min_lot", lots.min_lot[lot]
    return "lot_multiple", lots.multiple[lot]
