"""How a carried machine's columns follow one another.

Between two periods the machine is in a *state*: one age, or ages that are treated as one. An arc
follows a column from a state to the next period's, and a PM plan is a path. A renewed machine has
one state, so its columns need no arcs.
"""

from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np

from lotwise.data.arrays import Flags, Floats, Ints, Rows, leaders, total
from lotwise.formulation.columns import Columns

# The value of a state that leads nowhere. Finite, so that it can be subtracted.
_SHARED = 0.25
_DEAD_END = -1e200


@dataclass(frozen=True)
class Paths(Rows):
    """Arcs. States are numbered from 0 in each period; paths begin and end in a state 0."""

    column: Ints
    tail: Ints
    head: Ints
    # Arcs at different ages may share a column, and then differ from it by these:
    extra_cost: Floats
    extra_time: Floats
    extra_share: Floats

    def within(self, kept: Flags) -> "Paths":
        """The arcs of the columns that are kept, pointing to their new positions."""
        arcs = self.take(kept[self.column])
        return replace(arcs, column=(np.cumsum(kept) - 1)[arcs.column])


def sharing_columns(columns: Columns, paths: Paths, shared: Columns) -> Paths:
    """The same arcs, from `columns` of their own to the one of their pattern in `shared`."""
    own = columns.take(paths.column)
    column = shared.find(own)
    return replace(
        paths,
        column=column,
        extra_cost=paths.extra_cost + own.cost - shared.cost[column],
        extra_time=paths.extra_time + own.available_time - shared.available_time[column],
        extra_share=paths.extra_share + own.share - shared.share[column],
    )


def plain_arcs(column: Ints) -> Paths:
    """An arc for each of these columns, from the only state to the only state."""
    state, nothing = np.zeros(len(column), dtype=np.int64), np.zeros(len(column))
    return Paths(column, state, state, nothing, nothing, nothing)


NO_PATHS = plain_arcs(np.zeros(0, dtype=np.int64))


class Network:
    """Longest paths through a run of machines at once. `cell` is by column, and skips none.

    A period with one state parts the path into pieces that are independent. Arcs lie in layers by
    how far their piece goes on, so a plant of renewed machines is a single layer.
    """

    def __init__(self, cell: Ints, paths: Paths) -> None:
        cell = cell - cell[0]
        cells = int(cell[-1]) + 1
        has_arcs = np.zeros(cells, dtype=bool)
        has_arcs[cell[paths.column]] = True
        arcs = Paths.concatenate([paths, plain_arcs(np.flatnonzero(~has_arcs[cell]))])
        own, states = cell[arcs.column], np.ones(cells + 1, dtype=np.int64)
        np.maximum.at(states, own, arcs.tail + 1)
        np.maximum.at(states, own + 1, arcs.head + 1)
        first, cuts = np.cumsum(states) - states, np.flatnonzero(states == 1)
        depth = cuts[np.searchsorted(cuts, own + 1)] - own - 1
        self.order = np.lexsort((first[own] + arcs.tail, depth))
        """The arcs as they lie here: first those of `paths`, then those of the other columns."""
        self.arcs, self._cell, self._columns = arcs.take(self.order), own[self.order], len(cell)
        self._sink = first[-1]
        self._tail = first[self._cell] + self.arcs.tail
        ends = states[self._cell + 1] == 1
        self._head = np.where(ends, self._sink, first[self._cell + 1] + self.arcs.head)
        self._sources = first[cuts[:-1]]
        edges = np.searchsorted(depth[self.order], np.arange(depth.max() + 2)).tolist()
        self._layers = [_Layer(slice(*span), self._tail) for span in pairwise(edges)]

    def soft_maximum(self, earnings: Floats, width: Floats) -> tuple[float, Floats]:
        """With each cell's choice rounded over its `width`: the value, and the columns' weights."""
        gain, to_go = earnings[self.arcs.column] - self.arcs.extra_cost, self._blank()
        for layer in self._layers:
            value, soft = (
                gain[layer.arcs] + to_go[self._head[layer.arcs]],
                width[self._cell[layer.arcs]],
            )
            top = np.maximum.reduceat(value, layer.starts)
            odds = np.exp((value - top[layer.group]) / soft)
            sums = np.add.reduceat(odds, layer.starts)
            to_go[layer.tails] = top + soft[layer.starts] * np.log(sums)
            gain[layer.arcs] = odds / sums[layer.group]
        flow = self._carry(gain)
        return float(to_go[self._sources].sum()), total(self.arcs.column, flow, self._columns)

    def reduced_costs(self, earnings: Floats) -> tuple[float, Floats]:
        """The best paths' value, and by arc how much less any through it earn: inf if none."""
        to_go, loss = self._backwards(earnings)
        behind = np.full(len(to_go), np.inf)
        behind[self._sources] = 0
        for layer in reversed(self._layers):
            loss[layer.arcs] += behind[self._tail[layer.arcs]]
            np.minimum.at(behind, self._head[layer.arcs], loss[layer.arcs])
        value = float(to_go[self._sources].sum())
        loss[loss > -_DEAD_END / 2] = np.inf
        return (value if value > _DEAD_END / 2 else -np.inf), loss

    def shared_losses(self, earnings: Floats) -> Floats:
        """By column, if each has one arc. No path earns more than the best less those on it.

        Each arc takes a part of what has been given up so far, and leaves the rest to later ones.
        """
        to_go, loss = self._backwards(earnings)
        behind = np.full(len(to_go), -_DEAD_END)
        behind[self._sources] = 0
        for layer in reversed(self._layers):
            so_far, head = loss[layer.arcs] + behind[self._tail[layer.arcs]], self._head[layer.arcs]
            loss[layer.arcs] = so_far * np.where(head == self._sink, 1.0, _SHARED)
            np.minimum.at(behind, head, so_far - loss[layer.arcs])
        return total(self.arcs.column, loss, self._columns)

    def best_columns(self, earnings: Floats) -> Ints:
        """By cell, the column on the best path."""
        taken = np.zeros(len(self.arcs))
        taken[leaders(self._tail, self._backwards(earnings)[1])] = 1
        return self.arcs.column[leaders(self._cell, -self._carry(taken))]

    def _blank(self) -> Floats:
        to_go = np.full(self._sink + 1, _DEAD_END)
        to_go[self._sink] = 0
        return to_go

    def _backwards(self, earnings: Floats) -> tuple[Floats, Floats]:
        """What is still to be earned from each state, and how much of it each arc gives up."""
        loss, to_go = earnings[self.arcs.column] - self.arcs.extra_cost, self._blank()
        for layer in self._layers:
            value = loss[layer.arcs] + to_go[self._head[layer.arcs]]
            to_go[layer.tails] = top = np.maximum.reduceat(value, layer.starts)
            loss[layer.arcs] = top[layer.group] - value
        return to_go, loss

    def _carry(self, share: Floats) -> Floats:
        """The flow on each arc, when it takes this share of what reaches its tail."""
        reached = np.zeros(self._sink + 1)
        reached[self._sources] = 1
        for layer in self._layers[:0:-1]:
            flow = share[layer.arcs] * reached[self._tail[layer.arcs]]
            np.add.at(reached, self._head[layer.arcs], flow)
        return np.asarray(share * reached[self._tail])


class _Layer:
    """A run of arcs, in groups that leave the same state."""

    def __init__(self, arcs: slice, tail: Ints) -> None:
        self.arcs = arcs
        self.tails, self.starts, self.group = np.unique(
            tail[arcs], return_index=True, return_inverse=True
        )
