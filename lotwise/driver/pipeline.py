"""The steps of a solve, as plain functions: prepare, evaluate chunks, reduce, conclude.

Celery drives them in the service, and `pool` does in `lotwise.solve`. Each `stop` is polled; once
it is true, the step soon returns a partial answer that is still valid.
"""

import time
from collections.abc import Callable, Iterable
from dataclasses import replace

import numpy as np

from lotwise.data.problem import Options, Problem
from lotwise.formulation.catalogue import Imposed
from lotwise.formulation.instance import Instance, formulate
from lotwise.formulation.plan import Plan, better
from lotwise.formulation.tolerance import eased_for
from lotwise.infeasibility.contradictions import beyond_capacity, contradictions
from lotwise.infeasibility.diagnosis import diagnose
from lotwise.mip.solver import BACKEND
from lotwise.reporting.conclusion import conclude
from lotwise.runtime.children import borrow
from lotwise.runtime.deadline import Deadline
from lotwise.search import reducer
from lotwise.search.branch_and_bound import is_tiny, node_scope, solve_node
from lotwise.search.construction import barest_plan, construct, rough_plan
from lotwise.search.enumeration import solve_range, whole_space
from lotwise.search.improvement import fresh_plan, improve, redo
from lotwise.search.messages import (
    Brief,
    Change,
    Chunk,
    Diagnosis,
    Dive,
    LotRules,
    Neighbourhood,
    Node,
    Outcome,
    PlanRange,
    Prepared,
    Pricing,
    Smoothing,
    Task,
)
from lotwise.search.root_bound import SOFTNESS, first_rounds, price, smooth, with_lot_rules
from lotwise.search.schedule import hand_out, has_few_setups
from lotwise.search.state import Search
from lotwise.wear.patterns import Stopped

__all__ = [
    "Brief",
    "Chunk",
    "Outcome",
    "Prepared",
    "Search",
    "begin",
    "conclude",
    "evaluate",
    "prepare",
    "reduce",
    "warm_up",
]

# Even the shortest time limit gets this long to compute its patterns, and so to have a plan.
_PATTERN_SECONDS = 2.0
_DIAGNOSIS_SECONDS = 10.0
# Rounds that fit in this time would lose more as messages than they gain from a second worker.
_QUICK_SECONDS = 0.15
_ROUGH_ROUNDS = 2


def warm_up() -> None:
    """Load what the first chunk would otherwise wait for."""
    with borrow(BACKEND) as solver:
        # Once glibc has freed a block this large, it reuses smaller ones without mapping them anew.
        np.empty(30 << 20, dtype=np.uint8)
        solver.await_loading()


def prepare(
    problem: Problem, *, stop: Callable[[], bool], patterns: Imposed | None = None
) -> Prepared:
    """Compute the patterns, a first bound and a first plan.

    `patterns` narrows unpinned renewed cells to one pattern each. Unlike a pin, it lets them idle.
    """
    deadline = Deadline.after(problem.options.time_limit, stop)
    patience = Deadline.after(max(problem.options.time_limit, _PATTERN_SECONDS), stop)
    try:
        instance = formulate(problem, patterns, patience)
    except Stopped:
        return Prepared(None, Outcome(rest=(Node(),)))
    if reasons := contradictions(problem, instance):
        return Prepared(instance, Outcome(reasons=reasons))
    barest = barest_plan(instance, patience)
    instance = eased_for(instance, barest) if barest else instance
    return Prepared(instance, _opening(instance, barest, deadline))


def begin(prepared: Prepared) -> Search:
    instance, default = prepared.instance, Options()
    options = instance.options if instance else default
    search = Search(
        wanted_gap=options.gap,
        # A gap wider than the default says that speed matters more than the last digits.
        finishing_seconds=0.05 * min(options.time_limit, 60) * (options.gap <= default.gap),
        rounding_error=instance.claims.rounding_error if instance else 0.0,
    )
    reducer.absorb(search, prepared.opening)
    return search


