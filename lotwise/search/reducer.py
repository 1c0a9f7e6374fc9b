"""Taking in the outcomes of chunks."""

from dataclasses import replace

import numpy as np

from lotwise.formulation.instance import Instance
from lotwise.formulation.plan import Plan
from lotwise.search.enumeration import whole_space
from lotwise.search.improvement import apply_change, difference
from lotwise.search.messages import Change, Dive, Neighbourhood, Node, Outcome, PlanRange, Task
from lotwise.search.root_bound import joined
from lotwise.search.state import Search


def take_in(instance: Instance, search: Search, outcome: Outcome) -> None:
    """An outcome for a chunk that is not out is a repeat, and is ignored."""
    task = _recall(search, outcome.chunk_id)
    if task is None:
        return
    search.done += 1
    search.chunk_seconds += outcome.seconds
    before = search.plan
    _absorb_and_reopen(instance, search, task, outcome)
    if before and outcome.change:
        _merge(instance, search, outcome, before, retry=not isinstance(task, Change))
    if isinstance(task, Neighbourhood) and before and search.plan:
        search.tuning.learn(task, outcome, max(0.0, search.plan.score - before.score))
    elif isinstance(task, Dive):
        search.tuning.learn_from_dive(task, outcome)
    elif isinstance(task, Node):
        search.tuning.proof_credit -= outcome.seconds * (20 if _is_futile(search, outcome) else 1)
    _settle_hopeless(search)


def _is_futile(search: Search, outcome: Outcome) -> bool:
    """Nodes do not see lot rules before their MIPs, and may be far above the root that does."""
    if search.best is None or outcome.plan or not outcome.finished:
        return False
    bound = max((part.bound for part in outcome.rest if isinstance(part, Node)), default=-np.inf)
    return bound - search.plant_bound > search.plant_bound - search.best.profit


def _absorb_and_reopen(instance: Instance, search: Search, task: Task, outcome: Outcome) -> None:
    """A first plan that no part's MIP found may use the tolerance, so the parts get it too."""
    had_none = search.best is None
    if outcome.priced and search.root:
        search.priced.append(outcome.priced)
        if len(search.priced) == outcome.priced.task.parts:
            root, bound = joined(instance, search.root, search.priced)
            outcome, search.priced = replace(outcome, root=root, bound=bound), []
    absorb(search, outcome)
    if isinstance(task, Node | PlanRange):
        search.found_empty |= search.best is None and outcome.finished
    elif had_none and search.best and search.found_empty:
        search.waiting = [whole_space(instance)]


def absorb(search: Search, outcome: Outcome) -> None:
    if outcome.plan and outcome.plan.beats(search.plan):
        search.plan = outcome.plan
    search.root = outcome.root or search.root
    search.plant_bound = min(search.plant_bound, outcome.bound)
    search.settled_bound = max(search.settled_bound, outcome.settled)
    search.waiting.extend(outcome.rest)
    if not search.best:
        search.reasons = search.reasons or outcome.reasons


def give_up(search: Search, chunk_id: int) -> None:
    """The chunk's part of the space keeps the bound that it had."""
    task = _recall(search, chunk_id)
    if task is None:
        return
    search.done += 1
    search.given_up += 1
    if isinstance(task, Node | PlanRange):
        bound = task.bound if isinstance(task, Node) else np.inf
        search.settled_bound = max(search.settled_bound, bound)


def _recall(search: Search, chunk_id: int) -> Task | None:
    task = next((chunk.task for chunk in search.out if chunk.id == chunk_id), None)
    search.out = [chunk for chunk in search.out if chunk.id != chunk_id]
    return task


def _merge(
    instance: Instance, search: Search, outcome: Outcome, before: Plan, *, retry: bool
) -> None:
    """Another chunk may have improved the best plan meanwhile: keep both gains if they agree."""
    assert outcome.change is not None
    assert outcome.plan is not None
    merged = apply_change(instance, outcome.change, before)
    if merged and merged.beats(before) and not outcome.plan.beats(merged):
        search.plan = merged
    elif retry:
        # Whichever of the two plans lost is redone on the other.
        lost = outcome.change if search.plan is before else difference(outcome.plan, before)
        search.changes.append(lost)


def _settle_hopeless(search: Search) -> None:
    """A waiting node that cannot beat the best plan needs no worker."""
    if search.best:
        profit = search.best.profit
        search.waiting = [p for p in search.waiting if not isinstance(p, Node) or p.bound > profit]
