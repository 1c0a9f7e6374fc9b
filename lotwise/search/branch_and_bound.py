"""Solving a node: bound it, drop the patterns that cannot help, then solve its MIP or split it."""

from dataclasses import replace

import numpy as np

from lotwise.bound.descent import Round, descend, start_from
from lotwise.bound.multipliers import opening_multipliers, setup_worth
from lotwise.bound.smoothing import Relaxed
from lotwise.data.arrays import Floats, ranges, total
from lotwise.formulation.instance import Instance
from lotwise.formulation.pinned import with_time_for
from lotwise.formulation.plan import Plan
from lotwise.formulation.scope import Scope, whole_plant
from lotwise.formulation.sources import Columns
from lotwise.formulation.tolerance import eased_for
from lotwise.mip.model import variable_count
from lotwise.mip.planning import FEW_SETUPS, proven_plan
from lotwise.runtime.deadline import Deadline
from lotwise.search.messages import FIRST_NODE_SECONDS, Brief, Node, Outcome

_SOFTNESS = (0.1, 0.03, 0.01, 0.005)
# Past these sizes, splitting a node is quicker than solving its MIP.
_MOST_VARIABLES = 12_000
_MOST_PATTERNS = 120


def solve_node(
    instance: Instance, node: Node, brief: Brief, deadline: Deadline, seed: int
) -> Outcome:
    incumbent = brief.plan if brief.plan and brief.plan.feasible else None
    instance = eased_for(instance, incumbent) if incumbent else instance
    scope = node_scope(instance, node)
    if len(np.unique(scope.columns.cell)) < instance.plant.cells:
        return Outcome()  # some cell has no time for the lots that it must make
    relaxed = None
    if not is_tiny(instance, scope):
        last = _bound(instance, scope, brief, incumbent, deadline)
        if last is None:
            return Outcome(rest=(node,), finished=False)
        node, relaxed = replace(node, bound=min(node.bound, last.priced.bound)), last.relaxed
        if incumbent and node.bound <= incumbent.profit:
            return Outcome(settled=node.bound)
        if incumbent:
            hopeful = last.priced.reduced_cost < last.priced.bound - incumbent.profit
            scope = replace(scope, columns=scope.columns.take(hopeful))
        if _is_too_large(instance, scope):
            return Outcome(rest=split(instance, node, scope, relaxed))
    return _solve_mip(instance, node, scope, relaxed, incumbent, deadline, seed)


def node_scope(instance: Instance, node: Node) -> Scope:
    first, end = instance.catalogue.first.copy(), instance.catalogue.end.copy()
    for cell, low, high in node.patterns:
        first[cell], end[cell] = low, high
    scope = whole_plant(instance, Columns(*ranges(first, end)))
    allowed, forced = scope.allowed.copy(), scope.forced.copy()
    allowed[list(node.not_made)], forced[list(node.made)] = False, True
    columns = with_time_for(instance, scope.columns, instance.plant.lots.least * forced)
    return replace(scope, columns=columns, allowed=allowed, forced=forced)


def split(
    instance: Instance, node: Node, scope: Scope, relaxed: Relaxed | None
) -> tuple[Node, ...]:
    """Disjoint nodes that cover this one. `scope` has only the patterns that still matter."""
    undecided = scope.allowed & ~scope.forced
    doubt = undecided * 1e-9
    if relaxed is not None:
        worth = setup_worth(instance, relaxed.multipliers)[instance.plant.lots.product]
        doubt += undecided * worth * (np.minimum(relaxed.setup, 1 - relaxed.setup) - 0.02).clip(0)
    # With few lots, it is their setups that loosen the bound; with many, the mixing of patterns.
    setups_first = undecided.sum() <= FEW_SETUPS and doubt.max() > 1e-9
    if len(scope.columns) > instance.plant.cells and not setups_first:
        return _split_patterns(instance, node, scope.columns, relaxed)
    if not undecided.any():
        return (node,)
    lot = int(doubt.argmax())
    return replace(node, made=(*node.made, lot)), replace(node, not_made=(*node.not_made, lot))


