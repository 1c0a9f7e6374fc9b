"""Local search: moving lots by single multiples, which MIPs are slow at.

Products are independent but for machine time, so one appraisal tries a move for each of them.
"""

import numpy as np

from lotwise.data.arrays import Floats, Ints, total
from lotwise.formulation.instance import Instance
from lotwise.formulation.plan import Plan, appraise, better, load, product_scores
from lotwise.runtime.deadline import Deadline

_TRIES_PER_LOT = 12


def local_search(
    instance: Instance, plan: Plan, deadline: Deadline, random: np.random.Generator
) -> Plan:
    plant, lots = instance.plant, instance.plant.lots
    movable = np.flatnonzero(lots.stepped & (plan.quantity > 0))
    movable = movable[np.lexsort((lots.period[movable], lots.product[movable]))]
    _, first, count = np.unique(lots.product[movable], return_index=True, return_counts=True)
    quantity, score = plan.quantity, plan.product_score
    for _ in range(_TRIES_PER_LOT * count.max(initial=0)):
        if deadline():
            break
        trial = _moved(instance, quantity, movable, first, count, random)
        trial_score = product_scores(instance, plan.columns, trial)
        taken = trial_score > score + 1e-12 * plan.turnover
        # Time that a move frees is counted on only from the next try.
        added = np.where(taken[lots.product], trial - quantity, 0.0).clip(0)
        needed = load(instance, quantity) + total(lots.cell, added / lots.rate, plant.cells)
        overfull = needed > plan.columns.available_time
        taken[lots.product[(added > 0) & overfull[lots.cell]]] = False
        quantity = np.where(taken[lots.product], trial, quantity)
        score = np.where(taken, trial_score, score)
    return better(plan, appraise(instance, plan.columns, quantity)) or plan


def _moved(
    instance: Instance,
    quantity: Floats,
    movable: Ints,
    first: Ints,
    count: Ints,
    random: np.random.Generator,
) -> Floats:
    """For each product, one lot grows or shrinks by a step, which a later lot may make up for."""
    lots, trial = instance.plant.lots, quantity.copy()
    position = random.integers(count)
    lot, sign = movable[first + position], random.choice([-1.0, 1.0], len(first))
    trial[lot] += sign * lots.multiple[lot]
    position += random.geometric(0.6, len(first))
    paired = (position < count) & (random.random(len(first)) < 0.7)
    later = movable[(first + position)[paired]]
    steps = np.rint(lots.multiple[lot[paired]] / lots.multiple[later]).clip(1)
    trial[later] -= sign[paired] * steps * lots.multiple[later]
    moved = np.concatenate([lot, later])
    resized = np.clip(trial[moved], lots.least[moved], lots.most[moved])
    trial[moved] = np.where(quantity[moved] > 0, resized, 0.0)
    return trial
