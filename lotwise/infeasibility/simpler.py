"""Simpler plants, for when only the rules count and not the profit.

Each has a plan that keeps the rules whenever the real plant has one.
"""

from dataclasses import replace

import numpy as np

from lotwise.data.arrays import highest
from lotwise.formulation.catalogue import Catalogue
from lotwise.formulation.instance import Instance
from lotwise.formulation.sources import Columns, all_columns
from lotwise.wear.dominance import undominated


def rules_alone(instance: Instance) -> Instance:
    """Without the demand that may go unmet."""
    claims, kept = instance.claims, instance.claims.required
    by_claim = ("product", "period", "amount", "penalty", "required", "may_wait")
    required = {name: getattr(claims, name)[kept] for name in by_claim}
    return replace(instance, claims=replace(claims, **required))


def capable_columns(instance: Instance) -> Columns:
    """The patterns that no other beats in time, share and, under a budget, PM spend."""
    catalogue, budgeted = instance.catalogue, instance.plant.pm_budget < np.inf
    table = np.stack([-catalogue.available_time, catalogue.share, catalogue.pm * budgeted], axis=1)
    spans = list(zip(catalogue.first.tolist(), catalogue.end.tolist(), strict=True))
    kept = {(first, end): first + undominated(table[first:end]) for first, end in set(spans)}
    cell = np.repeat(np.arange(len(spans)), [len(kept[span]) for span in spans])
    return Columns(cell, np.concatenate([kept[span] for span in spans]))


def at_its_best(instance: Instance) -> Instance:
    """With one free pattern per cell, which has the most time and the lowest share of any."""
    columns, real, cells = all_columns(instance.catalogue), instance.catalogue, instance.plant.cells
    time = highest(columns.cell, real.available_time[columns.pattern], cells)
    working = np.where(real.available_time > 0, real.share, 1.0)
    share = -highest(columns.cell, -working[columns.pattern], cells)
    first, free = np.arange(cells), np.zeros(cells)
    ideal = Catalogue(first, first + 1, time, share, free, free, 0 * first, 0 * first)
    return replace(instance, catalogue=ideal)


def without_arcs(instance: Instance) -> Instance:
    """The same plant, for a MIP that is smaller but weaker."""
    none = np.zeros_like(instance.claims.reach_ahead)
    return replace(instance, claims=replace(instance.claims, reach_ahead=none - 1, reach_back=none))
