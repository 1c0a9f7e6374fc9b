"""Improving the best plan by replanning a part of it with a MIP (fix and optimise)."""

import os

import numpy as np

from lotwise.deadline import Deadline
from lotwise.instance import Instance
from lotwise.mip.planning import best_plan
from lotwise.plan import Plan, appraise
from lotwise.scope import Scope
from lotwise.search.messages import Change, Guide, Neighbourhood, Outcome
from lotwise.search.neighbourhoods import Part, draw_part
from lotwise.sources import Menu, menu_of

K = lambda n, d: float(os.environ.get(n, d))

SECONDS = K("IS", 3.0)


def improve(
    instance: Instance, task: Neighbourhood, plan: Plan, guide: Guide, deadline: Deadline, seed: int
) -> Outcome:
    part = draw_part(instance, task, plan, guide, np.random.default_rng(seed))
    return _replan(instance, part, plan, deadline, seed)


def redo(instance: Instance, change: Change, plan: Plan, deadline: Deadline, seed: int) -> Outcome:
    """Take from a change what still helps, now that the best plan has moved on."""
    lots = instance.plant.lots
    products = np.zeros(len(plan.product_score), dtype=bool)
    products[lots.product[change.lots]] = True
    free = np.zeros(len(lots.cell), dtype=bool)
    free[change.lots] = (change.quantities > 0) != (plan.quantity[change.lots] > 0)
    part = Part(products, free, Menu(change.cells, change.patterns))
    return _replan(instance, part, plan, deadline, seed)


def apply_change(instance: Instance, change: Change, plan: Plan) -> Plan | None:
    pattern, quantity = plan.pattern.copy(), plan.quantity.copy()
    pattern[change.cells], quantity[change.lots] = change.patterns, change.quantities
    return appraise(instance, pattern, quantity)


def _replan(instance: Instance, part: Part, plan: Plan, deadline: Deadline, seed: int) -> Outcome:
    answer = best_plan(
        instance,
        _scope(instance, part, plan),
        plan,
        deadline.within(SECONDS),
        tolerance=K("TOL", 0.02) * instance.options.gap * plan.base * part.free.mean(),
        style=os.environ.get("ST", "quick"),
        seed=seed,
    )
    change = answer.plan and difference(plan, answer.plan)
    return Outcome(plan=answer.plan, change=change, finished=answer.finished)


def _scope(instance: Instance, part: Part, plan: Plan) -> Scope:
    """A new pattern changes the yield of every lot in its cell, so those are resized too."""
    lots, made = instance.plant.lots, plan.quantity > 0
    menu = menu_of(plan.pattern).union(part.patterns)
    affected = made & (np.bincount(menu.cell) > 1)[lots.cell]
    products = part.products.copy()
    products[lots.product[affected | part.free]] = True
    return Scope(
        menu=menu,
        products=products,
        allowed=(made | part.free) & (lots.most > 0),
        forced=(made & ~part.free) | lots.forced,
        others=np.where(products[lots.product], 0.0, plan.quantity),
        elastic=not plan.feasible,
    )


def difference(old: Plan, new: Plan) -> Change:
    cells = np.flatnonzero(old.pattern != new.pattern)
    lots = np.flatnonzero(~np.isclose(old.quantity, new.quantity, rtol=1e-10, atol=0))
    return Change(cells, new.pattern[cells], lots, new.quantity[lots])
