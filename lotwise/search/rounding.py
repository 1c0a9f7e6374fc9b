"""Making patterns and quantities keep to the pins, the budget, the time and the multiples."""

import numpy as np

from lotwise.data.arrays import Flags, Floats, Ints, rank, total
from lotwise.formulation.instance import Instance
from lotwise.formulation.pinned import pinned_quantities, thriftiest_patterns
from lotwise.formulation.plan import Plan, appraise, load
from lotwise.formulation.sources import Columns


def round_patterns(instance: Instance, columns: Columns, weight: Floats) -> Ints:
    """Each cell's weightiest pattern, traded down where pinned lots or the budget demand it."""
    catalogue = instance.catalogue
    pattern = columns.pattern[rank(columns.cell, -weight) == 0]
    short = catalogue.available_time[pattern] < load(instance, pinned_quantities(instance))
    if not short.any() and catalogue.pm[pattern].sum() <= instance.plant.pm_budget:
        return np.asarray(pattern)
    thrifty = thriftiest_patterns(instance)
    pattern[short] = thrifty[short]
    # First to the columns's other patterns, by weight; then to the thriftiest.
    order = np.argsort(-weight)
    cells = np.concatenate([columns.cell[order], np.arange(len(pattern))])
    needed = load(instance, pinned_quantities(instance))
    excess = catalogue.pm[pattern].sum() - instance.plant.pm_budget
    for cell, other in zip(cells, np.concatenate([columns.pattern[order], thrifty]), strict=True):
        saving = catalogue.pm[pattern[cell]] - catalogue.pm[other]
        if excess > 0 and saving > 0 and catalogue.available_time[other] >= needed[cell]:
            pattern[cell], excess = other, excess - saving
    return np.asarray(pattern)


def cut_to_fit(instance: Instance, pattern: Ints, wanted: Floats) -> Plan | None:
    """Shrink each cell's unpinned lots towards their least size, or drop some, until they fit."""
    plant, lots, pinned = instance.plant, instance.plant.lots, pinned_quantities(instance)
    spare = instance.catalogue.available_time[pattern] - load(instance, pinned)
    made = np.isnan(lots.pinned) & (lots.most > 0) & (wanted > lots.least / 2)
    made = admitted(instance, made, wanted / lots.rate, spare)
    extra = (np.minimum(wanted, lots.most) - lots.least).clip(0) * made
    spare -= total(lots.cell, lots.least_time * made, plant.cells)
    running = total(lots.cell, extra / lots.rate, plant.cells)
    share = np.divide(spare, running, out=np.zeros(plant.cells), where=running > 0).clip(0, 1)
    quantity = lots.on_multiple(lots.least * made + extra * share[lots.cell], np.floor)
    return appraise(instance, pattern, quantity + pinned)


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
    spare = instance.catalogue.available_time[plan.pattern] - load(instance, quantity)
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
