"""Splitting a node into disjoint ones that cover it."""

from dataclasses import replace

import numpy as np

from lotwise.bound.multipliers import setup_worth
from lotwise.bound.smoothing import Relaxed
from lotwise.data.arrays import Floats, total
from lotwise.formulation.columns import Columns
from lotwise.formulation.instance import Instance
from lotwise.formulation.scope import Scope
from lotwise.mip.planning import FEW_SETUPS
from lotwise.search.messages import Node


def split(
    instance: Instance, node: Node, scope: Scope, relaxed: Relaxed | None
) -> tuple[Node, ...]:
    """`scope` has a column for each pattern that still matters."""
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


def split_first_age(instance: Instance, node: Node, columns: Columns) -> tuple[Node, ...]:
    """Cut the earliest choice of a carried machine, which leaves fewer ages to merge.

    `columns` has the patterns that still matter, and the earlier cells are narrowed to them.
    """
    cells = np.flatnonzero(instance.plant.carried)
    for cell in cells[np.argsort(cells % instance.plant.periods, kind="stable")].tolist():
        own = columns.pattern[columns.of_cell(cell)]
        node = _narrowed(node, cell, int(own[0]), int(own[-1]) + 1)
        if len(own) > 1:
            return _cut(instance, node, cell, int(own[len(own) // 2]))
    return (node,)


def _split_patterns(
    instance: Instance, node: Node, columns: Columns, relaxed: Relaxed | None
) -> tuple[Node, Node]:
    """Cut the cell that mixes the most unlike patterns, between those that it mixes."""
    cells, count = instance.plant.cells, np.bincount(columns.cell)
    weight = 1e-3 / count[columns.cell]
    if relaxed is not None:
        kept = relaxed.columns.among(columns)
        weight[columns.find(relaxed.columns.take(kept))] += relaxed.weight[kept]

    def mean(values: Floats) -> Floats:
        return total(columns.cell, weight * values, cells) / total(columns.cell, weight, cells)

    spread = mean(np.abs(columns.cost - mean(columns.cost)[columns.cell]))
    cell = int(np.where(count > 1, spread, -1).argmax())
    own = columns.pattern[columns.cell == cell]
    middle = np.ceil(mean(columns.pattern.astype(np.float64))[cell])
    return _cut(instance, node, cell, int(np.clip(middle, own[0] + 1, own[-1])))


def _cut(instance: Instance, node: Node, cell: int, pattern: int) -> tuple[Node, Node]:
    whole = (cell, int(instance.catalogue.first[cell]), int(instance.catalogue.end[cell]))
    _, first, end = next((span for span in node.patterns if span[0] == cell), whole)
    return _narrowed(node, cell, first, pattern), _narrowed(node, cell, pattern, end)


def _narrowed(node: Node, cell: int, first: int, end: int) -> Node:
    others = tuple(span for span in node.patterns if span[0] != cell)
    return replace(node, patterns=(*others, (cell, first, end)))
