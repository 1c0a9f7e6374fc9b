"""The pattern that each department would choose, if it had the machines to itself."""

from collections.abc import Callable, Sequence
from functools import cache

import numpy as np

from lotwise.data.arrays import Floats
from lotwise.data.problem import Problem
from lotwise.data.result import Maintenance
from lotwise.formulation.catalogue import numbered_levels, pinned_levels
from lotwise.wear.patterns import Figures, PatternTree

DEPARTMENTS = ("maintenance_first", "production_first", "quality_first", "no_pm")

_TIE = 1e-9

Choices = dict[str, dict[int, tuple[int, ...]]]
"""By department and cell, the positions of its pattern's levels in `pm_levels`."""


def choose_patterns(
    problem: Problem, integrated: Sequence[Maintenance], stop: Callable[[], bool]
) -> Choices | None:
    """For every cell that is neither pinned nor shut. None if stopped.

    A cell takes the slot count of the `integrated` plan, and else the largest.
    """

    @cache
    def favourites(index: int, time: float, slots: int) -> list[tuple[int, ...]]:
        machine = problem.machines[index]
        tree = PatternTree(problem, machine, time, [range(len(machine.pm_levels))] * slots)
        return [numbered_levels(machine, slots, number) for number in _best(tree.figures())]

    counts = {cell: len(row.levels) for cell, row in enumerate(integrated) if not row.idle}
    pins = pinned_levels(problem)
    choices: Choices = {name: {} for name in DEPARTMENTS}
    for index, machine in enumerate(problem.machines):
        for cell, time in enumerate(problem.working_times(machine), index * len(problem.periods)):
            if stop():
                return None
            if time > 0 and cell not in pins:
                patterns = favourites(index, time, counts.get(cell, machine.slot_counts[-1]))
                for name, levels in zip(DEPARTMENTS, patterns, strict=True):
                    choices[name][cell] = levels
    return choices


def _best(figures: Figures) -> list[int]:
    """Each department's pattern, by number. Ties go to the lower share, then the lower cost."""
    # The share counts to nine decimals: where it is all but 0, its own digits are noise.
    quality, cost = 1 + figures.out_of_control_share, figures.cost
    aims = cost, -figures.available_time, quality, figures.pm
    return [_least(aim, quality, cost) for aim in aims]


def _least(*criteria: Floats) -> int:
    tied = np.arange(len(criteria[0]))
    for criterion in criteria:
        values = criterion[tied]
        least = values.min()
        tied = tied[values <= least + _TIE * abs(least)]
    return int(tied[0])
