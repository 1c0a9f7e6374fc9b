"""Lines: the capacity on which the MIP makes a cell's lots.

A renewed cell has a line for each column, with setups of its own. That stops the relaxation from
running good products under one column and cheap ones under another. A cell with arcs has too many
ages for that. It has one line, with the time of the arc that is taken and *grades* of yield.
"""

from dataclasses import replace

import numpy as np

from lotwise.data.arrays import Floats, Ints, highest, join
from lotwise.formulation.columns import Columns
from lotwise.formulation.scope import Scope
from lotwise.mip.linear import Builder
from lotwise.mip.upkeep import Upkeep

_GRADED_QUANTITIES = 2500


class Lines:
    def __init__(self, builder: Builder, scope: Scope, upkeep: Upkeep) -> None:
        columns, paths = scope.columns, scope.paths
        self._builder, self._flow = builder, upkeep.flow
        self._time = columns.available_time[paths.column] + paths.extra_time
        self._share = columns.share[paths.column] + paths.extra_share
        kept = _first_of_lines(scope)
        lines = columns.take(kept)
        self._line = np.searchsorted(lines.cell, columns.cell[paths.column])
        self.pooled = np.isin(np.arange(len(lines)), self._line)
        self.single = upkeep.single[kept] | self.pooled
        self.chosen = upkeep.chosen[kept]
        self.chosen[self.pooled] = builder.variables(int(self.pooled.sum()), lower=1, upper=1)
        time, share = (
            highest(self._line, self._time, len(lines)),
            -highest(self._line, -self._share, len(lines)),
        )
        self.columns: Columns = replace(
            lines,
            available_time=np.where(self.pooled, time, lines.available_time),
            share=np.where(self.pooled, share, lines.share),
        )
        """One for each line, with the best figures of its arcs."""
        self.highest_share = np.maximum(
            self.columns.share, highest(self._line, self._share, len(lines))
        )

    def add_time_lost(self, rows: Ints, span: Floats) -> None:
        """To each line's row, the time by which the arc that is taken falls short of the best."""
        lost = self.columns.available_time[self._line] - self._time
        self._builder.add(rows[self._line], self._flow, lost / span[self._line])

    def grade(
        self, line: Ints, quantity: Ints, pace: Floats, loss: Floats, span: Floats
    ) -> tuple[Ints, Ints, Floats]:
        """Split lots by the share out of control that they are made at.

        An arc gives its time to the two grades next to its share. That is exact where each share
        is a grade, and otherwise flatters the lots a little.

        Args:
            line: By source; and so are `quantity`, the time that a unit of it takes (`pace`),
                and what it would lose by running wholly out of control (`loss`).
            span: By line, its unit of time.

        Returns:
            For each part of a lot: its source, its variable, and its share above the line's.
        """
        builder = self._builder
        most = max(2, _GRADED_QUANTITIES // max(1, int(self.pooled[line].sum())))
        owner, extra, lower, upwards = self._grades(most)
        rows = builder.rows(len(owner), upper=0)
        graded = np.flatnonzero(lower >= 0)
        time, grade = (self._time / span[self._line])[graded], lower[graded]
        builder.add(rows[grade], self._flow[graded], -time * (1 - upwards[graded]))
        builder.add(rows[grade + 1], self._flow[graded], -time * upwards[graded])
        source, grade = join(line, owner)
        part = builder.variables(len(source), cost=loss[source] * extra[grade])
        builder.add(rows[grade], part, pace[source] / span[owner[grade]])
        split, row = np.unique(source, return_inverse=True)
        rows = builder.rows(len(split), lower=0, upper=0)
        builder.add(rows, quantity[split], -1)
        builder.add(rows[row], part)
        return source, part, extra[grade]

    def _grades(self, most: int) -> tuple[Ints, Floats, Ints, Floats]:
        """By grade, its line and its extra share. By arc, the grade below it and how far above."""
        owners, extras, count = [np.zeros(0, dtype=np.int64)], [np.zeros(0)], 0
        lower, upwards = np.full(len(self._line), -1), np.zeros(len(self._line))
        for line in np.flatnonzero(self.pooled).tolist():
            own = np.flatnonzero(self._line == line)
            shares = np.unique(self._share[own])
            if len(shares) == 1:
                continue
            grades = shares[np.unique(np.rint(np.linspace(0, len(shares) - 1, most)).astype(int))]
            place = np.interp(self._share[own], grades, np.arange(len(grades)))
            below = np.minimum(place.astype(np.int64), len(grades) - 2)
            lower[own], upwards[own] = count + below, place - below
            owners.append(np.full(len(grades), line))
            extras.append(grades - grades[0])
            count += len(grades)
        return np.concatenate(owners), np.concatenate(extras), lower, upwards


def line_counts(scope: Scope) -> Ints:
    """By cell."""
    return np.bincount(scope.columns.cell[_first_of_lines(scope)])


def _first_of_lines(scope: Scope) -> Ints:
    cell = scope.columns.cell
    pooled = np.isin(cell, cell[scope.paths.column])
    return np.flatnonzero(~pooled | (np.diff(cell, prepend=-1) > 0))
