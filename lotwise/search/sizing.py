"""Sizing lots by LP, once the PM and the setups are chosen."""

from dataclasses import replace

import numpy as np

from lotwise.data.arrays import Flags, Floats, Ints, leaders
from lotwise.formulation.columns import Columns
from lotwise.formulation.instance import Instance
from lotwise.formulation.plan import Plan
from lotwise.formulation.scope import whole_plant
from lotwise.mip.planning import best_plan
from lotwise.runtime.deadline import Deadline
from lotwise.search.construction import follow
from lotwise.search.rounding import cut_to_fit, round_to_multiples

LP_SIZE = 20_000  # products × periods


def size_lots(
    instance: Instance, columns: Columns, made: Flags, wanted: Floats, deadline: Deadline
) -> Plan | None:
    """The best quantities by LP. Lots with a multiple are rounded, and the others sized again."""
    stepped = instance.plant.lots.stepped & made
    plan = by_lp(instance.without_multiples(), columns, made, wanted, deadline)
    if plan is None or not stepped.any():
        return plan
    quantity = round_to_multiples(instance, plan)
    resized = by_lp(
        instance.with_pins(stepped, quantity), columns, quantity > 0, quantity, deadline
    )
    return resized or cut_to_fit(instance, plan.columns, quantity)


def by_lp(
    instance: Instance, columns: Columns, made: Flags, wanted: Floats, deadline: Deadline
) -> Plan | None:
    """On a large plant, some products at a time, while the others keep about what is `wanted`."""
    scope = replace(whole_plant(instance, columns), allowed=made, forced=made, elastic=True)
    blocks = -(-instance.plant.products.demand.size // LP_SIZE)
    if blocks == 1:
        return best_plan(instance, scope, None, deadline).plan
    plan, product = follow(instance, columns, wanted * made), instance.plant.lots.product
    for block in np.array_split(_by_busiest_machine(instance, wanted), blocks):
        if plan is None or deadline():
            break
        own = np.isin(np.arange(len(scope.products)), block)
        others = np.where(own[product], 0.0, plan.quantity)
        part = replace(scope, products=own, others=others)
        plan = best_plan(instance, part, plan, deadline).plan or plan
    return plan


def _by_busiest_machine(instance: Instance, quantity: Floats) -> Ints:
    """The products, with those that share their main machine side by side."""
    plant, lots = instance.plant, instance.plant.lots
    main, machine = leaders(lots.product, -quantity), np.zeros(len(plant.usual_demand))
    machine[lots.product[main]] = lots.cell[main] // plant.periods
    return np.argsort(machine, kind="stable")
