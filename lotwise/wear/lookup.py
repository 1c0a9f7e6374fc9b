"""The figures of single patterns, named by their levels."""

from dataclasses import dataclass, fields

import numpy as np

from lotwise.problem import Machine, Problem
from lotwise.wear.patterns import PatternTree
from lotwise.wear.time_left import TimeLeft


@dataclass(frozen=True)
class Pattern:
    """One pattern's figures. The defaults are those of a machine that is off."""

    available_time: float = 0.0
    out_of_control_share: float = 0.0
    expected_failures: float = 0.0
    shift_probability: float = 0.0
    pm: float = 0.0
    inspection: float = 0.0
    repair: float = 0.0
    restoration: float = 0.0
    time_left: TimeLeft | None = None

    def completion_probability(self, work: float) -> float:
        """The probability that the time really left covers this much work."""
        if work <= 0 or self.time_left is None:
            return float(work <= 0)
        return float(self.time_left.covers(np.array([work]))[0])


class PatternLookup:
    """Computes each pattern straight from the problem, once."""

    def __init__(self, problem: Problem) -> None:
        self._problem = problem
        self._known: dict[tuple[str, float, tuple[str, ...]], Pattern] = {}

    def __call__(self, machine: Machine, working_time: float, levels: tuple[str, ...]) -> Pattern:
        key = machine.id, working_time, levels
        if key not in self._known:
            ids = [level.id for level in machine.pm_levels]
            choices = [[ids.index(level)] for level in levels]
            tree = PatternTree(self._problem, machine, working_time, choices)
            figures = tree.figures()
            values = {f.name: float(getattr(figures, f.name)[0]) for f in fields(figures)}
            self._known[key] = Pattern(**values, time_left=tree.time_left(np.zeros(1, dtype=int)))
        return self._known[key]
