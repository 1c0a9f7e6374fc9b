"""Simpler plants, for when only the rules count and not the profit.

Each has a plan that keeps the rules whenever the real plant has one.
"""

from dataclasses import replace

import numpy as np

from lotwise.data.arrays import highest
from lotwise.formulation.claims import state_claims
from lotwise.formulation.columns import Columns, all_columns, listed
from lotwise.formulation.instance import Instance
from lotwise.formulation.limits import FIRST_DUTY, Limits
from lotwise.formulation.renewed_patterns import undominated_per_duty


def rules_alone(instance: Instance) -> Instance:
    """Without stock targets, and the demand that may go unmet."""
    plant, claims = instance.plant, instance.claims
    if len(claims.loans.claim):
        products = replace(plant.products, stock_target=0 * plant.products.stock_target)
        claims = state_claims(replace(plant, products=products))
    by_claim = ("product", "period", "amount", "penalty", "required", "may_wait")
    required = {name: getattr(claims, name)[claims.required] for name in by_claim}
    return replace(instance, claims=replace(claims, **required))


def capable_columns(instance: Instance) -> Columns:
    """All carried columns, and the renewed ones that no other beats in time, share and use."""
    catalogue, table = instance.catalogue, instance.catalogue.patterns
    limited = sorted({row.measure for row in instance.limits.rows if row.measure < FIRST_DUTY})
    criteria = np.column_stack([-table.available_time, table.share, table.use[:, limited]])
    capable, renewed = np.ones(len(table), dtype=bool), ~instance.plant.carried
    for first, end in set(zip(catalogue.first[renewed], catalogue.end[renewed], strict=True)):
        capable[first:end] = False
        capable[first + undominated_per_duty(criteria[first:end], table.use[first:end])] = True
    columns = all_columns(catalogue)
    return columns.take(capable[columns.pattern])


def ideal_columns(instance: Instance) -> Columns:
    """One free column for each cell, with the most time and the lowest share of any."""
    real, cells = all_columns(instance.catalogue), instance.plant.cells
    working = np.where(real.available_time > 0, real.share, 1.0)
    return replace(
        listed(instance.catalogue, np.arange(cells), instance.catalogue.first),
        available_time=highest(real.cell, real.available_time, cells),
        share=-highest(real.cell, -working, cells),
        cost=np.zeros(cells),
    )


def without_limits(instance: Instance) -> Instance:
    return replace(instance, limits=Limits())


def without_arcs(instance: Instance) -> Instance:
    """The same plant, for a MIP that is smaller but weaker."""
    none = np.zeros_like(instance.claims.reach_ahead)
    return replace(instance, claims=replace(instance.claims, reach_ahead=none - 1, reach_back=none))
