"""What the lots that must be made leave open."""

import numpy as np

from lotwise.data.arrays import Flags, Floats
from lotwise.formulation.ageing import too_old
from lotwise.formulation.columns import Columns, all_columns
from lotwise.formulation.instance import Instance
from lotwise.formulation.plan import load, most_load


def has_time_for(instance: Instance, columns: Columns, quantity: Floats) -> Flags:
    return np.asarray(most_load(instance, columns) >= load(instance, quantity)[columns.cell])


def possible_columns(instance: Instance) -> Columns:
    """Those that at some age keep `max_age` and have time for the pinned lots."""
    columns = all_columns(instance.catalogue)
    in_time = has_time_for(instance, columns, instance.plant.lots.forced_quantity)
    return columns.take(in_time & ~too_old(instance.catalogue, columns))


def least_use(instance: Instance, columns: Columns) -> Floats:
    """By limit, the least that any choice of one column for each cell uses."""
    use = instance.catalogue.patterns.use[columns.pattern]
    cells, starts = np.unique(columns.cell, return_index=True)
    return np.asarray(instance.limits.uses(cells, np.minimum.reduceat(use, starts)).sum(axis=1))
