"""Simpler plants, for when only the rules count and not the profit.

Each has a plan that keeps the rules whenever the real plant has one.
"""

from dataclasses import replace

import numpy as np

from lotwise.arrays import highest
from lotwise.catalogue import Catalogue
from lotwise.instance import Instance
from lotwise.sources import Menu, full_menu
from lotwise.wear.dominance import undominated


def rules_alone(instance: Instance) -> Instance:
    """Without the demand that may go unmet."""
    claims, kept = instance.claims, instance.claims.required
    by_claim = ("product", "period", "amount", "penalty", "required", "may_wait")
    required = {name: getattr(claims, name)[kept] for name in by_claim}
    return replace(instance, claims=replace(claims, **required))


def capable_menu(instance: Instance) -> Menu:
    """The patterns that no other beats in time, share and, under a budget, PM spend."""
    catalogue, budgeted = instance.catalogue, instance.plant.pm_budget < np.inf
    table = np.stack([-catalogue.available_time, catalogue.share, catalogue.pm * budgeted], axis=1)
    spans = list(zip(catalogue.first.tolist(), catalogue.end.tolist(), strict=True))
    kept = {(first, end): first + undominated(table[first:end]) for first, end in set(spans)}
    cell = np.repeat(np.arange(len(spans)), [len(kept[span]) for span in spans])
    return Menu(cell, np.concatenate([kept[span] for span in spans]))


def at_its_best(instance: Instance) -> Instance:
    """With one free pattern per cell, which has the most time and the lowest share of any."""
    menu, real, cells = full_menu(instance.catalogue), instance.catalogue, instance.plant.cells
    time = highest(menu.cell, real.available_time[menu.pattern], cells)
    working = np.where(real.available_time > 0, real.share, 1.0)
    share = -highest(menu.cell, -working[menu.pattern], cells)
    first, free = np.arange(cells), np.zeros(cells)
    ideal = Catalogue(first, first + 1, time, share, free, free, 0 * first, 0 * first)
    return replace(instance, catalogue=ideal)


def without_arcs(instance: Instance) -> Instance:
    """The same plant, for a MIP that is smaller but weaker."""
    none = np.zeros_like(instance.claims.reach_ahead)
    return replace(instance, claims=replace(instance.claims, reach_ahead=none - 1, reach_back=none))
