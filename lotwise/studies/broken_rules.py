"""The rules that a planner's own plan breaks, each with its place and amount."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from lotwise.data.arrays import Floats
from lotwise.data.own_plan import OwnPattern, OwnPlan
from lotwise.data.problem import NO_PM, Machine, PinnedPm, Problem
from lotwise.data.result import Notice
from lotwise.formulation.columns import Columns
from lotwise.formulation.instance import Instance
from lotwise.formulation.plan import Decisions, load, output
from lotwise.formulation.plant import Plant
from lotwise.formulation.sales import shortfall
from lotwise.infeasibility.durations import pin_misfits
from lotwise.infeasibility.pm_rules import age_breaches, limit_breaches
from lotwise.infeasibility.wording import about_cell, about_lot, figure, shortages

# As in the audit: a rule holds if it is met within this share of its own size.
_TOLERANCE = 1e-6


def broken_rules(
    problem: Problem, plan: OwnPlan, instance: Instance, decisions: Decisions
) -> tuple[Notice, ...]:
    """`instance` is the problem's with the plan's patterns pinned."""
    columns, quantity = decisions.columns, decisions.quantity
    breaches = (
        *limit_breaches(instance, instance.used(columns), _TOLERANCE),
        *age_breaches(instance, columns, _TOLERANCE),
    )
    return (
        *_of_maintenance(problem, plan, instance.plant),
        *(breach.notice(f"The plan's PM {breach.fault}.") for breach in breaches),
        *_of_lots(instance.plant, quantity),
        *_of_time(instance, columns, quantity),
        *_of_stock(instance, columns, quantity),
    )


def as_pin(row: OwnPattern, carried: bool) -> PinnedPm:
    """A carried machine has a slot even where the plan names no level for it."""
    levels = row.levels or (NO_PM,) * carried
    return PinnedPm(
        machine=row.machine, period=row.period, levels=levels, roster=row.roster, idle=row.idle
    )


def _of_maintenance(problem: Problem, plan: OwnPlan, plant: Plant) -> Iterator[Notice]:
    pins = {(pin.machine, pin.period): pin for pin in problem.pinned_pm}
    for cell, own in enumerate(plan.maintenance):
        machine, time = problem.machines[cell // plant.periods], float(plant.working_time[cell])
        row, pin = as_pin(own, machine.wear == "carried"), pins.get((own.machine, own.period))
        faults = list(_of_pattern(machine, time, row))
        if pin is not None and (time > 0 or machine.wear == "carried"):
            faults += _of_pin(replace(row, idle=row.idle and time > 0), pin, time)
        yield from (about_cell(plant, cell, *fault) for fault in faults)
        yield from pin_misfits(problem, machine, cell % plant.periods, row, "planned")


def _of_pattern(machine: Machine, time: float, row: PinnedPm) -> Iterator[tuple[str, str, float]]:
    slots, carried, off = len(row.levels), machine.wear == "carried", row.idle or time == 0
    if time == 0 and slots and not carried:
        yield "pm_in_shutdown", "PM is planned, but the machine is shut down.", slots
    if time > 0 and row.idle and not machine.may_idle:
        yield "may_idle", "the plan leaves it idle, but may_idle is not set.", time
    if off and carried and slots > 1:
        yield "pm_slots", f"the plan fills {slots} slots, but it is off and has one.", slots - 1
    if not off and slots not in machine.slot_counts:
        allowed = " or ".join(map(str, machine.slot_counts))
        miss = min(abs(slots - count) for count in machine.slot_counts)
        yield "pm_slots", f"the plan fills {slots} of its slots, but pm_slots is {allowed}.", miss


def _of_pin(row: PinnedPm, pin: PinnedPm, time: float) -> Iterator[tuple[str, str, float]]:
    other_roster = pin.roster is not None and row.roster not in (None, pin.roster)
    if row.levels != tuple(pin.levels) or (time > 0 and (row.idle != pin.idle or other_roster)):
        kept = sum(own == pinned for own, pinned in zip(row.levels, pin.levels, strict=False))
        text = f"the plan has {_in_words(row)}, but pinned_pm asks for {_in_words(pin)}."
        yield "pinned_pm", text, max(len(row.levels) - kept, len(pin.levels) - kept, 1)


def _in_words(pin: PinnedPm) -> str:
    levels = f"({', '.join(pin.levels)})"
    if pin.idle:
        return f"no work and {levels}" if pin.levels else "no work"
    return f"{levels} on roster {pin.roster}" if pin.roster else levels


def _of_lots(plant: Plant, quantity: Floats) -> Iterator[Notice]:
    lots, made = plant.lots, quantity > 0
    off_multiple = np.abs(lots.on_multiple(quantity, np.rint) - quantity)
    for rule, words, limit, miss in (
        (
            "min_lot",
            "below its min_lot",
            lots.min_lot,
            (lots.min_lot - quantity) * made * ~lots.started,
        ),
        (
            "pinned_lot",
            "below its started quantity",
            lots.min_lot,
            (lots.min_lot - quantity) * lots.started,
        ),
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


def _of_time(instance: Instance, columns: Columns, quantity: Floats) -> Iterator[Notice]:
    plant = instance.plant
    needed, available = load(instance, quantity), columns.available_time
    over, time = needed - available, instance.catalogue.patterns.working_time[columns.pattern]
    for cell in np.flatnonzero(over > _TOLERANCE * time).tolist():
        excess = (
            f"which is {figure(over[cell])} more than the {figure(available[cell])} that its PM "
            "pattern leaves"
            if time[cell]
            else "but the machine is idle or shut down"
        )
        text = f"the lots and their setups take a time of {figure(needed[cell])}, {excess}."
        yield about_cell(plant, cell, "available_time", text, over[cell])


def _of_stock(instance: Instance, columns: Columns, quantity: Floats) -> Iterator[Notice]:
    plant = instance.plant
    made, _ = output(instance, columns, quantity)
    is_short = shortfall(plant.products, made)[:, -1] > _TOLERANCE * plant.products.size
    short = {plant.ids.products[index] for index in np.flatnonzero(is_short)}
    notices = shortages(plant, made, "The plan makes too little by then")
    return (notice for notice in notices if notice.product in short)
