"""The whole plant's bound, lowered round by round.

A round smooths the multipliers and then prices all patterns. Pricing takes far longer, and the
machines are independent in it, so the workers share them out.
"""

import time
from dataclasses import replace

import numpy as np

from lotwise.bound.by_product import bound_by_product
from lotwise.bound.descent import (
    Candidates,
    better_multipliers,
    candidates_of,
    care_for,
    start_from,
    with_candidates,
)
from lotwise.bound.multipliers import Multipliers, opening_multipliers, relaxed_worth_of_share
from lotwise.bound.pricing import Care, Priced, Prospects, price_columns
from lotwise.bound.shortlist import with_prospects
from lotwise.data.arrays import Floats, leaders
from lotwise.formulation.columns import all_columns, sampled_columns
from lotwise.formulation.instance import Instance
from lotwise.formulation.scope import Scope, whole_plant
from lotwise.runtime.deadline import Deadline
from lotwise.search.construction import rough_plan
from lotwise.search.messages import LotRules, Outcome, PricedPart, Pricing, RootRelaxation

# Soft rounds move far in few steps; sharp ones make the bound tight.
SOFTNESS = (1.0, 0.5, 0.3, 0.15, 0.08, 0.05, 0.03, 0.02, 0.01, 0.01, 0.005)
_BY_PRODUCT = 0.03  # the softness whose columns the bound by product starts from
_MANY_ARCS = 600_000
_WORK_PER_PART = 300_000
_SAMPLE = 16  # patterns for each cell


def first_rounds(instance: Instance, deadline: Deadline, *, seconds: float, rounds: int) -> Outcome:
    """A first relaxation and bound, improved for about these seconds or this many rounds.

    A large plant starts from a sample of its patterns, and gets its first bound from the workers.
    """
    scope, end = _scope(instance), time.monotonic() + seconds
    large = _work(instance).sum() > 2 * _WORK_PER_PART and not instance.limits.rows
    sample = sampled_columns(instance.catalogue, _SAMPLE) if large else scope.columns
    multipliers, whole = opening_multipliers(instance), len(sample) == len(scope.columns)
    start = start_from(instance, replace(scope, columns=sample), multipliers, SOFTNESS[0], deadline)
    if start and not whole and start.priced.bound == -np.inf:  # no sampled path keeps `max_age`
        start, whole = start_from(instance, scope, multipliers, SOFTNESS[0], deadline), True
    if start is None:
        return Outcome()
    root = RootRelaxation(0, start.relaxed, 0, start.candidates)
    bound = start.priced.bound if whole else np.inf
    while root.rounds < rounds and time.monotonic() < end and not large:
        smoothed = smooth(instance, root, deadline)
        if (priced := price(instance, smoothed, Pricing(), deadline)) is None:
            break
        root, lower = joined(instance, smoothed, [priced])
        bound = min(bound, lower)
    plan = rough_plan(instance, root.relaxed) if root.rounds or not large else None
    return Outcome(plan=plan, root=root, bound=bound)


def smooth(instance: Instance, root: RootRelaxation, deadline: Deadline) -> RootRelaxation:
    softness = SOFTNESS[root.rounds]
    relaxed = better_multipliers(instance, _scope(instance), root.relaxed, softness, deadline)
    return replace(root, rounds=root.rounds + 1, relaxed=relaxed)


def pricing_parts(instance: Instance, root: RootRelaxation, workers: int) -> int:
    if _may_refine(instance, root):
        return 1
    work = _work(instance)
    return int(max(1, min(workers, len(work), work.sum() // _WORK_PER_PART)))


def price(
    instance: Instance, root: RootRelaxation, task: Pricing, deadline: Deadline
) -> PricedPart | None:
    """None if stopped."""
    scope, multipliers = _scope(instance), root.relaxed.multipliers
    care = _care(instance, scope, multipliers, SOFTNESS[root.rounds - 1])
    machines = _run_of_machines(instance, task)
    priced = price_columns(instance, scope, multipliers, care, deadline, machines)
    if priced is None:
        return None
    while _may_refine(instance, root) and _needs_more_states(instance, priced):
        care = replace(care, states=4 * care.states)
        finer = price_columns(instance, scope, multipliers, care, deadline)
        if finer is None or finer.bound >= priced.bound:
            break
        priced = finer
    candidates = candidates_of(instance, priced, root.relaxed.columns)
    return PricedPart(task, priced.bound, candidates, priced.prospects)


def joined(
    instance: Instance, root: RootRelaxation, parts: list[PricedPart]
) -> tuple[RootRelaxation, float]:
    """The root with the new candidates, and the bound."""
    parts = sorted(parts, key=lambda part: part.task.part)
    candidates = Candidates.concatenate([part.candidates for part in parts])
    prospects = Prospects(
        np.max([part.prospects.gain for part in parts], axis=0),
        np.max([part.prospects.most for part in parts], axis=0),
    )
    relaxed = with_prospects(instance, root.relaxed, prospects, SOFTNESS[root.rounds - 1])
    relaxed = with_candidates(instance, relaxed, candidates)
    bound = sum(part.bound for part in parts)
    return RootRelaxation(root.rounds, relaxed, root.rounds, candidates), bound


def with_lot_rules(
    instance: Instance, root: RootRelaxation, task: LotRules, deadline: Deadline
) -> float:
    stop, scope, relaxed = deadline.within(task.seconds), _scope(instance), root.relaxed
    care = _care(instance, scope, relaxed.multipliers, _BY_PRODUCT)
    priced = price_columns(instance, scope, relaxed.multipliers, care, stop)
    return bound_by_product(instance, priced, relaxed, task.enough, stop) if priced else np.inf


def _care(instance: Instance, scope: Scope, multipliers: Multipliers, softness: float) -> Care:
    """No MIP gets the root's columns, so they need hold only for the relaxation."""
    care = care_for(instance, scope, multipliers, softness)
    return replace(care, worth_of_share=relaxed_worth_of_share(instance, multipliers))


def _work(instance: Instance) -> Floats:
    """By machine, about how many pairs of a lot and a column are priced."""
    plant, catalogue = instance.plant, instance.catalogue
    columns = (catalogue.end - catalogue.first) * np.where(plant.carried, 40, 1) + 20
    lots = np.bincount(plant.lots.cell, minlength=plant.cells) + 10.0
    return np.asarray((lots * columns).reshape(-1, plant.periods).sum(axis=1))


def _run_of_machines(instance: Instance, task: Pricing) -> range:
    """Runs with about equal work, of one machine at least."""
    work, place = _work(instance), np.arange(task.parts + 1)
    edges = np.searchsorted(work.cumsum() - work / 2, work.sum() * place / task.parts) - place
    edges = np.maximum.accumulate(edges).clip(0, len(work) - task.parts) + place
    return range(edges[task.part], edges[task.part + 1])


def _may_refine(instance: Instance, root: RootRelaxation) -> bool:
    return root.rounds == len(SOFTNESS) and bool(instance.plant.carried_machines)


def _needs_more_states(instance: Instance, priced: Priced) -> bool:
    """Whether merging ages flatters the best paths' costs by enough to show in the gap."""
    if not 0 < len(priced.paths) < _MANY_ARCS:
        return False
    best = priced.columns.take(leaders(priced.columns.cell, priced.reduced_cost))
    flattery = (instance.trace(best.pattern).cost - best.cost).sum()
    return bool(flattery > max(instance.options.gap / 2, 1e-3) * abs(priced.bound))


def _scope(instance: Instance) -> Scope:
    return whole_plant(instance, all_columns(instance.catalogue))
