"""The bound at given multipliers, and what each column would take off it."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace

import numpy as np

from lotwise.bound.arcs import WindowFinder
from lotwise.bound.cells import CellPricer
from lotwise.bound.curves import Curves
from lotwise.bound.multipliers import Multipliers
from lotwise.bound.unfolding import Unfolding
from lotwise.data.arrays import Floats, Ints, Rows, highest, ranges, total
from lotwise.formulation.columns import Columns
from lotwise.formulation.instance import Instance
from lotwise.formulation.paths import NO_PATHS, Network, Paths
from lotwise.formulation.scope import Scope
from lotwise.wear.patterns import Stopped

_BLOCK = 1 << 17  # lots × columns
_SUPPLIES = 4096


@dataclass(frozen=True)
class Prospects:
    """By lot, under the column that earns most in its cell."""

    gain: Floats  # from making it
    most: Floats  # from each further unit, were it allowed


@dataclass(frozen=True)
class Priced:
    """No plan earns more than `bound`, nor one with a column more than that less its reduced cost.

    A carried cell has a column for each pattern in each state, and each column one arc.
    """

    bound: float
    columns: Columns
    paths: Paths
    earnings: Floats
    reduced_cost: Floats
    time_multiplier: Floats
    prospects: Prospects


@dataclass(frozen=True)
class Care:
    """How closely columns are priced."""

    margin: float  # a renewed cell's columns get less once they are this far behind
    states: int  # the most for a carried machine in a period
    worth_of_share: Floats  # by cell, which merged ages are credited with


@dataclass(frozen=True)
class _Values(Rows):
    """By column."""

    earnings: Floats
    time_multiplier: Floats
    tail: Ints
    head: Ints


def price_columns(
    instance: Instance,
    scope: Scope,
    multipliers: Multipliers,
    care: Care,
    stop: Callable[[], bool],
    machines: range | None = None,
) -> Priced | None:
    """None if stopped. The bounds of runs of `machines` add up to the plant's."""
    plant, cell = instance.plant, scope.columns.cell
    machines = machines or range(len(plant.wear))
    first, end = np.searchsorted(cell // plant.periods, [machines.start, machines.stop])
    scope = replace(scope, columns=scope.columns.take(slice(first, end)))
    pricer = _Pricer(instance, scope, multipliers, care, stop)
    try:
        parts = [*pricer.renewed(), *pricer.carried(machines)]
    except Stopped:
        return None
    columns = Columns.concatenate([columns for columns, _ in parts])
    values = _Values.concatenate([values for _, values in parts])
    order = np.argsort(columns.cell, kind="stable")
    columns, values = columns.take(order), values.take(order)
    bound, paths, reduced_cost = -np.inf, NO_PATHS, np.full(len(columns), np.inf)
    if np.count_nonzero(np.bincount(columns.cell)) == len(machines) * plant.periods:
        arc = np.flatnonzero(plant.carried[columns.cell])
        paths = Paths(arc, values.tail[arc], values.head[arc], *np.zeros((3, len(arc))))
        network = Network(columns.cell, paths)
        bound, reduced_cost[network.arcs.column] = network.reduced_costs(values.earnings)
    if machines.start == 0:
        bound += float(products_parts(instance, multipliers, pricer.finder).sum())
        bound += float(multipliers.limit @ instance.limits.most)
    earnings, time_multiplier = values.earnings, values.time_multiplier
    return Priced(bound, columns, paths, earnings, reduced_cost, time_multiplier, pricer.prospects)


def products_parts(instance: Instance, multipliers: Multipliers, finder: WindowFinder) -> Floats:
    """By product, the part of the bound that no cell has.

    Each supply serves the claims that pay more than its multiplier. So may a loan its own.
    """
    claims, supplies, loans = instance.claims, instance.claims.supplies, instance.claims.loans
    settling = multipliers.claim[loans.claim] + loans.cost - multipliers.supply[loans.supply]
    earned = multipliers.supply * supplies.amount
    earned[loans.supply] += claims.amount[loans.claim] * settling.clip(0)
    for start in range(0, len(earned), _SUPPLIES):
        own = slice(start, start + _SUPPLIES)
        cost = multipliers.supply[own]
        windows = finder.windows(supplies.product[own], supplies.period[own], cost)
        curves = Curves(claims, multipliers.claim, windows, cost)
        units, worth = curves.at_cost(np.arange(len(cost)), cost)
        earned[own] += worth - cost * units
    paid = total(claims.product, claims.amount * multipliers.claim, len(claims.ceiling))
    return claims.ceiling - paid + total(supplies.product, earned, len(claims.ceiling))


class _Pricer:
    def __init__(
        self,
        instance: Instance,
        scope: Scope,
        multipliers: Multipliers,
        care: Care,
        stop: Callable[[], bool],
    ) -> None:
        self._instance, self._scope, self._multipliers = instance, scope, multipliers
        self._care, self._stop = care, stop
        cell, open_lots = instance.plant.lots.cell, np.flatnonzero(scope.allowed)
        lots = open_lots[np.argsort(cell[open_lots], kind="stable")]
        self._edges = np.searchsorted(cell[lots], np.arange(instance.plant.cells + 1))
        self._lots = np.append(lots, -1)
        self.finder = WindowFinder(instance.claims, multipliers.claim)
        self.prospects = Prospects(np.full(len(cell), -np.inf), np.zeros(len(cell)))

    def renewed(self) -> Iterator[tuple[Columns, _Values]]:
        columns = self._scope.columns
        columns = columns.take(~self._instance.plant.carried[columns.cell])
        state = np.zeros(len(columns), dtype=np.int64)
        earnings, time_multiplier = self._earnings(columns)
        yield columns, _Values(earnings, time_multiplier, state, state)

    def carried(self, among: range) -> Iterator[tuple[Columns, _Values]]:
        """Forwards in time, as the earnings so far decide which ages are merged.

        It ends early where `max_age` leaves a machine no way on.
        """
        plant, care = self._instance.plant, self._care
        machines = [
            Unfolding(self._instance, machine, care.states, care.worth_of_share)
            for machine in among
            if plant.wear[machine]
        ]
        for period in range(plant.periods * bool(machines)):
            parts = [machine.columns_in(period, self._scope.columns) for machine in machines]
            if not all(parts):
                return
            columns = Columns.concatenate(parts)
            earnings, time_multiplier = self._earnings(columns)
            by_machine = np.split(earnings, np.cumsum([len(part) for part in parts])[:-1])
            ends = [each.move_on(own) for each, own in zip(machines, by_machine, strict=True)]
            yield columns, _Values(earnings, time_multiplier, *np.concatenate(ends, axis=1))

    def _earnings(self, columns: Columns) -> Floats:
        """A row of earnings, and one of the multipliers of time."""
        found, instance = np.empty((2, len(columns))), self._instance
        for cells in self._batches(columns):
            count = np.diff(self._edges)[cells, None]
            place = np.arange(count.max())
            lot = self._lots[np.where(place < count, self._edges[cells, None] + place, -1)]
            pricer = CellPricer(
                instance, self._multipliers, self.finder, cells, lot, self._scope.forced
            )
            _, own = ranges(*np.searchsorted(columns.cell, [cells, cells + 1]))
            for block in np.array_split(own, 1 + len(own) * len(place) // (2 * _BLOCK)):
                if self._stop():
                    raise Stopped
                found[:, block] = pricer.earnings(columns.take(block), self._care.margin)
            row = np.searchsorted(cells, columns.cell[own])
            top = found[0, own] == highest(row, found[0, own], len(cells))[row]
            best = own[top][np.unique(row[top], return_index=True)[1]]
            made, gain, most = pricer.prospects(columns.take(best), found[1, best])
            self.prospects.gain[made] = gain
            self.prospects.most[made] = most * instance.plant.may_be_capped[made]
        return found

    def _batches(self, columns: Columns) -> Iterator[Ints]:
        """Cells with about as many lots and columns each, few enough to be priced together."""
        cells, count = np.unique(columns.cell, return_counts=True)
        lots = np.diff(self._edges)[cells]
        work = (1 + lots) * (count + self._instance.plant.periods // 4)
        size = np.ceil(2 * np.log2(lots.clip(1))) + 100 * np.ceil(np.log2(count))
        size *= len(cells) * lots.max(initial=0) * count.max(initial=0) > _BLOCK / 4
        for each in np.unique(size):
            batch = np.cumsum(work[size == each]) // _BLOCK
            yield from np.split(cells[size == each], np.flatnonzero(np.diff(batch)) + 1)
