"""The pattern that each department would choose for a renewed machine, period by period."""

from collections.abc import Callable, Sequence
from functools import cache

import numpy as np

from lotwise.data.arrays import Floats
from lotwise.data.problem import Problem
from lotwise.formulation.catalogue import numbered_levels
from lotwise.formulation.choices import Levels
from lotwise.studies.separate.settings import Setting
from lotwise.wear.patterns import Figures, PatternTree

DEPARTMENTS = ("maintenance_first", "production_first", "quality_first", "no_pm")

_TIE = 1e-9

Choices = dict[str, dict[int, Levels]]
"""By department and cell."""


def choose_patterns(
    problem: Problem, settings: Sequence[Setting], stop: Callable[[], bool]
) -> Choices | None:
    """For every renewed cell that is neither pinned nor shut. None if stopped."""

    @cache
    def favourites(index: int, time: float, slots: int) -> list[Levels]:
        machine = problem.machines[index]
        tree = PatternTree(problem, machine, time, [range(len(machine.pm_levels))] * slots)
        return [numbered_levels(machine, slots, number) for number in _best(tree.figures())]

    choices: Choices = {name: {} for name in DEPARTMENTS}
    for cell, setting in enumerate(settings):
        index = cell // len(problem.periods)
        if stop():
            return None
        if problem.machines[index].wear == "renewed" and setting.time and setting.pinned is None:
            patterns = favourites(index, setting.time, setting.slots)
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