def evaluate(
    prepared: Prepared, chunk: Chunk, brief: Brief, *, seconds_left: float, stop: Callable[[], bool]
) -> Outcome:
    """Do one chunk, starting from the newest `Search.brief`."""
    assert prepared.instance is not None
    started, seed = time.monotonic(), (prepared.instance.options.seed * 7919 + chunk.id) % 2**30
    deadline = Deadline.after(seconds_left, stop)
    outcome = _perform(prepared.instance, chunk.task, brief, deadline, seed)
    return replace(outcome, chunk_id=chunk.id, seconds=time.monotonic() - started)


def reduce(
    prepared: Prepared,
    search: Search,
    outcomes: Iterable[Outcome],
    *,
    given_up: Iterable[int] = (),
    workers: int,
    seconds_left: float,
) -> list[Chunk]:
    """Take outcomes into the search, and return new chunks so that all workers have one."""
    if prepared.instance is None:
        return []
    for outcome in outcomes:
        reducer.take_in(prepared.instance, search, outcome)
    for chunk_id in given_up:
        reducer.give_up(search, chunk_id)
    return hand_out(prepared.instance, search, workers, seconds_left) if seconds_left > 0 else []


def _opening(instance: Instance, plan: Plan | None, deadline: Deadline) -> Outcome:
    if plan is None or beyond_capacity(instance):
        diagnosis = diagnose(instance, None, deadline.within(_DIAGNOSIS_SECONDS))
        if diagnosis.reasons:
            return Outcome(reasons=diagnosis.reasons)
        plan = better(plan, diagnosis.plan)
    if instance.options.method == "enumerate":
        return Outcome(plan=plan, rest=(whole_space(instance),))
    plan = better(plan, construct(instance))
    first = _root_bound(instance, deadline)
    return replace(first, plan=better(plan, first.plan), rest=(Node(),))


def _root_bound(instance: Instance, deadline: Deadline) -> Outcome:
    """One worker prepares while the others wait, so it does only what no chunk does as soon."""
    if not has_few_setups(instance):
        return first_rounds(instance, deadline, seconds=_QUICK_SECONDS, rounds=len(SOFTNESS))
    # Such a plant gets nothing but nodes.
    tiny = is_tiny(instance, node_scope(instance, Node()))
    first = first_rounds(instance, deadline, seconds=1.0, rounds=0 if tiny else 3)
    if tiny or first.root is None:
        return first
    return replace(
        first, plan=better(first.plan, fresh_plan(instance, first.root, Dive(), deadline, 0))
    )


def _perform(
    instance: Instance, task: Task, brief: Brief, deadline: Deadline, seed: int
) -> Outcome:
    match task, brief:
        case Node() as node, _:
            return solve_node(instance, node, brief, deadline, seed)
        case PlanRange() as plans, _:
            return solve_range(instance, plans, brief.plan, deadline, seed)
        case Smoothing(), Brief(root=root) if root:
            smoothed = smooth(instance, root, deadline)
            return Outcome(finished=False) if deadline() else Outcome(root=smoothed)
        case Pricing() as part, Brief(root=root) if root:
            # With a rough plan, so that even a short time limit has one.
            early = part.part == 0 and root.rounds <= _ROUGH_ROUNDS
            rough, priced = (
                rough_plan(instance, root.relaxed) if early else None,
                price(instance, root, part, deadline),
            )
            return Outcome(plan=rough, priced=priced, finished=priced is not None)
        case LotRules() as rules, Brief(root=root) if root:
            return Outcome(bound=with_lot_rules(instance, root, rules, deadline))
        case Diagnosis(seconds=seconds, proven=proven), _:
            verdict = diagnose(instance, brief.plan, deadline.within(seconds), proven=proven)
            return Outcome(plan=verdict.plan, reasons=verdict.reasons)
        case Dive() as how, Brief(root=root) if root:
            return Outcome(plan=fresh_plan(instance, root, how, deadline, seed))
        case Neighbourhood() as part, Brief(plan=plan, root=root) if plan and root:
            return improve(instance, part, plan, root, deadline, seed)
        case Change() as change, Brief(plan=plan, root=root) if plan and root:
            return redo(instance, change, plan, root, deadline, seed)
    raise ValueError(f"The brief is older than this {type(task).__name__} chunk.")
