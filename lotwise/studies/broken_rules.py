"""The rules that a planner's own plan breaks, each with its place and amount."""

from collections.abc import Iterator

import numpy as np

from lotwise.data.arrays import Floats, Ints
from lotwise.data.own_plan import OwnPattern, OwnPlan
from lotwise.data.problem import Machine, Problem
from lotwise.data.result import Notice
from lotwise.formulation.instance import Instance
from lotwise.formulation.plan import load, output
from lotwise.formulation.plant import Plant
from lotwise.formulation.sales import shortfall
from lotwise.infeasibility.wording import about_cell, about_lot, figure, shortages

# As in the audit: a rule holds if it is met within this share of its own size.
_TOLERANCE = 1e-6


def broken_rules(
    problem: Problem, plan: OwnPlan, instance: Instance, pattern: Ints, quantity: Floats
) -> tuple[Notice, ...]:
    """`instance` is the problem's with the plan's patterns, and its idle periods shut."""
    return (
        *_of_maintenance(problem, plan, instance.plant),
        *_of_budget(instance, pattern),
        *_of_lots(instance.plant, quantity),
        *_of_time(instance, pattern, quantity),
        *_of_stock(instance, pattern, quantity),
    )


def _of_maintenance(problem: Problem, plan: OwnPlan, plant: Plant) -> Iterator[Notice]:
    pins = {(pin.machine, pin.period): pin.levels for pin in problem.pinned_pm}
    cells = [(each, time) for each in problem.machines for time in problem.working_times(each)]
    for cell, ((machine, time), row) in enumerate(zip(cells, plan.maintenance, strict=True)):
        pin = pins.get((row.machine, row.period))
        for code, text, amount in _of_pattern(machine, time, row, pin):
            yield about_cell(plant, cell, code, text, amount)


def _of_pattern(
    machine: Machine, time: float, row: OwnPattern, pin: tuple[str, ...] | None
) -> Iterator[tuple[str, str, float]]:
    slots = len(row.levels)
    if time == 0:
        if slots:
            yield "pm_in_shutdown", "PM is planned, but the machine is shut down.", slots
        return
    if row.idle and not machine.may_idle:
        yield "may_idle", "the plan leaves it idle, but may_idle is not set.", time
    if not row.idle and slots not in machine.slot_counts:
        allowed = " or ".join(map(str, machine.slot_counts))
        off = min(abs(slots - count) for count in machine.slot_counts)
        yield "pm_slots", f"the plan fills {slots} of its slots, but pm_slots is {allowed}.", off
    if pin is not None and (row.idle or row.levels != pin):
        kept = sum(own == pinned for own, pinned in zip(row.levels, pin, strict=False))
        planned = "no work" if row.idle else f"({', '.join(row.levels)})"
        text = f"the plan has {planned}, but pinned_pm asks for ({', '.join(pin)})."
        yield "pinned_pm", text, max(slots, len(pin), 1) - kept


def _of_budget(instance: Instance, pattern: Ints) -> Iterator[Notice]:
    spend, budget = float(instance.catalogue.pm[pattern].sum()), instance.plant.pm_budget
    if spend > budget * (1 + _TOLERANCE):
        message = (
            f"The plan's PM costs {figure(spend)}, which is {figure(spend - budget)} above the "
            f"pm_budget of {figure(budget)}."
        )
        yield Notice(code="pm_budget", message=message, amount=spend - budget)


def _of_lots(plant: Plant, quantity: Floats) -> Iterator[Notice]:
    lots, made = plant.lots, quantity > 0
    off_multiple = np.abs(lots.on_multiple(quantity, np.rint) - quantity)
    for rule, words, limit, miss in (
        ("min_lot", "below its min_lot", lots.min_lot, (lots.min_lot - quantity) * made),
        ("max_lot", "above its max_lot", lots.max_lot, quantity - lots.max_lot),
        ("lot_multiple", "off its lot_multiple", lots.multiple, off_multiple),
        ("pinned_lot", "off its pinned quantity", lots.pinned, np.abs(quantity - lots.pinned)),
    ):
        for lot in np.flatnonzero(miss > _TOLERANCE * quantity).tolist():
            text = (
                f"the lot of {figure(quantity[lot])} is {figure(miss[lot])} {words} of "
                f"{figure(limit[lot])}."
            )
            yield about_lot(plant, lot, rule, text, miss[lot])


def _of_time(instance: Instance, pattern: Ints, quantity: Floats) -> Iterator[Notice]:
    plant = instance.plant
    needed, available = load(instance, quantity), instance.catalogue.available_time[pattern]
    over = needed - available
    for cell in np.flatnonzero(over > _TOLERANCE * plant.working_time).tolist():
        excess = (
            f"which is {figure(over[cell])} more than the {figure(available[cell])} that its PM "
            "pattern leaves"
            if plant.working_time[cell]
            else "but the machine is idle or shut down"
        )
        text = f"the lots and their setups take a time of {figure(needed[cell])}, {excess}."
        yield about_cell(plant, cell, "available_time", text, over[cell])


def _of_stock(instance: Instance, pattern: Ints, quantity: Floats) -> Iterator[Notice]:
    plant = instance.plant
    made, _ = output(instance, pattern, quantity)
    is_short = shortfall(plant.products, made)[:, -1] > _TOLERANCE * plant.products.size
    short = {plant.ids.products[index] for index in np.flatnonzero(is_short)}
    notices = shortages(plant, made, "The plan makes too little by then")
    return (notice for notice in notices if notice.product in short)
