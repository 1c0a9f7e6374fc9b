"""Replanning a part of a plan with a MIP, while the rest stays (fix and optimise)."""

from dataclasses import dataclass
from typing import get_args

import numpy as np

from lotwise.data.arrays import Flags
from lotwise.formulation.columns import Columns
from lotwise.formulation.instance import Instance
from lotwise.formulation.plan import Plan
from lotwise.formulation.scope import Scope
from lotwise.mip.planning import Answer, best_plan
from lotwise.mip.protocol import Style
from lotwise.runtime.deadline import Deadline
from lotwise.search.messages import RootRelaxation
from lotwise.search.valuation import Valuation, valuation_for
from lotwise.search.variations import variations

_STYLES: tuple[Style, ...] = get_args(Style)


@dataclass(frozen=True)
class Part:
    products: Flags  # whose lots are resized
    free: Flags  # by lot: its setup is decided anew
    patterns: Columns  # on offer besides the plan's own
    keeps_multiples: bool = False


def replan(
    instance: Instance,
    part: Part,
    plan: Plan,
    root: RootRelaxation,
    deadline: Deadline,
    seed: int,
    margin: float = 0.0,
) -> Answer:
    instance = instance.with_pins(_held(instance, part), plan.quantity)
    # No style is best on all plants, so they take turns.
    style = _STYLES[seed % len(_STYLES)]
    valuation = valuation_for(instance.plant, plan.quantity, root.relaxed.multipliers.time)
    scope = _scope(instance, part, plan, valuation)
    return best_plan(instance, scope, plan, deadline, margin=margin, style=style, seed=seed)


def _held(instance: Instance, part: Part) -> Flags:
    """A lot with a multiple is an integer to decide, so it is resized only near the free ones."""
    lots, near = instance.plant.lots, np.zeros(instance.plant.cells, dtype=bool)
    near[lots.cell[part.free]] = near[part.patterns.cell] = True
    return lots.stepped & (part.keeps_multiples | ~near[lots.cell])


def _scope(instance: Instance, part: Part, plan: Plan, valuation: Valuation) -> Scope:
    """A new pattern changes the yield of every lot in its cell, so those are resized too."""
    lots, made = instance.plant.lots, plan.quantity > 0
    columns, paths = variations(instance, plan.columns, part.patterns, valuation)
    may_change = np.bincount(columns.cell) > 1
    may_change[columns.cell[paths.column]] = True
    affected = made & may_change[lots.cell]
    products = part.products.copy()
    products[lots.product[affected | part.free]] = True
    return Scope(
        columns=columns,
        products=products,
        allowed=(made | part.free) & (lots.most > 0),
        forced=(made & ~part.free) | lots.forced,
        others=np.where(products[lots.product], 0.0, plan.quantity),
        elastic=not plan.feasible,
        paths=paths,
    )
