"""Solving a box: bound it, drop the patterns that cannot help, then solve its MIP or split it."""

from dataclasses import replace

import numpy as np

from lotwise.arrays import Floats, ranges, total
from lotwise.bound.descent import Round, descend, start_from
from lotwise.bound.prices import opening_prices, setup_worth
from lotwise.bound.smoothing import Relaxed
from lotwise.deadline import Deadline
from lotwise.instance import Instance
from lotwise.leeway import eased_for
from lotwise.mip.model import column_count
from lotwise.mip.planning import FEW_SETUPS, proven_plan
from lotwise.plan import Plan
from lotwise.scope import Scope, whole_plant
from lotwise.search.messages import FIRST_BOX_SECONDS, Box, Brief, Outcome
from lotwise.search.rounding import with_time_for
from lotwise.sources import Menu

_SOFTNESS = (0.1, 0.03, 0.01, 0.005)
# Past these sizes, splitting a box is quicker than solving its MIP.
_MOST_COLUMNS = 12_000
_MOST_PATTERNS = 120


def solve_box(instance: Instance, box: Box, brief: Brief, deadline: Deadline, seed: int) -> Outcome:
    rival = brief.plan if brief.plan and brief.plan.feasible else None
    instance = eased_for(instance, rival) if rival else instance
    scope = box_scope(instance, box)
    if len(np.unique(scope.menu.cell)) < instance.plant.cells:
        return Outcome()  # some cell has no time for the lots that it must make
    relaxed = None
    if not is_tiny(instance, scope):
        last = _bound(instance, scope, brief, rival, deadline)
        if last is None:
            return Outcome(rest=(box,), finished=False)
        box, relaxed = replace(box, bound=min(box.bound, last.priced.bound)), last.relaxed
        if rival and box.bound <= rival.profit:
            return Outcome(settled=box.bound)
        if rival:
            hopeful = last.priced.regret < last.priced.bound - rival.profit
            scope = replace(scope, menu=scope.menu.take(hopeful))
        if _is_too_large(instance, scope):
            return Outcome(rest=split(instance, box, scope, relaxed))
    return _solve_mip(instance, box, scope, relaxed, rival, deadline, seed)


def box_scope(instance: Instance, box: Box) -> Scope:
    first, end = instance.catalogue.first.copy(), instance.catalogue.end.copy()
    for cell, low, high in box.patterns:
        first[cell], end[cell] = low, high
    scope = whole_plant(instance, Menu(*ranges(first, end)))
    allowed, forced = scope.allowed.copy(), scope.forced.copy()
    allowed[list(box.not_made)], forced[list(box.made)] = False, True
    menu = with_time_for(instance, scope.menu, instance.plant.lots.least * forced)
    return replace(scope, menu=menu, allowed=allowed, forced=forced)


def split(instance: Instance, box: Box, scope: Scope, relaxed: Relaxed | None) -> tuple[Box, ...]:
    """Disjoint boxes that cover this one. `scope` has only the patterns that still matter."""
    undecided = scope.allowed & ~scope.forced
    doubt = undecided * 1e-9
    if relaxed is not None:
        worth = setup_worth(instance, relaxed.prices)[instance.plant.lots.product]
        doubt += undecided * worth * (np.minimum(relaxed.setup, 1 - relaxed.setup) - 0.02).clip(0)
    # With few lots, it is their setups that loosen the bound; with many, the mixing of patterns.
    setups_first = undecided.sum() <= FEW_SETUPS and doubt.max() > 1e-9
    if len(scope.menu) > instance.plant.cells and not setups_first:
        return _split_patterns(instance, box, scope.menu, relaxed)
    if not undecided.any():
        return (box,)
    lot = int(doubt.argmax())
    return replace(box, made=(*box.made, lot)), replace(box, not_made=(*box.not_made, lot))


def _split_patterns(
    instance: Instance, box: Box, menu: Menu, relaxed: Relaxed | None
) -> tuple[Box, Box]:
    """Cut the cell that mixes the most unlike patterns, between those that it mixes."""
    catalogue, cells = instance.catalogue, instance.plant.cells
    count = np.bincount(menu.cell)
    weight = 1e-3 / count[menu.cell]
    if relaxed is not None:
        entry = menu.find(relaxed.menu).clip(max=len(menu) - 1)
        same = (menu.cell[entry] == relaxed.menu.cell) & (
            menu.pattern[entry] == relaxed.menu.pattern
        )
        weight[entry[same]] += relaxed.weight[same]

    def mean(values: Floats) -> Floats:
        return total(menu.cell, weight * values, cells) / total(menu.cell, weight, cells)

    cost = catalogue.cost[menu.pattern]
    spread = mean(np.abs(cost - mean(cost)[menu.cell]))
    cell = int(np.where(count > 1, spread, -1).argmax())
    own = menu.pattern[menu.cell == cell]
    cut = int(np.clip(np.ceil(mean(menu.pattern.astype(np.float64))[cell]), own[0] + 1, own[-1]))
    others = tuple(limit for limit in box.patterns if limit[0] != cell)
    whole = (cell, int(catalogue.first[cell]), int(catalogue.end[cell]))
    _, first, end = next((limit for limit in box.patterns if limit[0] == cell), whole)
    low, high = (*others, (cell, first, cut)), (*others, (cell, cut, end))
    return replace(box, patterns=low), replace(box, patterns=high)


def _bound(
    instance: Instance, scope: Scope, brief: Brief, rival: Plan | None, deadline: Deadline
) -> Round | None:
    """The round with the lowest bound; None if stopped before the first."""
    prices = brief.guide.relaxed.prices if brief.guide else opening_prices(instance)
    best = last = start_from(instance, scope, prices, _SOFTNESS[-1], deadline)
    for softness in _SOFTNESS:
        if last is None or best is None or (rival and best.priced.bound <= rival.profit):
            break
        last = descend(instance, scope, last.relaxed, softness, deadline)
        if last is not None:
            best = Round(min(last.priced, best.priced, key=lambda p: p.bound), last.relaxed)
    return best


def _solve_mip(
    instance: Instance,
    box: Box,
    scope: Scope,
    relaxed: Relaxed | None,
    rival: Plan | None,
    deadline: Deadline,
    seed: int,
) -> Outcome:
    # In an easy box the last digits of the profit cost little more; a hard one needs all the gap.
    share = 0.01 if box.seconds == FIRST_BOX_SECONDS else 0.9
    within = deadline.within(box.seconds)
    answer = proven_plan(instance, scope, rival, within, share * instance.options.gap, seed)
    # The patterns that were dropped earn no more than the rival.
    bound = min(box.bound, max(answer.bound, rival.profit if rival else -np.inf))
    if answer.finished:
        return Outcome(plan=answer.plan, settled=bound)
    box = replace(box, bound=bound)
    if deadline():
        return Outcome(plan=answer.plan, rest=(box,), finished=False)
    rest = split(instance, replace(box, seconds=3 * box.seconds), scope, relaxed)
    return Outcome(plan=answer.plan, rest=rest, finished=False)


def is_tiny(instance: Instance, scope: Scope) -> bool:
    """Whether its MIP takes less time than bounding it would."""
    few_setups = (scope.allowed & ~scope.forced).sum() <= FEW_SETUPS
    return bool(few_setups) and column_count(instance, scope) < 1500


def _is_too_large(instance: Instance, scope: Scope) -> bool:
    choices = len(scope.menu) - instance.plant.cells
    return choices > _MOST_PATTERNS or (
        choices > 0 and column_count(instance, scope) > _MOST_COLUMNS
    )
