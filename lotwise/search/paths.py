"""A carried machine's best path at its true ages, by dynamic programming."""

from collections.abc import Callable

import numpy as np

from lotwise.bound.states import bands, under_hull
from lotwise.data.arrays import Flags, Floats, Ints, leaders, rank
from lotwise.formulation.ageing import at_ages
from lotwise.formulation.catalogue import TOLERANCE
from lotwise.formulation.columns import Columns
from lotwise.formulation.instance import Instance

_MOST_COLUMNS = 20_000  # in one period


def best_path(
    instance: Instance,
    offered: Columns,
    value: Callable[[Columns], Floats],
    taken: Floats | None = None,
    labels: int = 200,
) -> Columns | None:
    """The path that is worth most and keeps `max_age` and required PM; None if none was found.

    Args:
        instance: Its catalogue has the patterns, and keeps the pins.
        offered: The patterns to choose from in every cell of one machine, such as a part of
            `possible_columns`.
        value: What each of some columns of one cell is worth, at their true ages.
        taken: By limit, what the other machines use (`Instance.used`). No single period goes beyond
            what that leaves, which keeps the crew's time, but not a budget.
        labels: How many paths are followed at once. With no more than that which are younger
            or worth more than the others, and wear that never helps, the answer is the best.
    """
    plant, table, limits = instance.plant, instance.catalogue.patterns, instance.limits
    room = limits.most + TOLERANCE * np.abs(limits.most) - (0.0 if taken is None else taken)
    cells = plant.cells_of(int(offered.cell[0]) // plant.periods).tolist() if len(offered) else []
    duty = np.array(
        [i for i, row in enumerate(limits.rows) if row.any_of and row.cells[0] in cells],
        dtype=np.int64,
    )
    last_chance = np.array([limits.rows[row].cells[1] - 1 for row in duty])
    age, worth = instance.catalogue.youngest[cells[:1]], np.zeros(1)
    served, steps = np.zeros((1, len(duty)), dtype=bool), []
    for cell in cells:
        choices = offered.take(offered.of_cell(cell))
        use = _use_by_limit(instance, cell, choices.pattern)
        fits = np.asarray(((use <= 0) | (use <= room)).all(axis=1))
        index, before = np.nonzero(fits[:, None] & (age <= table.age_limit[choices.pattern, None]))
        served = served[before] | (use[:, duty] < 0)[index]
        in_time = served[:, last_chance == cell].all(axis=1)
        index, before, served = index[in_time], before[in_time], served[in_time]
        if not len(index):
            return None
        columns = at_ages(
            plant, instance.catalogue, choices.cell[index], choices.pattern[index], age[before]
        )
        age, worth = table.closing_age(columns.pattern, columns.age), worth[before] + value(columns)
        kept = _promising(age, worth, served, max(2, min(labels, _MOST_COLUMNS // len(choices))))
        age, worth, served = age[kept], worth[kept], served[kept]
        steps.append((columns.take(kept), before[kept]))
    return _walk_back(steps, int(worth.argmax())) if steps else None


def _use_by_limit(instance: Instance, cell: int, pattern: Ints) -> Floats:
    limit, measure = instance.limits.covering(cell)
    use = np.zeros((len(pattern), len(instance.limits.rows)))
    use[:, limit] = instance.catalogue.patterns.use[pattern[:, None], measure]
    return use


def _promising(age: Floats, worth: Floats, served: Flags, most: int) -> Ints:
    """Among paths that have served the same duties, first those worth more than any younger."""
    varies = served[:, served.any(axis=0) & ~served.all(axis=0)]
    kind = (
        np.unique(varies, axis=0, return_inverse=True)[1].ravel()
        if varies.size
        else np.zeros(len(age), dtype=np.int64)
    )
    kept = []
    for each in range(kind.max() + 1):
        own = np.flatnonzero(kind == each)
        own = own[np.lexsort((-worth[own], age[own]))]
        own = own[np.diff(age[own], prepend=-1.0) > 0]
        kept.append(own[_thinned(age[own], worth[own], max(2, most // (kind.max() + 1)))])
    return np.concatenate(kept)


def _thinned(age: Floats, worth: Floats, most: int) -> Flags:
    """Of rising ages, the frontier's best in each band; and the next best if there is room."""
    record = np.maximum.accumulate(worth)
    frontier = np.flatnonzero(np.diff(record, prepend=-np.inf) > 0)
    if len(frontier) <= most:
        merit = worth - record
        merit[frontier] = 1
        return rank(np.zeros(len(age), dtype=np.int64), -merit) < most
    under = under_hull(age[frontier], worth[frontier])
    kept: Flags = np.zeros(len(age), dtype=bool)
    band = np.cumsum(bands(age[frontier], under, most), dtype=np.int64)
    # The youngest may be the only one that keeps `max_age`.
    kept[frontier[leaders(band, under)]] = kept[frontier[0]] = kept[frontier[-1]] = True
    return kept


def _walk_back(steps: list[tuple[Columns, Ints]], label: int) -> Columns:
    path = []
    for columns, before in reversed(steps):
        path.append(columns.take(slice(label, label + 1)))
        label = int(before[label])
    return Columns.concatenate(path[::-1])
