"""Rules that contradict each other in ways that arithmetic shows."""

from collections.abc import Iterator

import numpy as np

from lotwise.data.arrays import Floats, total
from lotwise.data.result import Notice
from lotwise.formulation.instance import Instance
from lotwise.formulation.pinned import pinned_quantities, thriftiest_patterns
from lotwise.formulation.plan import TOLERANCE, load
from lotwise.formulation.plant import Plant
from lotwise.infeasibility.simpler import at_its_best
from lotwise.infeasibility.wording import about_cell, about_lot, figure, shortages


def contradictions(instance: Instance) -> tuple[Notice, ...]:
    """If there are none, the pinned lots and the budget can be kept together."""
    pins, time = list(_pins_against_lot_rules(instance.plant)), list(_pins_against_time(instance))
    return (*pins, *time, *(() if time else _budget(instance)))


def beyond_capacity(instance: Instance) -> tuple[Notice, ...]:
    """Products that fall short even with their machines to themselves, at their best."""
    because = "No more can be made by then, even with its machines to itself"
    return tuple(shortages(instance.plant, most_made(instance), because))


def most_made(instance: Instance) -> Floats:
    """By product and period, more conforming units than any plan can make."""
    plant, lots = instance.plant, instance.plant.lots
    ideal = at_its_best(instance).catalogue
    time, share = ideal.available_time, ideal.share
    in_time = (time[lots.cell] - lots.setup_time).clip(0) * lots.rate
    good = np.minimum(in_time, lots.most) * (1 - lots.nonconforming_rate * share[lots.cell])
    demand = plant.products.demand
    place = lots.product * plant.periods + lots.period
    return total(place, good, demand.size).reshape(demand.shape)


def _pins_against_lot_rules(plant: Plant) -> Iterator[Notice]:
    lots = plant.lots
    off_multiple = np.abs(lots.on_multiple(lots.pinned, np.rint) - lots.pinned)
    for rule, words, limit, miss in (
        ("min_lot", "below", lots.min_lot, lots.min_lot - lots.pinned),
        ("max_lot", "above", lots.max_lot, lots.pinned - lots.max_lot),
        ("lot_multiple", "off", lots.multiple, off_multiple),
    ):
        for lot in np.flatnonzero(lots.forced & (miss > TOLERANCE * lots.pinned)).tolist():
            text = (
                f"the pinned lot of {figure(lots.pinned[lot])} is {figure(miss[lot])} {words} its "
                f"{rule} of {figure(limit[lot])}. Change the pin or the rule."
            )
            yield about_lot(plant, lot, f"pinned_lot_{words}_{rule}", text, miss[lot])


def _pins_against_time(instance: Instance) -> Iterator[Notice]:
    plant, lots = instance.plant, instance.plant.lots
    shut = plant.working_time == 0
    for lot in np.flatnonzero(lots.forced & shut[lots.cell]).tolist():
        text = (
            f"a lot of {figure(lots.pinned[lot])} is pinned in a shutdown. Move or remove the pin."
        )
        yield about_lot(plant, lot, "pinned_lot_in_shutdown", text, lots.pinned[lot])
    needed = load(instance, pinned_quantities(instance))
    over = needed - at_its_best(instance).catalogue.available_time
    for cell in np.flatnonzero(~shut & (over > TOLERANCE * plant.working_time)).tolist():
        text = (
            f"the pinned lots and their setups take a time of {figure(needed[cell])}, which is "
            f"{figure(over[cell])} more than any allowed PM pattern leaves. Pin less, or add "
            "working time."
        )
        yield about_cell(plant, cell, "pinned_lots_exceed_time", text, over[cell])


def _budget(instance: Instance) -> Iterator[Notice]:
    budget = instance.plant.pm_budget
    if budget == np.inf:
        return
    least = float(instance.catalogue.pm[thriftiest_patterns(instance)].sum())
    if least > budget * (1 + TOLERANCE):
        message = (
            f"The least PM that the levels and pins allow costs {figure(least)}, which is "
            f"{figure(least - budget)} above the pm_budget of {figure(budget)}. Raise the budget, "
            "free pinned PM, or add a cheaper level."
        )
        yield Notice(code="pm_budget", message=message, amount=least - budget)
