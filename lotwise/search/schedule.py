"""Choosing the next chunk."""

from dataclasses import replace

import numpy as np

from lotwise.formulation.instance import Instance
from lotwise.mip.planning import FEW_SETUPS
from lotwise.search.dive import DIVE_AFTER, dive_after
from lotwise.search.messages import (
    WHOLE_MIP_SECONDS,
    Chunk,
    Diagnosis,
    Dive,
    LotRules,
    Node,
    PlanRange,
    Pricing,
    Smoothing,
    Task,
)
from lotwise.search.negotiation import may_negotiate
from lotwise.search.root_bound import SOFTNESS, pricing_parts
from lotwise.search.state import Search

_PLANS_PER_CHUNK = 256
_MOST_WAITING = 400  # nodes; past it the deepest go first, which keeps the state small
_ROOT_WORKERS = 3  # that the rounds and dives keep busy
_SMALL_PLANT = 800  # lots
_SMALL_MIP = 5000  # lots; with no PM to choose, one worker keeps at it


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
    if task := _root_bound(instance, search, workers, seconds_left):
        return task
    if search.changes:
        return search.changes.pop()
    return _improvement_or_proof(instance, search, workers, seconds_left) if search.root else None


def _improvement_or_proof(
    instance: Instance, search: Search, workers: int, seconds_left: float
) -> Task | None:
    if search.plan is None:
        return None if search.out else _best_node(search)
    if _proof_is_due(instance, search, workers) and (node := _best_node(search)):
        # A MIP that is cut off loses its bound, and a lone worker has plans to improve too.
        share = 0.95 if workers > 1 else 0.5
        long = node.seconds >= WHOLE_MIP_SECONDS
        return replace(node, seconds=min(node.seconds, share * seconds_left)) if long else node
    # Early gains are lost to the next dive, so they are only for workers that are to spare.
    if search.tuning.dived_after < (0 if workers > _ROOT_WORKERS else DIVE_AFTER[-1]):
        return None
    random = np.random.default_rng([instance.options.seed % 2**63, search.issued])
    return search.tuning.draw(random, _least_gain(instance, search), may_negotiate(instance))


def _least_gain(instance: Instance, search: Search) -> float:
    """A small share of one machine's part in the gap."""
    if search.best is None or search.bound == np.inf:
        return 0.0
    machines = instance.plant.cells / instance.plant.periods
    return 0.002 * (search.bound - search.best.profit) / machines


def _is_out(search: Search, kind: type) -> bool:
    return any(isinstance(chunk.task, kind) for chunk in search.out)


def _root_bound(
    instance: Instance, search: Search, workers: int, seconds_left: float
) -> Task | None:
    """The bound's rounds, with a dive whenever they have come far enough."""
    root, tuning = search.root, search.tuning
    if root is None:
        return None
    is_priced = root.priced_after >= root.rounds
    # A dive cannot be split, so it starts first where other workers can price meanwhile.
    if (is_priced or workers > 1) and _dive_is_due(search, root.rounds):
        tuning.dived_after = root.rounds
        return dive_after(instance, root.rounds, rounding_leads=tuning.rounding_leads)
    if not is_priced:
        return _next_pricing(search, pricing_parts(instance, root, workers))
    if root.rounds < len(SOFTNESS):
        return None if _is_out(search, Smoothing) else Smoothing()
    if search.best and not tuning.lot_rules_tried and instance.plant.has_large_lots.any():
        tuning.lot_rules_tried = True
        return LotRules(min(0.3 * seconds_left, 120), 0.005 * (search.bound - search.best.profit))
    return None


def _dive_is_due(search: Search, rounds: int) -> bool:
    has_come_far = any(search.tuning.dived_after < due <= rounds for due in DIVE_AFTER)
    return has_come_far and not _is_out(search, Dive)


def _next_pricing(search: Search, parts: int) -> Pricing | None:
    """A round keeps the number of parts that it began with."""
    begun = [chunk.task for chunk in search.out if isinstance(chunk.task, Pricing)]
    begun += [part.task for part in search.priced]
    parts = begun[0].parts if begun else parts
    return next(
        (task for part in range(parts) if (task := Pricing(part, parts)) not in begun), None
    )


def _diagnosis_is_due(search: Search) -> bool:
    """While no plan keeps the rules, mending and looking for a proof of that take turns."""
    tuning = search.tuning
    if search.best or search.plan is None or tuning.dived_after < 0:
        return False
    # A bound below the profit of a plan that breaks the rules hints that they cannot be kept.
    if not tuning.diagnoses and search.bound < search.plan.profit - 0.1 * search.plan.base:
        return True
    dived = tuning.dived_after >= DIVE_AFTER[-1] and not _is_out(search, Dive)
    # Mending gets a second, and then about as long as the diagnoses have had, which doubles.
    return dived and tuning.improving_seconds >= 1 + 4 * (2**tuning.diagnoses - 1)


def _proof_is_due(instance: Instance, search: Search, workers: int) -> bool:
    """Nodes get more of the time the longer improvement stalls. A small plant tries one early."""
    if search.tuning.dived_after < DIVE_AFTER[-1] or _is_out(search, Dive):
        return False
    running = sum(isinstance(chunk.task, Node) for chunk in search.out)
    lots = len(instance.plant.lots.cell)
    if workers > 1 and instance.catalogue.has_no_choice and lots <= _SMALL_MIP and not running:
        return True
    head_start = 1.0 if lots <= _SMALL_PLANT else -5.0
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
