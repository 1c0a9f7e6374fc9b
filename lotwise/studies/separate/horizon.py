"""One carried machine's periods, with the rules that its PM must keep."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from lotwise.data.arrays import Floats, Ints
from lotwise.data.offers import levels_of
from lotwise.data.problem import NO_PM, Machine, Problem, RequiredPm, in_period
from lotwise.formulation.choices import Levels
from lotwise.studies.separate.settings import Setting
from lotwise.studies.slots import every_pattern, fitting
from lotwise.wear.carried import LevelTable, level_table


@dataclass(frozen=True)
class Duty:
    """A row of `required_pm`, with its levels and periods as positions."""

    row: RequiredPm
    levels: tuple[int, ...]
    window: range


@dataclass(frozen=True)
class Horizon:
    problem: Problem
    machine: Machine
    settings: Sequence[Setting]  # by period
    duties: Sequence[Duty]

    @cached_property
    def ids(self) -> list[str]:
        return [level.id for level in levels_of(self.machine)]

    @cached_property
    def table(self) -> LevelTable:
        return level_table(self.machine)

    @property
    def no_pm(self) -> int:
        return self.ids.index(NO_PM)

    def max_age(self, period: int) -> float:
        return np.inf if self.machine.max_age is None else in_period(self.machine.max_age, period)

    def room(self, period: int) -> float:
        """The time in which the PM must fit."""
        return self.settings[period].time or self.problem.periods[period].length

    def patterns(self, period: int, crew_time: float) -> Ints:
        """Those that the period allows. A pin has had its crew time already."""
        setting = self.settings[period]
        if setting.pinned is not None:
            return np.array([setting.pinned])
        patterns = every_pattern(self.machine, setting.slots)
        return fitting(self.machine, patterns, self.room(period), crew_time)

    def crew_time(self, path: Sequence[Levels]) -> Floats:
        """By period, what a path takes of it beyond the pins."""
        times = [self.table.crew_time[list(levels)].sum() for levels in path]
        return np.where([setting.pinned is None for setting in self.settings], times, 0.0)


Planner = Callable[[Horizon, Floats], list[Levels] | None]
"""From the crew's time in each period to a pattern for each, or None if the rules cannot hold."""


def horizons_of(problem: Problem, settings: Sequence[Setting]) -> list[Horizon]:
    """For each carried machine. `settings` are by cell."""
    count = len(problem.periods)
    return [
        Horizon(problem, machine, settings[first : first + count], _duties(problem, machine))
        for first, machine in zip(range(0, len(settings), count), problem.machines, strict=True)
        if machine.wear == "carried"
    ]


def _duties(problem: Problem, machine: Machine) -> list[Duty]:
    periods = [period.id for period in problem.periods]
    levels = [level.id for level in levels_of(machine)]
    return [
        Duty(
            row,
            tuple(map(levels.index, row.any_of)),
            range(
                periods.index(row.earliest or periods[0]),
                periods.index(row.latest or periods[-1]) + 1,
            ),
        )
        for row in problem.required_pm
        if row.machine == machine.id
    ]
