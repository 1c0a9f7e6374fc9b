"""The paths that a neighbourhood offers a carried machine: the plan's own, and ones near it.

Each pattern has one column, at the plan's age. Its arcs at other ages carry the difference, and
the last ones what the new age does to the rest of the horizon. That is close but not exact, so
the plan that comes of it is traced and sized again.
"""

from dataclasses import dataclass, replace

import numpy as np

from lotwise.data.arrays import Floats, Ints, Rows, total
from lotwise.formulation.ageing import at_ages, too_old
from lotwise.formulation.columns import Columns
from lotwise.formulation.instance import Instance
from lotwise.formulation.paths import NO_PATHS, Paths, sharing_columns
from lotwise.search.valuation import Valuation

_STATES = 16


@dataclass(frozen=True)
class _Arcs(Rows):
    cell: Ints
    pattern: Ints
    age: Floats
    tail: Ints
    head: Ints


def variations(
    instance: Instance, own: Columns, offered: Columns, valuation: Valuation
) -> tuple[Columns, Paths]:
    """The plan's `own` columns with the others on offer, and the arcs between them."""
    plant = instance.plant
    offered = offered.take(~offered.among(own))
    carried, machine = plant.carried[offered.cell], offered.cell // plant.periods
    columns, found = own.union(offered.take(~carried)), []
    for each in np.unique(machine[carried]).tolist():
        found.append(_Variation(instance, own, offered.take(machine == each), valuation).graph())
        columns = found[-1][0].union(columns)
    arcs = [replace(paths, column=columns.find(part)[paths.column]) for part, paths in found]
    return columns, Paths.concatenate([NO_PATHS, *arcs])


class _Variation:
    """Of one machine, from the first cell with something on offer to the last."""

    def __init__(
        self, instance: Instance, own: Columns, offered: Columns, valuation: Valuation
    ) -> None:
        self._instance, self._own, self._valuation = instance, own, valuation
        self._table = instance.catalogue.patterns
        self._cells = list(range(offered.cell[0], offered.cell[-1] + 1))
        self._choices = own.take(np.array(self._cells)).union(offered)

    def graph(self) -> tuple[Columns, Paths]:
        arcs, ages = self._unfold()
        true = self._at(arcs.cell, arcs.pattern, arcs.age)
        later = self._later_loss(arcs, true, ages)
        alive = later < np.inf
        arcs, true, later = arcs.take(alive), true.take(alive), later[alive]
        shared = self._choices.take(self._choices.among(true))
        shared = self._at(shared.cell, shared.pattern, self._own.age[shared.cell])
        head, nothing = arcs.head * (arcs.cell < self._cells[-1]), np.zeros(len(arcs))
        own = Paths(np.arange(len(arcs)), arcs.tail, head, later, nothing, nothing)
        paths = sharing_columns(true, own, shared)
        # The lots keep the plan's yields, and the arcs pay for the difference.
        planned = self._own.share[shared.cell]
        spoiling = self._valuation.share[arcs.cell] * (true.share - planned[paths.column])
        paths = replace(paths, extra_cost=paths.extra_cost + spoiling, extra_share=nothing)
        return replace(shared, share=planned), paths

    def _at(self, cell: Ints, pattern: Ints, age: Floats) -> Columns:
        return at_ages(self._instance.plant, self._instance.catalogue, cell, pattern, age)

    def _unfold(self) -> tuple[_Arcs, list[Floats]]:
        """The arcs, and the rising ages of the states that each cell leads to."""
        own, table = self._own, self._table
        layers, ages = [], [own.age[self._cells[:1]]]
        for cell in self._cells:
            choices = self._choices.pattern[self._choices.of_cell(cell)]
            index, tail = np.nonzero(ages[-1] <= table.age_limit[choices, None])
            pattern, age = choices[index], ages[-1][tail]
            planned = float(table.closing_age(own.pattern[cell], own.age[cell]))
            states, head = _rounded(table.closing_age(pattern, age), planned)
            layers.append(_Arcs(np.full(len(tail), cell), pattern, age, tail, head))
            ages.append(states)
        return _Arcs.concatenate(layers), ages[1:]

    def _later_loss(self, arcs: _Arcs, true: Columns, ages: list[Floats]) -> Floats:
        """By arc, what its head's age leaves out of the future; inf where it has none."""
        to_go, value = self._rest_of_horizon(ages[-1]), self._valuation(true)
        closing, loss = self._table.closing_age(arcs.pattern, arcs.age), np.full(len(arcs), np.inf)
        for place, cell in reversed(list(enumerate(self._cells))):
            alive = to_go > -np.inf
            own = np.flatnonzero(arcs.cell == cell)
            own = own[alive[arcs.head[own]]]
            future = np.interp(closing[own], ages[place][alive], to_go[alive])
            loss[own] = (0.0 if cell == self._cells[-1] else to_go[arcs.head[own]]) - future
            to_go = np.full(len(ages[place - 1]) if place else 1, -np.inf)
            np.maximum.at(to_go, arcs.tail[own], value[own] + future)
        return loss

    def _rest_of_horizon(self, age: Floats) -> Floats:
        """What the plan's later patterns gain from each of these ages, over its own."""
        own, periods, first = self._own, self._instance.plant.periods, self._cells[-1] + 1
        cells = np.arange(first, first + -first % periods)
        if not len(cells):
            return np.zeros(len(age))
        ages = [age]
        for cell in cells[:-1].tolist():
            ages.append(self._table.closing_age(own.pattern[cell], ages[-1]))
        cell, start = np.repeat(cells, len(age)), np.tile(np.arange(len(age)), len(cells))
        later = self._at(cell, own.pattern[cell], np.concatenate(ages))
        gain = self._valuation(later) - self._valuation(own.take(cell))
        return total(
            start, np.where(too_old(self._instance.catalogue, later), -np.inf, gain), len(age)
        )


def _rounded(ages: Floats, planned: float) -> tuple[Floats, Ints]:
    """At most `_STATES` ages in rising order, among them the plan's, and the nearest to each."""
    states, nearest = np.unique(ages, return_inverse=True)
    if len(states) <= _STATES:
        return states, nearest
    steps, nearest = np.unique(
        np.rint((ages - planned) / np.ptp(ages) * (_STATES - 1)), return_inverse=True
    )
    mean = total(nearest, ages, len(steps)) / np.bincount(nearest)
    return np.where(steps == 0, planned, mean), nearest
