"""The bound at given multipliers, and what each column would take off it."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass

import numpy as np

from lotwise.bound.arcs import ArcFinder
from lotwise.bound.cells import CellPricer
from lotwise.bound.multipliers import Multipliers
from lotwise.bound.states import merged_states
from lotwise.data.arrays import Floats, Ints, Rows, highest
from lotwise.formulation.ageing import at_ages, wear_may_help
from lotwise.formulation.columns import Columns
from lotwise.formulation.instance import Instance
from lotwise.formulation.paths import NO_PATHS, Network, Paths
from lotwise.formulation.scope import Scope
from lotwise.wear.patterns import Stopped

_BLOCK = 1 << 21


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
    margin: float,
    states: int,
    stop: Callable[[], bool],
) -> Priced | None:
    """None if stopped. A carried machine has at most this many `states` in each period."""
    plant, pricer = instance.plant, _Pricer(instance, scope, multipliers, margin, stop)
    try:
        parts = [part for machine in range(len(plant.wear)) for part in pricer.of(machine, states)]
    except Stopped:
        return None
    columns = Columns.concatenate([columns for columns, _ in parts])
    values = _Values.concatenate([values for _, values in parts])
    bound, paths, reduced_cost = -np.inf, NO_PATHS, np.full(len(columns), np.inf)
    if all(len(columns) for columns, _ in parts):
        arc = np.flatnonzero(plant.carried[columns.cell])
        paths = Paths(arc, values.tail[arc], values.head[arc], *np.zeros((3, len(arc))))
        network = Network(plant, columns.cell, paths)
        bound, reduced_cost[network.arcs.column] = network.reduced_costs(values.earnings)
        bound += _outside_cells(instance, multipliers, pricer.finder)
    return Priced(bound, columns, paths, values.earnings, reduced_cost, values.time_multiplier)


def _outside_cells(instance: Instance, multipliers: Multipliers, finder: ArcFinder) -> float:
    claims, supplies = instance.claims, instance.claims.supplies
    arcs = finder.gainful(supplies.product, supplies.period, multipliers.supply)
    arcs = arcs.with_loans(claims.loans, first_supply=0)
    margin = multipliers.claim[arcs.claim] - arcs.lateness - multipliers.supply[arcs.origin]
    from_supplies = multipliers.supply @ supplies.amount + claims.amount[arcs.claim] @ margin.clip(
        0
    )
    from_limits = multipliers.limit @ instance.limits.most
    return float(
        claims.ceiling.sum() - claims.amount @ multipliers.claim + from_supplies + from_limits
    )


class _Pricer:
    def __init__(
        self,
        instance: Instance,
        scope: Scope,
        multipliers: Multipliers,
        margin: float,
        stop: Callable[[], bool],
    ) -> None:
        self._instance, self._scope, self._multipliers = instance, scope, multipliers
        self._margin, self._stop = margin, stop
        cell, open_lots = instance.plant.lots.cell, np.flatnonzero(scope.allowed)
        self._lots = open_lots[np.argsort(cell[open_lots], kind="stable")]
        self._edges = np.searchsorted(cell[self._lots], np.arange(instance.plant.cells + 1))
        self.finder = ArcFinder(instance.claims, multipliers.claim)

    def of(self, machine: int, states: int) -> Iterator[tuple[Columns, _Values]]:
        """Cell by cell. It ends with an empty one where `max_age` leaves no way on."""
        if self._instance.plant.wear[machine]:
            yield from self._unfolded(machine, states)
            return
        for cell in self._instance.plant.cells_of(machine).tolist():
            columns = self._offered(cell)
            state = np.zeros(len(columns), dtype=np.int64)
            yield columns, _Values(*self._earnings(cell, columns), state, state)

    def _unfolded(self, machine: int, states: int) -> Iterator[tuple[Columns, _Values]]:
        """Forwards in time, as the earnings so far decide which ages are merged."""
        plant, catalogue = self._instance.plant, self._instance.catalogue
        table, cells = catalogue.patterns, plant.cells_of(machine).tolist()
        young = old = catalogue.youngest[cells[:1]]
        earned, clock, may_help = np.zeros(1), 0.0, wear_may_help(plant, machine)
        for cell in cells:
            offered = self._offered(cell).pattern
            index, tail = np.nonzero(young <= table.age_limit[offered, None])
            pattern, young = offered[index], young[tail]
            old = np.minimum(old[tail], table.age_limit[pattern])
            columns = at_ages(plant, catalogue, np.full(len(tail), cell), pattern, young, old)
            earnings, time_multiplier = self._earnings(cell, columns)
            earned = earned[tail] + earnings
            young, old = table.closing_age(pattern, young), table.closing_age(pattern, old)
            head = np.zeros(len(tail), dtype=np.int64)
            if len(tail) and cell < cells[-1]:
                clock += table.working_time[pattern[earned.argmax()]]
                head = merged_states(young - clock, earned, states, may_help)
            yield columns, _Values(earnings, time_multiplier, tail, head)
            if not len(head):
                return
            earned, young, old = (
                highest(head, values, head.max() + 1) for values in (earned, -young, old)
            )
            young = -young

    def _offered(self, cell: int) -> Columns:
        return self._scope.columns.take(self._scope.columns.of_cell(cell))

    def _earnings(self, cell: int, columns: Columns) -> tuple[Floats, Floats]:
        lot = self._lots[self._edges[cell] : self._edges[cell + 1]]
        forced = self._scope.forced[lot]
        pricer = CellPricer(self._instance, self._multipliers, self.finder, cell, lot, forced)
        earnings, time_multiplier = np.empty((2, len(columns)))
        size = 1 + _BLOCK // (1 + pricer.arc_count)
        for start in range(0, len(columns), size):
            if self._stop():
                raise Stopped
            block = slice(start, start + size)
            earnings[block], time_multiplier[block] = pricer.earnings(
                columns.take(block), self._margin
            )
        return earnings, time_multiplier