def _split_patterns(
    instance: Instance, node: Node, columns: Columns, relaxed: Relaxed | None
) -> tuple[Node, Node]:
    """Cut the cell that mixes the most unlike patterns, between those that it mixes."""
    catalogue, cells = instance.catalogue, instance.plant.cells
    count = np.bincount(columns.cell)
    weight = 1e-3 / count[columns.cell]
    if relaxed is not None:
        entry = columns.find(relaxed.columns).clip(max=len(columns) - 1)
        same = (columns.cell[entry] == relaxed.columns.cell) & (
            columns.pattern[entry] == relaxed.columns.pattern
        )
        weight[entry[same]] += relaxed.weight[same]

    def mean(values: Floats) -> Floats:
        return total(columns.cell, weight * values, cells) / total(columns.cell, weight, cells)

    cost = catalogue.cost[columns.pattern]
    spread = mean(np.abs(cost - mean(cost)[columns.cell]))
    cell = int(np.where(count > 1, spread, -1).argmax())
    own = columns.pattern[columns.cell == cell]
    cut = int(np.clip(np.ceil(mean(columns.pattern.astype(np.float64))[cell]), own[0] + 1, own[-1]))
    others = tuple(limit for limit in node.patterns if limit[0] != cell)
    whole = (cell, int(catalogue.first[cell]), int(catalogue.end[cell]))
    _, first, end = next((limit for limit in node.patterns if limit[0] == cell), whole)
    low, high = (*others, (cell, first, cut)), (*others, (cell, cut, end))
    return replace(node, patterns=low), replace(node, patterns=high)


def _bound(
    instance: Instance, scope: Scope, brief: Brief, incumbent: Plan | None, deadline: Deadline
) -> Round | None:
    """The round with the lowest bound; None if stopped before the first."""
    multipliers = brief.root.relaxed.multipliers if brief.root else opening_multipliers(instance)
    best = last = start_from(instance, scope, multipliers, _SOFTNESS[-1], deadline)
    for softness in _SOFTNESS:
        if last is None or best is None or (incumbent and best.priced.bound <= incumbent.profit):
            break
        last = descend(instance, scope, last.relaxed, softness, deadline)
        if last is not None:
            best = Round(min(last.priced, best.priced, key=lambda p: p.bound), last.relaxed)
    return best


def _solve_mip(
    instance: Instance,
    node: Node,
    scope: Scope,
    relaxed: Relaxed | None,
    incumbent: Plan | None,
    deadline: Deadline,
    seed: int,
) -> Outcome:
    # In an easy node the last digits of the profit cost little more; a hard one needs all the gap.
    share = 0.01 if node.seconds == FIRST_NODE_SECONDS else 0.9
    within = deadline.within(node.seconds)
    answer = proven_plan(instance, scope, incumbent, within, share * instance.options.gap, seed)
    # The patterns that were dropped earn no more than the incumbent.
    bound = min(node.bound, max(answer.bound, incumbent.profit if incumbent else -np.inf))
    if answer.finished:
        return Outcome(plan=answer.plan, settled=bound)
    node = replace(node, bound=bound)
    if deadline():
        return Outcome(plan=answer.plan, rest=(node,), finished=False)
    rest = split(instance, replace(node, seconds=3 * node.seconds), scope, relaxed)
    return Outcome(plan=answer.plan, rest=rest, finished=False)


def is_tiny(instance: Instance, scope: Scope) -> bool:
    """Whether its MIP takes less time than bounding it would."""
    few_setups = (scope.allowed & ~scope.forced).sum() <= FEW_SETUPS
    return bool(few_setups) and variable_count(instance, scope) < 1500


def _is_too_large(instance: Instance, scope: Scope) -> bool:
    choices = len(scope.columns) - instance.plant.cells
    return choices > _MOST_PATTERNS or (
        choices > 0 and variable_count(instance, scope) > _MOST_VARIABLES
    )
