"""Plans from the products' bidding, for plants whose lots are large or whose machines are many."""

import numpy as np

from lotwise.data.arrays import Flags, Floats
from lotwise.formulation.columns import Columns
from lotwise.formulation.instance import Instance
from lotwise.formulation.plan import Plan, appraise, better
from lotwise.formulation.scope import Scope
from lotwise.mip.planning import best_plan
from lotwise.runtime.deadline import Deadline
from lotwise.search.bidding import Bidding
from lotwise.search.rounding import cut_to_fit

_MOST_PERIODS = 110  # the work grows with their square
_FIRST_SURCHARGE = 0.3


def may_negotiate(instance: Instance) -> bool:
    plant = instance.plant
    pooled = len(plant.lots.cell) > 4 * plant.products.demand.size
    return plant.periods <= _MOST_PERIODS and (pooled or bool(plant.has_large_lots.mean() > 0.2))


def negotiated_plan(
    instance: Instance, columns: Columns, price: Floats, passes: int, deadline: Deadline, seed: int
) -> Plan | None:
    """All lots from nothing, starting from this price of each cell's time."""
    lots, random = instance.plant.lots, np.random.default_rng(seed)
    bidding = Bidding(instance, columns, lots.forced_quantity, lots.most > 0, random)
    patience = deadline.within(0.5 * deadline.seconds_left)
    bidding.settle(bidding.haggle(price, _FIRST_SURCHARGE, passes, patience), deadline)
    plan = _fitted(instance, columns, bidding.quantity)
    return plan and _polished(instance, plan, np.ones(len(plan.product_score), bool), deadline)


def renegotiated(
    instance: Instance, plan: Plan, free: Flags, price: Floats, deadline: Deadline, seed: int
) -> Plan | None:
    """The plan with these lots decided anew, which may well be worse."""
    random, lots = np.random.default_rng(seed), instance.plant.lots
    bidding = Bidding(instance, plan.columns, plan.quantity, free & (lots.most > 0), random)
    price = price * random.uniform(0.5, 1.2) * random.lognormal(0, 0.1, len(price))
    surcharge, passes = np.exp(random.uniform(-1.5, 1.5)), int(random.integers(2, 7))
    bidding.settle(bidding.haggle(price, surcharge, passes, deadline), deadline)
    new = _fitted(instance, plan.columns, bidding.quantity)
    decided = np.where(
        lots.stepped,
        bidding.quantity != plan.quantity,
        (bidding.quantity > 0) != (plan.quantity > 0),
    )
    if new is None or not decided.any():
        return new
    # Those that share a changed cell may use the time that it has gained.
    sharing = np.isin(lots.cell, lots.cell[decided]) & (new.quantity > 0)
    products = np.bincount(lots.product[free | sharing], minlength=len(plan.product_score)) > 0
    return _polished(instance, new, products, deadline)


def _fitted(instance: Instance, columns: Columns, quantity: Floats) -> Plan | None:
    return appraise(instance, columns, quantity) or cut_to_fit(instance, columns, quantity)


def _polished(instance: Instance, plan: Plan, products: Flags, deadline: Deadline) -> Plan | None:
    """These products' lots of any size get their exact quantities, which the grid only nears."""
    lots, made = instance.plant.lots, plan.quantity > 0
    if not (made & ~lots.stepped & products[lots.product]).any():
        return plan
    others = np.where(products[lots.product], 0.0, plan.quantity)
    scope = Scope(plan.columns, products, made, made, others, elastic=True)
    pinned = instance.with_pins(lots.stepped, plan.quantity)
    return better(plan, best_plan(pinned, scope, plan, deadline).plan)
