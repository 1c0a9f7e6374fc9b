"""What cells earn at given multipliers, under each of their columns."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from lotwise.bound.arcs import WindowFinder
from lotwise.bound.convex import ConvexSearch
from lotwise.bound.curves import Curves
from lotwise.bound.multipliers import Multipliers
from lotwise.data.arrays import Flags, Floats, Ints, Rows, highest
from lotwise.formulation.columns import Columns
from lotwise.formulation.instance import Instance
from lotwise.formulation.sources import cost_per_unit, largest_lots

_STEPS = 40
_LEADERS_FIRST = 6
_BLOCK = 1 << 14


@dataclass(frozen=True)
class _Terms(Rows):
    """A row for each column, with an entry for each lot of its cell. Units are conforming ones."""

    window: Ints
    pace: Floats
    unit_cost: Floats  # without time
    fixed_cost: Floats  # likewise; inf if the lot cannot be made
    setup_time: Floats
    most: Floats
    forced: Flags


class CellPricer:
    """For some cells side by side. `lot` has a row for each, padded with −1."""

    def __init__(
        self,
        instance: Instance,
        multipliers: Multipliers,
        finder: WindowFinder,
        cells: Ints,
        lot: Ints,
        forced: Flags,
    ) -> None:
        self._instance, self._multipliers, self._cells = instance, multipliers, cells
        self._lot, self._forced = lot, forced[lot] & (lot >= 0)
        lots, flat = instance.plant.lots, lot.ravel()
        cost = np.where(flat >= 0, self._least_cost(flat), np.inf)
        windows = finder.windows(lots.product[flat], lots.period[flat], cost)
        self._curves = Curves(instance.claims, multipliers.claim, windows, cost)

    def earnings(self, columns: Columns, margin: float) -> tuple[Floats, Floats]:
        """An upper bound for each column, and the multiplier of time that gives it.

        Any multiplier gives one, so this searches for the lowest. Less care goes to a renewed
        cell's columns that are already `margin` behind. A carried cell's may make up for it later.
        """
        row, terms = self._rows(columns), self._terms(columns)
        guess = self._multipliers.time[columns.cell]
        search = ConvexSearch(guess, 0.02 * guess + self._least_steps()[row])
        upkeep, carried = self._upkeep(columns), self._instance.plant.carried[columns.cell]
        live, available = np.arange(len(columns)), self._instance.time_for_lots(columns)
        for attempt in range(_STEPS):
            per_time = search.trial[live]
            earned, load = self._from_lots(terms, live, per_time)
            time = available[live]
            search.record(live, earned + per_time * time - upkeep[live], time - load)
            # The leaders go first. If they keep falling, any column may end up on top.
            lead = search.least if attempt < _LEADERS_FIRST else search.least - search.doubt
            needed = highest(row, lead, len(self._cells))[row] - margin * 0.7**attempt
            live = np.flatnonzero(
                (carried | (search.least >= needed)) & (search.doubt > 1e-3 * margin)
            )
            if not len(live):
                break
        return search.least, search.best

    def prospects(self, columns: Columns, per_time: Floats) -> tuple[Ints, Floats, Floats]:
        """The lots under one column for each cell, what each earns, and a unit more would."""
        lot, terms = self._lot[self._rows(columns)], self._terms(columns)
        unit_cost = terms.unit_cost + per_time[:, None] * terms.pace
        net, _ = self._net(terms, per_time[:, None])
        more = self._curves.at_units(terms.window, terms.most)[1] - unit_cost
        return lot[lot >= 0], net[lot >= 0], more[lot >= 0].clip(0)

    def lot_earnings(self, columns: Columns, per_time: Floats) -> Floats:
        """By column and lot of its cell, its part in the column's earnings."""
        terms = self._terms(columns)
        net, _ = self._net(terms, per_time[:, None])
        return np.where((net > 0) | terms.forced, net, 0.0)

    def _rows(self, columns: Columns) -> Ints:
        return np.searchsorted(self._cells, columns.cell)

    def _least_steps(self) -> Floats:
        """By cell, a small part of what its time could earn."""
        window = np.arange(self._lot.size).reshape(self._lot.shape)
        _, best = self._curves.at_units(window, np.zeros(window.shape))
        step = 1e-4 * (best * self._instance.plant.lots.rate[self._lot]).max(axis=1, initial=0.0)
        return np.where(step > 0, step, 1.0)

    def _upkeep(self, columns: Columns) -> Floats:
        if not self._instance.limits.rows:
            return columns.cost
        return np.asarray(columns.cost + self._multipliers.limit @ self._instance.uses(columns))

    def _least_cost(self, lot: Ints) -> Floats:
        """Of a conforming unit, under any column and multiplier of time."""
        plant = self._instance.plant
        cost = plant.surplus_cost[lot] - self._multipliers.least[lot]
        return np.where(plant.nonconforming_cost[lot] < 0, -np.inf, cost)

    def _terms(self, columns: Columns) -> _Terms:
        """Computed by cell, column and lot, so that a lot's data need not be looked up again."""
        plant, row = self._instance.plant, self._rows(columns)
        place = np.arange(len(row)) - np.searchsorted(row, row)
        share, time = np.zeros((2, len(self._cells), place.max() + 1, 1))
        share[row, place, 0] = columns.share
        time[row, place, 0] = self._instance.time_for_lots(columns)
        lots, lot = plant.lots, self._lot[:, None]
        good, rebate = lots.good(lot, share), self._multipliers.least[lot]
        most, fits = largest_lots(lots, lot, time)
        fits &= lot >= 0
        fixed_cost = lots.setup_cost[lot] + rebate * lots.least[lot] * good

        def by_column(table: NDArray[Any]) -> NDArray[Any]:
            if len(row) == share.size:
                return table.reshape(len(row), self._lot.shape[1])
            return np.asarray(table[row, place])

        return _Terms(
            window=np.arange(self._lot.size).reshape(self._lot.shape)[row],
            pace=by_column(1 / (lots.rate[lot] * good)),
            unit_cost=by_column(cost_per_unit(plant, lot, share) / good - rebate),
            fixed_cost=by_column(np.where(fits, fixed_cost, np.inf)),
            setup_time=lots.setup_time[self._lot][row],
            most=by_column(most * good),
            forced=by_column(self._forced[:, None] & fits),
        )

    def _from_lots(self, terms: _Terms, live: Ints, per_time: Floats) -> Floats:
        """By column, what the lots earn when they pay for time instead of keeping to it, and
        the time that they take."""
        sums, size = np.empty((2, len(live))), 1 + _BLOCK // max(1, self._lot.shape[1])
        for start in range(0, len(live), size):
            block = slice(start, start + size)
            own = terms.take(block if len(live) == len(terms) else live[block])
            net, units = self._net(own, per_time[block, None])
            made = (net > 0) | own.forced
            sums[0, block] = np.einsum("cl->c", np.where(made, net, 0.0))
            sums[1, block] = np.einsum("cl,cl->c", units * own.pace + own.setup_time, made)
        return sums

    def _net(self, terms: _Terms, per_time: Floats) -> tuple[Floats, Floats]:
        """What each lot earns at its best size, and that size."""
        unit_cost = terms.unit_cost + per_time * terms.pace
        units, worth = self._curves.at_cost(terms.window, unit_cost)
        full = (units > terms.most) | (unit_cost < 0)
        if full.any():
            units[full] = most = terms.most[full]
            worth[full] = self._curves.at_units(terms.window[full], most)[0]
        return worth - unit_cost * units - terms.fixed_cost - per_time * terms.setup_time, units
