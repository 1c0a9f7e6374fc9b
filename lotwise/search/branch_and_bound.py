"""Solving a node: bound it, drop the columns that cannot help, then solve its MIP or split it."""

from dataclasses import replace

import numpy as np

from lotwise.bound.descent import Round, descend, start_from
from lotwise.bound.multipliers import opening_multipliers
from lotwise.bound.pricing import Priced
from lotwise.data.arrays import Flags, ranges
from lotwise.formulation.columns import listed
from lotwise.formulation.instance import Instance
from lotwise.formulation.paths import sharing_columns
from lotwise.formulation.pinned import has_time_for, least_use
from lotwise.formulation.plan import Plan
from lotwise.formulation.scope import Scope, whole_plant
from lotwise.formulation.tolerance import eased_for
from lotwise.mip.model import variable_count
from lotwise.mip.planning import FEW_SETUPS, Answer, proven_plan
from lotwise.runtime.deadline import Deadline
from lotwise.search.branching import split, split_first_age
from lotwise.search.messages import FIRST_NODE_SECONDS, WHOLE_MIP_SECONDS, Brief, Node, Outcome
from lotwise.search.state import EXACT

_SOFTNESS = (0.1, 0.03, 0.01, 0.005)
# Past these sizes, splitting a node is quicker than solving its MIP.
_MOST_VARIABLES = 12_000
_MOST_COLUMNS = 120
_FEW_ARCS = 300


def solve_node(
    instance: Instance, node: Node, brief: Brief, deadline: Deadline, seed: int
) -> Outcome:
    incumbent = brief.plan if brief.plan and brief.plan.feasible else None
    instance = eased_for(instance, incumbent) if incumbent else instance
    return _NodeSolver(instance, node, incumbent, deadline).solve(brief, seed)


def node_scope(instance: Instance, node: Node) -> Scope:
    first, end = instance.catalogue.first.copy(), instance.catalogue.end.copy()
    for cell, low, high in node.patterns:
        first[cell], end[cell] = low, high
    scope = whole_plant(instance, listed(instance.catalogue, *ranges(first, end)))
    allowed, forced = scope.allowed.copy(), scope.forced.copy()
    allowed[list(node.not_made)], forced[list(node.made)] = False, True
    in_time = has_time_for(instance, scope.columns, instance.plant.lots.least * forced)
    return replace(scope, columns=scope.columns.take(in_time), allowed=allowed, forced=forced)


def is_tiny(instance: Instance, scope: Scope) -> bool:
    """Whether its MIP takes less time than bounding it would. Only that unfolds the ages."""
    few_setups = (scope.allowed & ~scope.forced).sum() <= FEW_SETUPS
    return (
        bool(few_setups)
        and not instance.plant.carried_machines
        and variable_count(instance, scope) < 1500
    )


