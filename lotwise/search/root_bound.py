"""The whole plant's bound, lowered round by round.

A round smooths the multipliers and then prices all patterns. The next smoothing need not wait for
that, as columns that come a round late do about as well. So two workers can take a half each.
"""

import time
from dataclasses import replace

from lotwise.bound.descent import better_multipliers, priced_round, start_from, with_candidates
from lotwise.bound.multipliers import opening_multipliers
from lotwise.bound.pricing import Priced
from lotwise.data.arrays import leaders
from lotwise.formulation.columns import all_columns
from lotwise.formulation.instance import Instance
from lotwise.formulation.scope import Scope, whole_plant
from lotwise.runtime.deadline import Deadline
from lotwise.search.construction import rough_plan
from lotwise.search.messages import Outcome, RootRelaxation

# Soft rounds move far in few steps; sharp ones make the bound tight.
SOFTNESS = (1.0, 0.5, 0.3, 0.15, 0.08, 0.05, 0.03, 0.02, 0.01, 0.01, 0.005)
_MANY_ARCS = 600_000


def first_rounds(instance: Instance, deadline: Deadline, *, seconds: float, rounds: int) -> Outcome:
    """A first relaxation and bound, improved for about these seconds or this many rounds."""
    scope, end = _scope(instance), time.monotonic() + seconds
    start = start_from(instance, scope, opening_multipliers(instance), SOFTNESS[0], deadline)
    if start is None:
        return Outcome()
    root = RootRelaxation(0, start.relaxed, 0, start.candidates)
    bound = start.priced.bound
    while root.rounds < rounds and time.monotonic() < end and not deadline():
        root = smooth(instance, root, deadline)
        priced = price(instance, root, deadline)
        root, bound = priced.root or root, min(bound, priced.bound)
    return Outcome(plan=rough_plan(instance, root.relaxed), root=root, bound=bound)


def smooth(instance: Instance, root: RootRelaxation, deadline: Deadline) -> RootRelaxation:
    softness = SOFTNESS[root.rounds]
    relaxed = better_multipliers(instance, _scope(instance), root.relaxed, softness, deadline)
    return replace(root, rounds=root.rounds + 1, relaxed=relaxed)


def price(instance: Instance, root: RootRelaxation, deadline: Deadline) -> Outcome:
    """The bound at the root's multipliers."""
    scope, softness = _scope(instance), SOFTNESS[root.rounds - 1]
    last = priced_round(instance, scope, root.relaxed, softness, deadline)
    if last is None:
        return Outcome(finished=False)
    while root.rounds == len(SOFTNESS) and _needs_more_states(instance, last.priced):
        softness /= 16
        finer = priced_round(instance, scope, root.relaxed, softness, deadline)
        if finer is None or finer.priced.bound >= last.priced.bound:
            break
        last = finer
    root = RootRelaxation(root.rounds, last.relaxed, root.rounds, last.candidates)
    return Outcome(root=root, bound=last.priced.bound)


def _needs_more_states(instance: Instance, priced: Priced) -> bool:
    """Whether merging ages flatters the best paths' costs by enough to show in the gap."""
    if not 0 < len(priced.paths) < _MANY_ARCS:
        return False
    best = priced.columns.take(leaders(priced.columns.cell, priced.reduced_cost))
    flattery = (instance.trace(best.pattern).cost - best.cost).sum()
    return bool(flattery > max(instance.options.gap / 2, 1e-3) * abs(priced.bound))


def combined(instance: Instance, one: RootRelaxation, other: RootRelaxation) -> RootRelaxation:
    """The newer multipliers of two relaxations, with the newer candidates."""
    smoothed = max(one, other, key=lambda root: root.rounds)
    priced = max(one, other, key=lambda root: root.priced_after)
    relaxed = with_candidates(instance, smoothed.relaxed, priced.candidates)
    return RootRelaxation(smoothed.rounds, relaxed, priced.priced_after, priced.candidates)


def _scope(instance: Instance) -> Scope:
    return whole_plant(instance, all_columns(instance.catalogue))
