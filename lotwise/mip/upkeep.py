"""The PM half of the MIP: a column for each cell, along paths, within the limits and `max_age`."""

from collections.abc import Collection

import numpy as np

from lotwise.data.arrays import Flags, Floats, Ints
from lotwise.formulation.columns import Columns
from lotwise.formulation.instance import Instance
from lotwise.formulation.paths import NO_PATHS, Paths
from lotwise.mip.linear import Builder


class Upkeep:
    """The rules named in `relaxed` may be broken, by the variables in `excess`."""

    def __init__(
        self,
        builder: Builder,
        instance: Instance,
        columns: Columns,
        paths: Paths = NO_PATHS,
        relaxed: Collection[str] = (),
    ) -> None:
        self._builder, self._instance, self._columns = builder, instance, columns
        self.single: Flags = np.bincount(columns.cell)[columns.cell] == 1
        self.chosen = self._choose_columns()
        self.flow = self._follow(paths)
        over_age = self._keep_max_age(paths, "max_age" in relaxed)
        self.excess = np.concatenate([self._keep_limits(relaxed), over_age])

    def columns_in(self, values: Floats) -> Columns:
        return self._columns.take(values[self.chosen] > 0.5)

    def _choose_columns(self) -> Ints:
        builder, columns, single = self._builder, self._columns, self.single
        chosen = builder.variables(
            len(columns), cost=columns.cost, lower=single, upper=1, integer=~single, priority=1
        )
        cells, row = np.unique(columns.cell[~single], return_inverse=True)
        builder.add(builder.rows(len(cells), lower=1, upper=1)[row], chosen[~single])
        return chosen

    def _follow(self, paths: Paths) -> Ints:
        """A column is chosen as far as its arcs are taken, and what enters a state leaves it."""
        builder, cell = self._builder, self._columns.cell[paths.column]
        flow = builder.variables(len(paths), cost=paths.extra_cost, upper=1)
        linked = np.flatnonzero(np.isin(self._columns.cell, cell))
        rows = builder.rows(len(linked), lower=0, upper=0)
        builder.add(rows, self.chosen[linked], -1)
        builder.add(rows[np.searchsorted(linked, paths.column)], flow)
        periods = self._instance.plant.periods
        leaves = np.isin(cell - 1, cell) & (cell % periods > 0)
        enters = np.isin(cell + 1, cell) & ((cell + 1) % periods > 0)
        ends = [(cell << 32 | paths.tail)[leaves], ((cell + 1) << 32 | paths.head)[enters]]
        states, row = np.unique(np.concatenate(ends), return_inverse=True)
        builder.add(
            builder.rows(len(states), lower=0, upper=0)[row],
            np.concatenate([flow[leaves], flow[enters]]),
            np.repeat([-1.0, 1.0], [leaves.sum(), enters.sum()]),
        )
        return flow

    def _keep_limits(self, relaxed: Collection[str]) -> Ints:
        builder, limits = self._builder, self._instance.limits
        uses = self._instance.uses(self._columns).tocoo()
        limit, most = uses.row.astype(np.int64), limits.most
        elastic = np.array([row.rule in relaxed for row in limits.rows], dtype=bool)
        size = np.where(most == 0, np.abs(uses.data).max(initial=0.0) or 1.0, np.abs(most))
        # A column above the whole limit needs no large factor to be ruled out.
        too_much = (uses.data > 2 * np.abs(most[limit])) & ~elastic[limit]
        rows = builder.rows(len(most), upper=most / size)
        builder.add(
            rows[limit], self.chosen[uses.col], np.where(too_much, 2.0, uses.data / size[limit])
        )
        excess = builder.variables(int(elastic.sum()))
        builder.add(rows[elastic], excess, -1)
        return excess

    def _keep_max_age(self, paths: Paths, elastic: bool) -> Ints:
        """For machines that have a choice but no arcs, which would otherwise see to it."""
        plant, excess = self._instance.plant, [np.zeros(0, dtype=np.int64)]
        machine = self._columns.cell // plant.periods
        for each in np.setdiff1d(machine[~self.single], machine[paths.column]).tolist():
            if np.isfinite(plant.max_age[plant.cells_of(each)]).any():
                excess.append(self._keep_young(each, np.flatnonzero(machine == each), elastic))
        return np.concatenate(excess)

    def _keep_young(self, machine: int, own: Ints, elastic: bool) -> Ints:
        """Each column has the opening age if it is chosen, and else 0. That makes ages linear."""
        builder, plant, catalogue = self._builder, self._instance.plant, self._instance.catalogue
        table, cells = catalogue.patterns, plant.cells_of(machine)
        period, pattern = self._columns.cell[own] - cells[0], self._columns.pattern[own]
        oldest = float(catalogue.youngest[cells[0]] + plant.working_time[cells].sum()) or 1.0
        age, chosen = builder.variables(len(own)), self.chosen[own]
        opening = np.where(cells == cells[0], catalogue.youngest[cells[0]] / oldest, 0.0)
        rows, goes_on = (
            builder.rows(len(cells), lower=opening, upper=opening),
            period < len(cells) - 1,
        )
        builder.add(rows[period], age)
        builder.add(rows[period[goes_on] + 1], age[goes_on], -table.retained[pattern[goes_on]])
        builder.add(
            rows[period[goes_on] + 1], chosen[goes_on], -table.added[pattern[goes_on]] / oldest
        )
        limit = (table.age_limit[pattern] / oldest).clip(-1, 1)
        builder.at_most(age, chosen, 1.0 if elastic else limit)
        if not elastic:
            return own[:0]
        excess, rows = builder.variables(len(cells)), builder.rows(len(cells), upper=0)
        builder.add(rows[period], age)
        builder.add(rows[period], chosen, -limit)
        builder.add(rows, excess, -1)
        return excess
