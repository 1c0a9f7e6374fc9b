"""What the pinned lots demand of every plan."""

import numpy as np

from lotwise.data.arrays import Floats, Ints
from lotwise.formulation.instance import Instance
from lotwise.formulation.plan import TOLERANCE, Plan, appraise, load
from lotwise.formulation.sources import Columns, all_columns


def pinned_quantities(instance: Instance) -> Floats:
    return np.nan_to_num(instance.plant.lots.pinned)


def with_time_for(instance: Instance, columns: Columns, quantity: Floats) -> Columns:
    """The columns without the patterns that leave too little time for these lots."""
    needed = load(instance, quantity) - TOLERANCE * instance.plant.working_time
    return columns.take(instance.catalogue.available_time[columns.pattern] >= needed[columns.cell])


def thriftiest_patterns(instance: Instance) -> Ints:
    """For each cell, the pattern with the least PM spend that has time for the pinned lots."""
    columns = with_time_for(instance, all_columns(instance.catalogue), pinned_quantities(instance))
    catalogue = instance.catalogue
    order = np.lexsort(
        (catalogue.cost[columns.pattern], catalogue.pm[columns.pattern], columns.cell)
    )
    return columns.pattern[order[np.searchsorted(columns.cell, np.arange(instance.plant.cells))]]


def barest_plan(instance: Instance) -> Plan | None:
    """Only the pinned lots, and as little PM as possible."""
    return appraise(instance, thriftiest_patterns(instance), pinned_quantities(instance))
