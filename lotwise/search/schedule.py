"""Choosing the next chunk."""

import numpy as np

from lotwise.formulation.instance import Instance
from lotwise.mip.planning import FEW_SETUPS
from lotwise.search.messages import (
    Chunk,
    Diagnosis,
    Dive,
    Node,
    PlanRange,
    Pricing,
    Smoothing,
    Task,
)
from lotwise.search.root_bound import SOFTNESS
from lotwise.search.state import Search

_PLANS_PER_CHUNK = 256
_MOST_WAITING = 400  # nodes; past it the deepest go first, which keeps the state small
_DIVE_AFTER = (2, 4, 7)  # rounds
_ROOT_WORKERS = 3  # to smooth, to price and to dive
_SMALL_PLANT = 800  # lots


def hand_out(instance: Instance, search: Search, workers: int, seconds_left: float) -> list[Chunk]:
    """New chunks, until every worker has one or nothing useful is left."""
    fresh = []
    while len(search.out) < workers and not search.finished:
        task = _next_task(instance, search, workers, seconds_left)
        if task is None:
            break
        search.issued += 1
        fresh.append(Chunk(search.issued, task))
        search.out.append(fresh[-1])
    return fresh


def has_few_setups(instance: Instance) -> bool:
    return bool((instance.plant.lots.most > 0).sum() <= FEW_SETUPS)


def _next_task(
    instance: Instance, search: Search, workers: int, seconds_left: float
) -> Task | None:
    task: Task | None
    if not search.open_parts:
        return _diagnosis(search, seconds_left)
    if instance.options.method == "enumerate":
        return _plan_range(search, workers)
    if has_few_setups(instance):
        return _best_node(search)
    if _diagnosis_is_due(search) and (task := _diagnosis(search, seconds_left)):
        return task
    if task := _root_bound(search):
        return task
    if search.changes:
        return search.changes.pop()
    return _improvement_or_proof(instance, search, workers) if search.root else None


def _improvement_or_proof(instance: Instance, search: Search, workers: int) -> Task | None:
    if search.plan is None:
        return None if search.out else _best_node(search)
    if _proof_is_due(instance, search) and (node := _best_node(search)):
        return node
    # Early gains are lost to the next dive, so they are only for workers that are to spare.
    if search.tuning.dived_after < (0 if workers > _ROOT_WORKERS else _DIVE_AFTER[-1]):
        return None
    random = np.random.default_rng([instance.options.seed % 2**63, search.issued])
    return search.tuning.draw(random, _least_gain(instance, search))


def _least_gain(instance: Instance, search: Search) -> float:
    """A small share of one machine's part in the gap."""
    if search.best is None or search.bound == np.inf:
        return 0.0
    machines = instance.plant.cells / instance.plant.periods
    return 0.002 * (search.bound - search.best.profit) / machines


def _is_out(search: Search, kind: type) -> bool:
    return any(isinstance(chunk.task, kind) for chunk in search.out)


def _root_bound(search: Search) -> Task | None:
    """The bound's rounds, with a dive whenever they have come far enough."""
    if search.root is None:
        return None
    rounds, tuning = search.root.rounds, search.tuning
    unpriced = rounds - search.root.priced_after
    if rounds < len(SOFTNESS) and unpriced < 2 and not _is_out(search, Smoothing):
        return Smoothing()
    if any(tuning.dived_after < due <= rounds for due in _DIVE_AFTER) and not _is_out(search, Dive):
        tuning.dived_after = rounds
        return Dive(hasty=rounds < 4)
    return Pricing() if unpriced and not _is_out(search, Pricing) else None


def _diagnosis_is_due(search: Search) -> bool:
    """While no plan keeps the rules, mending and looking for a proof of that take turns."""
    tuning = search.tuning
    if search.best or search.plan is None or tuning.dived_after < 0:
        return False
    # A bound below the profit of a plan that breaks the rules hints that they cannot be kept.
    if not tuning.diagnoses and search.bound < search.plan.profit - 0.1 * search.plan.base:
        return True
    dived = tuning.dived_after >= _DIVE_AFTER[-1] and not _is_out(search, Dive)
    # Mending gets a second, and then about as long as the diagnoses have had, which doubles.
    return dived and tuning.improving_seconds >= 1 + 4 * (2**tuning.diagnoses - 1)


def _proof_is_due(instance: Instance, search: Search) -> bool:
    """Nodes get more of the time the longer improvement stalls. A small plant tries one early."""
    if search.tuning.dived_after < _DIVE_AFTER[-1] or _is_out(search, Dive):
        return False
    running = sum(isinstance(chunk.task, Node) for chunk in search.out)
    head_start = 1.0 if len(instance.plant.lots.cell) <= _SMALL_PLANT else -5.0
    return search.tuning.proof_credit + head_start > running


def _best_node(search: Search) -> Node | None:
    """The waiting node with the highest bound, which is the one that holds the gap open."""
    nodes = [part for part in search.waiting if isinstance(part, Node)]
    if not nodes:
        return None
    crowded = len(nodes) > _MOST_WAITING
    node = max(nodes, key=lambda node: (crowded * node.depth, node.bound))
    search.waiting.remove(node)
    return node


def _plan_range(search: Search, workers: int) -> PlanRange | None:
    if not search.waiting:
        return None
    plans = search.waiting.pop()
    assert isinstance(plans, PlanRange)
    cut = plans.first + min(_PLANS_PER_CHUNK, -((plans.first - plans.end) // workers))
    if cut < plans.end:
        search.waiting.append(PlanRange(cut, plans.end))
    return PlanRange(plans.first, cut)


def _diagnosis(search: Search, seconds_left: float) -> Diagnosis | None:
    if _is_out(search, Diagnosis):
        return None
    search.tuning.diagnoses += 1
    return Diagnosis(
        min(seconds_left, 5.0 * 2 ** min(search.tuning.diagnoses, 20)), proven=not search.open_parts
    )
