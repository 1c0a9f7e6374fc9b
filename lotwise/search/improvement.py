"""Chunks that look for better plans: dives and large-neighbourhood search."""

import numpy as np

from lotwise.formulation.columns import listed
from lotwise.formulation.instance import Instance
from lotwise.formulation.plan import Plan, appraise, better
from lotwise.runtime.deadline import Deadline
from lotwise.search.dive import DIVE_AFTER, dive, dive_after
from lotwise.search.local_search import local_search
from lotwise.search.messages import Change, Dive, Neighbourhood, Outcome, RootRelaxation
from lotwise.search.negotiation import renegotiated
from lotwise.search.neighbourhoods import Surroundings
from lotwise.search.replanning import Part, replan
from lotwise.search.root_bound import SOFTNESS

_SMALL_MIP_SECONDS = 1.0
_MOST_FAILED_MENDS = 3


def fresh_plan(
    instance: Instance, root: RootRelaxation, how: Dive, deadline: Deadline, seed: int
) -> Plan | None:
    """A dive, mended where its rounding has left a rule unmet."""
    plan, random = dive(instance, root, how, deadline, seed), np.random.default_rng(seed)
    if plan is None:
        return None
    plan, failures = (
        local_search(instance, plan, deadline.within(2 * _SMALL_MIP_SECONDS), random),
        0,
    )
    mending = deadline.within(_SMALL_MIP_SECONDS * (1 if how.hasty else 5))
    while not plan.feasible and failures < _MOST_FAILED_MENDS and not mending():
        part = Surroundings(instance, plan, root, random, random.random()).run_up(
            periods=2 + 2 * failures
        )
        brief = mending.within(_SMALL_MIP_SECONDS)
        mended = replan(instance, part, plan, root, brief, seed + failures, 1e-4 * plan.base).plan
        failures += mended is None or mended.penalty >= plan.penalty
        plan = mended or plan
    return plan


def improve(
    instance: Instance,
    task: Neighbourhood,
    plan: Plan,
    root: RootRelaxation,
    deadline: Deadline,
    seed: int,
) -> Outcome:
    random = np.random.default_rng(seed)
    around, other = Surroundings(instance, plan, root, random, task.place), None
    match task.shape:
        case "machine":
            part = around.machine(task.size)
        case "products":
            part = around.products(task.size)
        case "doubts":
            part = around.doubts(task.size)
        case "dive":
            rounds = int(random.integers(DIVE_AFTER[1], len(SOFTNESS)))
            how = dive_after(instance, rounds, rounding_leads=task.rounding_leads)
            other = fresh_plan(instance, root, how, deadline, seed)
            part = around.crossing(task.size, other or plan)
        case "upkeep":
            part = around.upkeep(task.size)
        case "negotiation":
            price = root.relaxed.multipliers.time
            return _outcome(
                plan, renegotiated(instance, plan, around.bidders(), price, deadline, seed), True
            )
    answer = replan(
        instance, part, plan, root, deadline.within(task.seconds), seed, task.least_gain
    )
    return _outcome(plan, better(answer.plan, other), answer.finished)


def redo(
    instance: Instance,
    change: Change,
    plan: Plan,
    root: RootRelaxation,
    deadline: Deadline,
    seed: int,
) -> Outcome:
    """Take from a change what still helps, now that the best plan has moved on."""
    lots = instance.plant.lots
    products = np.zeros(len(plan.product_score), dtype=bool)
    products[lots.product[change.lots]] = True
    free = np.zeros(len(lots.cell), dtype=bool)
    free[change.lots] = (change.quantities > 0) != (plan.quantity[change.lots] > 0)
    part = Part(products, free, listed(instance.catalogue, change.cells, change.patterns))
    answer = replan(instance, part, plan, root, deadline.within(_SMALL_MIP_SECONDS), seed)
    return _outcome(plan, answer.plan, answer.finished)


def difference(old: Plan, new: Plan) -> Change:
    cells = np.flatnonzero(old.pattern != new.pattern)
    lots = np.flatnonzero(~np.isclose(old.quantity, new.quantity, rtol=1e-10, atol=0))
    return Change(cells, new.pattern[cells], lots, new.quantity[lots])


def apply_change(instance: Instance, change: Change, plan: Plan) -> Plan | None:
    pattern, quantity = plan.pattern.copy(), plan.quantity.copy()
    pattern[change.cells], quantity[change.lots] = change.patterns, change.quantities
    return appraise(instance, instance.trace(pattern, plan.columns), quantity)


def _outcome(old: Plan, new: Plan | None, finished: bool) -> Outcome:
    if new is None or not new.beats(old):
        return Outcome(finished=finished)
    return Outcome(plan=new, change=difference(old, new), finished=finished)