class _NodeSolver:
    def __init__(
        self, instance: Instance, node: Node, incumbent: Plan | None, deadline: Deadline
    ) -> None:
        self._instance, self._node, self._incumbent, self._deadline = (
            instance,
            node,
            incumbent,
            deadline,
        )
        self._floor = incumbent.profit if incumbent else -np.inf
        self._scope = node_scope(instance, node)
        self._last: Round | None = None
        carried = instance.plant.carried
        self._has_many_ages = carried[self._scope.columns.cell].sum() > carried.sum()

    def solve(self, brief: Brief, seed: int) -> Outcome:
        instance, columns = self._instance, self._scope.columns
        if len(np.unique(columns.cell)) < instance.plant.cells:
            return Outcome()  # some cell has no time for the lots that it must make
        if instance.beyond_limits(least_use(instance, columns)).any():
            return Outcome()
        if not is_tiny(instance, self._scope):
            self._last = self._bound(brief)
            if self._last is None:
                return Outcome(rest=(self._node,), finished=False)
            priced = self._last.priced
            self._node = replace(self._node, bound=min(self._node.bound, priced.bound))
            if self._node.bound <= self._floor:
                return Outcome(settled=self._node.bound)
            self._keep_only(priced, priced.reduced_cost < priced.bound - self._floor)
            if self._is_too_large():
                return Outcome(rest=self._split(self._node))
        return self._solve_mip(seed)

    def _bound(self, brief: Brief) -> Round | None:
        """The last round, with the pricing that gave the lowest bound; None if stopped."""
        instance, scope, stop = self._instance, self._scope, self._deadline
        multipliers = (
            brief.root.relaxed.multipliers if brief.root else opening_multipliers(instance)
        )
        best = last = start_from(instance, scope, multipliers, _SOFTNESS[-1], stop)
        for softness in _SOFTNESS:
            if last is None or best is None or self._is_tight_enough(best.priced):
                break
            last = descend(instance, scope, last.relaxed, softness, stop)
            if last is not None:
                best = replace(last, priced=min(last.priced, best.priced, key=lambda p: p.bound))
        return best

    def _is_tight_enough(self, priced: Priced) -> bool:
        """To close the node, or to leave so few ages that its MIP is quicker than more rounds."""
        hopeful = (priced.reduced_cost < priced.bound - self._floor).sum()
        few_setups = (self._scope.allowed & ~self._scope.forced).sum() <= FEW_SETUPS
        return bool(not hopeful or (len(priced.paths) and few_setups and hopeful <= _FEW_ARCS))

    def _keep_only(self, priced: Priced, hopeful: Flags) -> None:
        """Reduced-cost fixing."""
        own = priced.columns.take(hopeful)
        columns = own.union(own)
        paths = sharing_columns(own, priced.paths.within(hopeful), columns)
        self._scope = replace(self._scope, columns=columns, paths=paths)

    def _is_too_large(self) -> bool:
        plant, columns = self._instance.plant, self._scope.columns
        if len(columns) == plant.cells:
            return False
        renewed_choices = (~plant.carried[columns.cell]).sum() - (~plant.carried).sum()
        too_many = variable_count(self._instance, self._scope) > _MOST_VARIABLES
        return bool(too_many or renewed_choices > _MOST_COLUMNS)

    def _split(self, node: Node) -> tuple[Node, ...]:
        return split(self._instance, node, self._scope, self._last.relaxed if self._last else None)

    def _solve_mip(self, seed: int) -> Outcome:
        node, deadline, wanted = self._node, self._deadline, self._instance.options.gap
        # In an easy node the last digits of the profit cost little; a hard one needs all the gap.
        gap = wanted * (0.01 if node.seconds == FIRST_NODE_SECONDS else 0.9)
        within = deadline.within(node.seconds)
        answer = proven_plan(self._instance, self._scope, self._incumbent, within, gap, seed)
        # The columns that were dropped earn no more than the incumbent.
        node = replace(node, bound=min(node.bound, max(answer.bound, self._floor)))
        if answer.finished and self._is_flattered(answer, gap):
            rest = split_first_age(self._instance, node, self._scope.columns)
            return Outcome(plan=answer.plan, rest=rest)
        if answer.finished:
            return Outcome(plan=answer.plan, settled=node.bound)
        if deadline():
            return Outcome(plan=answer.plan, rest=(node,), finished=False)
        if self._instance.catalogue.has_no_choice and node.seconds == FIRST_NODE_SECONDS:
            rest = (replace(node, seconds=WHOLE_MIP_SECONDS),)
        else:
            rest = self._split(replace(node, seconds=3 * node.seconds))
        return Outcome(plan=answer.plan, rest=rest, finished=False)

    def _is_flattered(self, answer: Answer, gap: float) -> bool:
        """Whether merged ages or yields let the MIP promise more than a plan is known to earn."""
        if answer.bound == -np.inf or not self._has_many_ages:
            return False
        best = answer.plan or self._incumbent
        return (
            best is None
            or not best.feasible
            or answer.bound - best.profit > max(gap, 0.5 * EXACT) * best.base
        )
