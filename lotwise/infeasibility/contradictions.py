"""Rules that contradict each other in ways that arithmetic shows."""

from collections.abc import Iterator

import numpy as np

from lotwise.data.arrays import Floats, total
from lotwise.data.problem import Problem
from lotwise.data.result import Notice
from lotwise.formulation.ageing import too_old
from lotwise.formulation.catalogue import TOLERANCE
from lotwise.formulation.columns import Columns, all_columns
from lotwise.formulation.instance import Instance
from lotwise.formulation.pinned import least_use, possible_columns
from lotwise.formulation.plan import load
from lotwise.formulation.plant import Plant
from lotwise.infeasibility.durations import misfits
from lotwise.infeasibility.pm_rules import age_breaches, limit_breaches
from lotwise.infeasibility.simpler import ideal_columns
from lotwise.infeasibility.wording import about_cell, about_lot, figure, shortages

_LIMIT_MESSAGES = {
    "pm_budget": "The least PM that the levels and pins allow {}. "
    "Raise the budget, free pinned PM, or add a cheaper level.",
    "crew_time": "The least PM that the levels and pins allow {}. "
    "Raise crew_time, or move pinned PM.",
    "required_pm": "All PM that the pins, shutdowns and lots allow {}. "
    "Widen its window, or free pins.",
}


def contradictions(problem: Problem, instance: Instance) -> tuple[Notice, ...]:
    """If there are none, each rule on PM can be kept together with the pinned lots."""
    pins = tuple(_pins_against_lot_rules(instance.plant))
    cells = tuple(misfits(problem)) or (*_pins_against_time(instance), *_max_age(instance))
    return (*pins, *(cells or _limits(instance)))


def beyond_capacity(instance: Instance) -> tuple[Notice, ...]:
    """Products that fall short even with their machines to themselves, at their best."""
    because = "No more can be made by then, even with its machines to itself"
    return tuple(shortages(instance.plant, most_made(instance), because))


def most_made(instance: Instance) -> Floats:
    """By product and period, more conforming units than any plan can make."""
    plant, lots = instance.plant, instance.plant.lots
    ideal = ideal_columns(instance)
    time, share = ideal.available_time, ideal.share
    in_time = (time[lots.cell] - lots.setup_time).clip(0) * lots.rate
    good = np.minimum(in_time, lots.most) * (1 - lots.spoilt(slice(None), share[lots.cell]))
    demand = plant.products.demand
    place = lots.product * plant.periods + lots.period
    return total(place, good, demand.size).reshape(demand.shape)


def _pins_against_lot_rules(plant: Plant) -> Iterator[Notice]:
    lots = plant.lots
    pinned = lots.forced_quantity
    off_multiple = np.abs(lots.on_multiple(pinned, np.rint) - pinned)
    for rule, words, limit, miss in (
        ("min_lot", "below", lots.min_lot, lots.min_lot - pinned),
        ("max_lot", "above", lots.max_lot, pinned - lots.max_lot),
        ("lot_multiple", "off", lots.multiple, off_multiple),
    ):
        for lot in np.flatnonzero(lots.forced & (miss > TOLERANCE * pinned)).tolist():
            text = (
                f"the pinned lot of {figure(pinned[lot])} is {figure(miss[lot])} {words} its "
                f"{rule} of {figure(limit[lot])}. Change the pin or the rule."
            )
            yield about_lot(plant, lot, f"pinned_lot_{words}_{rule}", text, miss[lot])


def _pins_against_time(instance: Instance) -> Iterator[Notice]:
    plant, lots = instance.plant, instance.plant.lots
    shut = plant.working_time == 0
    for lot in np.flatnonzero(lots.forced & shut[lots.cell]).tolist():
        text = (
            f"a lot of {figure(lots.least[lot])} is pinned in a shutdown. Move or remove the pin."
        )
        yield about_lot(plant, lot, "pinned_lot_in_shutdown", text, lots.forced_quantity[lot])
    needed = load(instance, lots.forced_quantity)
    over = needed - ideal_columns(instance).available_time
    for cell in np.flatnonzero(~shut & (over > TOLERANCE * plant.working_time)).tolist():
        text = (
            f"the pinned lots and their setups take a time of {figure(needed[cell])}, which is "
            f"{figure(over[cell])} more than any allowed PM pattern leaves. Pin less, or add "
            "working time."
        )
        yield about_cell(plant, cell, "pinned_lots_exceed_time", text, over[cell])


def _max_age(instance: Instance) -> Iterator[Notice]:
    """The first period in which each machine is too old even after the most PM."""
    plant, columns = instance.plant, all_columns(instance.catalogue)
    young_enough = np.zeros(plant.cells, dtype=bool)
    young_enough[columns.cell[~too_old(instance.catalogue, columns)]] = True
    cells = np.flatnonzero(~young_enough)
    for cell in cells[np.unique(cells // plant.periods, return_index=True)[1]].tolist():
        own = columns.take(columns.of_cell(cell))
        breach = min(age_breaches(instance, own), key=lambda breach: breach.amount, default=None)
        if breach:
            remedy = "Raise max_age, free pinned PM, or add a slot or a level with more effect."
            yield breach.notice(
                f"Even the most PM that the levels and pins allow {breach.fault}. {remedy}"
            )


def _limits(instance: Instance) -> Iterator[Notice]:
    """Each limit on its own."""
    possible = possible_columns(instance)
    if len(np.unique(possible.cell)) < instance.plant.cells:
        yield from _too_old_or_too_short(instance, possible)
        return
    for breach in limit_breaches(instance, least_use(instance, possible)):
        yield breach.notice(_LIMIT_MESSAGES[breach.code].format(breach.fault))


def _too_old_or_too_short(instance: Instance, possible: Columns) -> Iterator[Notice]:
    plant = instance.plant
    for cell in np.setdiff1d(np.arange(plant.cells), possible.cell).tolist():
        text = (
            "the PM that max_age calls for leaves too little time for the pinned lots. "
            "Raise max_age, or pin less."
        )
        yield about_cell(plant, cell, "max_age", text, 0.0)
