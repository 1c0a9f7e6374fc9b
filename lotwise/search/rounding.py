"""Making quantities keep to the pins, the time and the multiples."""

import numpy as np

from lotwise.data.arrays import Flags, Floats, total
from lotwise.formulation.columns import Columns
from lotwise.formulation.instance import Instance
from lotwise.formulation.plan import Plan, appraise, load


def cut_to_fit(instance: Instance, columns: Columns, wanted: Floats) -> Plan | None:
    """Shrink each cell's unpinned lots towards their least size, or drop some, until they fit."""
    plant, lots, pinned = instance.plant, instance.plant.lots, instance.plant.lots.forced_quantity
    spare = columns.available_time - load(instance, pinned)
    made = ~lots.forced & (lots.most > 0) & (wanted > lots.least / 2)
    made = admitted(instance, made, wanted / lots.rate, spare)
    extra = (np.minimum(wanted, lots.most) - lots.least).clip(0) * (made | lots.forced)
    spare -= total(lots.cell, lots.least_time * made, plant.cells)
    running = total(lots.cell, extra / lots.rate, plant.cells)
    share = np.divide(spare, running, out=np.zeros(plant.cells), where=running > 0).clip(0, 1)
    quantity = lots.on_multiple(lots.least * made + extra * share[lots.cell], np.floor)
    return appraise(instance, columns, quantity + pinned)


def admitted(instance: Instance, wanted: Flags, merit: Floats, spare: Floats) -> Flags:
    """The wanted lots, by falling merit, for whose least size their cells have time to spare."""
    cell, time = instance.plant.lots.cell, instance.plant.lots.least_time
    queue = np.flatnonzero(wanted)
    queue = queue[np.lexsort((-merit[queue], cell[queue]))]
    needed = time[queue].cumsum()
    needed -= (needed - time[queue])[np.searchsorted(cell[queue], cell[queue])]
    taken = np.zeros(len(wanted), dtype=bool)
    taken[queue] = needed <= spare[cell[queue]]
    return taken


def round_to_multiples(instance: Instance, plan: Plan) -> Floats:
    """Round period by period. A product that rounding has left behind goes up, while time lasts."""
    plant, lots = instance.plant, instance.plant.lots
    stepped = lots.stepped & (plan.quantity > 0)
    quantity = np.where(stepped, lots.on_multiple(plan.quantity, np.floor), plan.quantity)
    spare = plan.columns.available_time - load(instance, quantity)
    behind = np.zeros(len(plant.usual_demand))
    for period in range(plant.periods):
        own = np.flatnonzero(stepped & (lots.period == period))
        np.add.at(behind, lots.product[own], (plan.quantity - quantity)[own])
        for lot in own[np.argsort(-behind[lots.product[own]] / lots.multiple[own])]:
            step, product, cell = lots.multiple[lot], lots.product[lot], lots.cell[lot]
            room = min(spare[cell] * lots.rate[lot], lots.most[lot] - quantity[lot])
            extra = step * max(0, min(np.ceil(behind[product] / step - 1e-6), room // step))
            quantity[lot] += extra
            behind[product] -= extra
            spare[cell] -= extra / lots.rate[lot]
    return quantity
