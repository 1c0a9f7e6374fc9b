"""Columns at given ages, and the ages that a PM plan leads to."""

import math
from collections.abc import Iterator

import numpy as np

from lotwise.data.arrays import Flags, Floats, Ints
from lotwise.data.offers import stretches_per_interval
from lotwise.formulation.catalogue import Catalogue
from lotwise.formulation.columns import Columns, listed
from lotwise.formulation.plant import Plant
from lotwise.wear.carried import CarriedPeriod
from lotwise.wear.hazard import peak_age

_STRETCHES_AT_ONCE = 40_000


def at_ages(
    plant: Plant,
    catalogue: Catalogue,
    cell: Ints,
    pattern: Ints,
    age: Floats,
    oldest: Floats | None = None,
    worth_of_share: Floats | None = None,
) -> Columns:
    """Columns of one carried machine that open at these ages.

    With `oldest`, a column stands for every age up to that one: whatever lots a plan makes at any
    of them, the column allows lots that earn as much. That takes the plant's `worth_of_share`. A
    relaxation that lets lots shrink may give a lower one.
    """
    time, share, cost = np.zeros((3, len(cell)))
    machine = plant.wear[cell[0] // plant.periods] if len(cell) else None
    by_cell = plant.worth_of_share if worth_of_share is None else worth_of_share
    if machine is not None and not wear_may_help(plant, cell[0] // plant.periods, by_cell):
        oldest = None
    for rows in _alike(plant, catalogue, cell, pattern):
        assert machine is not None
        period = CarriedPeriod(
            machine,
            plant.capacity_confidence,
            float(catalogue.patterns.working_time[pattern[rows[0]]]),
            catalogue.carried_levels(pattern[rows]),
            age[rows],
            None if oldest is None else oldest[rows],
        )
        figures, worth = period.figures(), by_cell[cell[rows]]
        time[rows], share[rows] = figures.available_time, figures.out_of_control_share
        cost[rows] = figures.cost
        if oldest is not None and worth.any():
            cost[rows] -= worth * (period.highest_share() - share[rows]).clip(0)
    return Columns(cell, pattern, time, share, cost + catalogue.patterns.surcharge[pattern], age)


def wear_may_help(plant: Plant, machine: int, worth_of_share: Floats) -> bool:
    """Whether the older of two like machines could earn more."""
    wear = plant.wear[machine]
    assert wear is not None
    may_fall = min(peak_age(wear.shift), peak_age(wear.failure)) < math.inf
    return may_fall or bool(worth_of_share[plant.cells_of(machine)].any())


def opening_ages(plant: Plant, catalogue: Catalogue, pattern: Ints) -> Floats:
    """By cell, when each follows its pattern."""
    ages = catalogue.youngest.reshape(-1, plant.periods).copy()
    by_period = pattern.reshape(ages.shape)
    for t in range(1, plant.periods if plant.carried_machines else 0):
        ages[:, t] = catalogue.patterns.closing_age(by_period[:, t - 1], ages[:, t - 1])
    return ages.ravel()


def trace(
    plant: Plant, catalogue: Catalogue, pattern: Ints, like: Columns | None = None
) -> Columns:
    """The true columns of a pattern for each cell. Those of a plan `like` it save work."""
    columns = listed(catalogue, np.arange(plant.cells), pattern)
    if not plant.carried_machines:
        return columns
    age, unknown = opening_ages(plant, catalogue, pattern), plant.carried
    if like is not None:
        same = (like.pattern == pattern) & (like.age == age)
        _fill(columns, like.take(same))
        unknown = unknown & ~same
    for machine in plant.carried_machines:
        cell = plant.cells_of(machine)[unknown[plant.cells_of(machine)]]
        if len(cell):
            _fill(columns, at_ages(plant, catalogue, cell, pattern[cell], age[cell]))
    return columns


def too_old(catalogue: Catalogue, columns: Columns) -> Flags:
    """The columns that break `max_age`."""
    return columns.age > catalogue.patterns.age_limit[columns.pattern]


def _fill(columns: Columns, part: Columns) -> None:
    for name in ("available_time", "share", "cost", "age"):
        getattr(columns, name)[part.cell] = getattr(part, name)


def _alike(plant: Plant, catalogue: Catalogue, cell: Ints, pattern: Ints) -> Iterator[Ints]:
    """Blocks of columns with the same working time and number of slots."""
    time, slots = catalogue.patterns.working_time[pattern], catalogue.patterns.slots[pattern]
    left = np.arange(len(cell))
    while len(left):
        first, machine = left[0], plant.wear[cell[0] // plant.periods]
        assert machine is not None
        same = (time[left] == time[first]) & (slots[left] == slots[first])
        stretches = slots[first] * stretches_per_interval(machine, time[first] / slots[first])
        rows, left, size = left[same], left[~same], 1 + _STRETCHES_AT_ONCE // int(stretches)
        yield from (rows[start : start + size] for start in range(0, len(rows), size))
