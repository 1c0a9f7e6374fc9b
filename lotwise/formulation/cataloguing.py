"""Putting every cell's patterns into one catalogue."""

from collections.abc import Callable, Iterator

import numpy as np

from lotwise.data.arrays import Floats, Ints, ranges
from lotwise.data.problem import Problem
from lotwise.formulation.ageing import at_ages
from lotwise.formulation.carried_patterns import CarriedPatterns
from lotwise.formulation.catalogue import Catalogue, Imposed, Patterns
from lotwise.formulation.choices import Choice, Levels, choices_of
from lotwise.formulation.limits import Limits, measure_count
from lotwise.formulation.plant import Plant
from lotwise.formulation.renewed_patterns import RenewedPatterns
from lotwise.wear.patterns import Stopped


def build_catalogue(
    problem: Problem, plant: Plant, limits: Limits, imposed: Imposed, stop: Callable[[], bool]
) -> Catalogue:
    """Raises `Stopped`."""
    lister = _Lister(problem, plant, limits, imposed, stop)
    first, end = np.zeros((2, plant.cells), dtype=np.int64)
    tables, count = [], 0
    for machine in range(len(problem.machines)):
        for cells, table in lister.tables(machine):
            first[cells], end[cells] = count, count + len(table)
            tables.append(table)
            count += len(table)
    youngest, oldest = np.zeros((2, plant.cells))
    catalogue = Catalogue(
        first, end, Patterns.concatenate(tables), _padded(lister.levels), youngest, oldest
    )
    for machine in plant.carried_machines:
        if stop():
            raise Stopped
        own = plant.cells_of(machine)
        youngest[own], oldest[own] = _reachable_ages(plant, catalogue, machine)
        _fill_in_best_figures(plant, catalogue, own)
    return catalogue


class _Lister:
    def __init__(
        self,
        problem: Problem,
        plant: Plant,
        limits: Limits,
        imposed: Imposed,
        stop: Callable[[], bool],
    ) -> None:
        self._problem, self._plant, self._limits = problem, plant, limits
        self._imposed, self._stop = imposed, stop
        self._choices, self._measures = choices_of(problem), measure_count(problem)
        self.levels: list[Levels] = []

    def tables(self, machine: int) -> Iterator[tuple[list[int], Patterns]]:
        """The machine's tables of patterns, each with the cells that choose from it."""
        return self._carried(machine) if self._plant.wear[machine] else self._renewed(machine)

    def _carried(self, index: int) -> Iterator[tuple[list[int], Patterns]]:
        problem, plant = self._problem, self._plant
        source = CarriedPatterns(problem, problem.machines[index], self._measures, self.levels)
        for cell, period in zip(plant.cells_of(index).tolist(), problem.periods, strict=True):
            yield [cell], source.open_to(self._choices[cell], period.length, plant.max_age[cell])

    def _renewed(self, index: int) -> Iterator[tuple[list[int], Patterns]]:
        problem, plant = self._problem, self._plant
        source = RenewedPatterns(
            problem, problem.machines[index], self._limits, self._measures, self._stop
        )
        alike: dict[tuple[Choice, Levels | None], list[int]] = {}
        worth: dict[float, float] = {}
        for cell in plant.cells_of(index).tolist():
            alike.setdefault((self._choices[cell], self._imposed.get(cell)), []).append(cell)
            time = plant.working_time[cell]
            worth[time] = max(worth.get(time, 0.0), plant.worth_of_share[cell])
        for (choice, imposed), cells in alike.items():
            most = max(worth[time] for time in plant.working_time[cells])
            yield cells, source.open_to(choice, imposed, most)


def _padded(rows: list[Levels]) -> Ints:
    table = np.zeros((len(rows), max(map(len, rows), default=0)), dtype=np.int64)
    for index, row in enumerate(rows):
        table[index, : len(row)] = row
    return table


def _reachable_ages(plant: Plant, catalogue: Catalogue, machine: int) -> tuple[Floats, Floats]:
    """By period, the lowest and the highest opening age of any plan that keeps `max_age`."""
    wear, table = plant.wear[machine], catalogue.patterns
    assert wear is not None
    young, old = [wear.opening_age or 0.0], [wear.opening_age or 0.0]
    for cell in plant.cells_of(machine)[:-1].tolist():
        pattern = catalogue.patterns_of(cell)
        limit = table.age_limit[pattern]
        allowed = limit >= young[-1]
        if allowed.any():
            pattern, limit = pattern[allowed], limit[allowed]
        old.append(table.closing_age(pattern, np.clip(limit, young[-1], old[-1])).max())
        young.append(table.closing_age(pattern, np.array(young[-1])).min())
    return np.array(young), np.array(old)


def _fill_in_best_figures(plant: Plant, catalogue: Catalogue, cells: Ints) -> None:
    index, pattern = ranges(catalogue.first[cells], catalogue.end[cells])
    cell, table = cells[index], catalogue.patterns
    best = at_ages(
        plant, catalogue, cell, pattern, catalogue.youngest[cell], catalogue.oldest[cell]
    )
    table.available_time[pattern], table.share[pattern] = best.available_time, best.share
    table.cost[pattern] = best.cost
