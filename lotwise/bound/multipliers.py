"""The multipliers of the relaxation."""

from dataclasses import dataclass

import numpy as np

from lotwise.data.arrays import Floats, highest, total
from lotwise.formulation.instance import Instance


@dataclass(frozen=True)
class Multipliers:
    """All are at least 0, and a claim's is at most its penalty."""

    claim: Floats  # per unit
    supply: Floats  # per unit
    time: Floats  # by cell, per unit of time
    least: Floats  # by lot: a rebate per conforming unit, for reaching its smallest size
    most: Floats  # by lot: a charge per conforming unit, for keeping to its largest
    limit: Floats  # by limit, per unit used


def opening_multipliers(instance: Instance) -> Multipliers:
    """Value each claim as if time were free and lots covered two periods."""
    plant, claims, lots = instance.plant, instance.claims, instance.plant.lots
    unit_cost = plant.surplus_cost + lots.setup_cost / (2 * plant.usual_demand[lots.product])
    cheapest = -highest(lots.site, -unit_cost, plant.products.demand.size)
    claim = np.minimum(cheapest[claims.product * plant.periods + claims.period], claims.penalty)
    dearest = highest(claims.product, claim, len(plant.usual_demand)).clip(0)
    return Multipliers(
        claim=claim,
        supply=dearest[claims.supplies.product],
        time=np.zeros(plant.cells),
        least=np.zeros(len(lots.cell)),
        most=np.zeros(len(lots.cell)),
        limit=np.zeros(len(instance.limits.rows)),
    )


def relaxed_worth_of_share(instance: Instance, multipliers: Multipliers) -> Floats:
    """`Plant.worth_of_share`, where a lot may shrink below its least and only loses its rebate.

    It then scraps less too, which mostly saves more than that.
    """
    plant, lots = instance.plant, instance.plant.lots
    loss = (multipliers.least - plant.nonconforming_cost).clip(0)
    worth = total(lots.cell, lots.least * lots.nonconforming_rate * loss, plant.cells)
    worth[lots.cell[plant.nonconforming_cost < 0]] = np.inf  # such a lot would rather not shrink
    return np.minimum(worth, plant.worth_of_share)


def setup_worth(instance: Instance, multipliers: Multipliers) -> Floats:
    """By product, about how much money rides on one setup. Always above 0."""
    plant, lots, usual = instance.plant, instance.plant.lots, instance.plant.usual_demand
    time_multiplier = multipliers.time[lots.cell]
    making = usual[lots.product] * (plant.surplus_cost + time_multiplier / lots.rate)
    worth = lots.setup_cost + time_multiplier * lots.setup_time + 0.01 * making
    routed = np.bincount(lots.product, minlength=len(usual)).clip(1)
    floor = 1e-3 * usual * plant.products.sale_gain.max(axis=1)
    floor += 1e-5 * usual * instance.claims.rule_penalty
    return np.asarray(total(lots.product, worth, len(usual)) / routed + floor)
