"""The figures of single patterns, named by their levels."""

from dataclasses import dataclass, fields

import numpy as np

from lotwise.data.offers import crew_time_of, levels_of
from lotwise.data.problem import Machine, Problem
from lotwise.wear.carried import CarriedPeriod
from lotwise.wear.patterns import Figures, PatternTree
from lotwise.wear.time_left import TimeLeft


@dataclass(frozen=True)
class Pattern:
    """One pattern's figures. The defaults are those of a renewed machine that is off."""

    available_time: float = 0.0
    out_of_control_share: float = 0.0
    expected_failures: float = 0.0
    shift_probability: float = 0.0
    pm: float = 0.0
    inspection: float = 0.0
    repair: float = 0.0
    restoration: float = 0.0
    time_left: TimeLeft | None = None
    times: tuple[float, ...] = ()  # of the slots
    crew_time: float = 0.0
    # For a carried machine:
    expected_shifts: float | None = None
    closing_age: float | None = None
    highest_age: float | None = None  # at the end of any interval

    def completion_probability(self, work: float) -> float:
        """The probability that the time really left covers this much work."""
        if work <= 0 or self.time_left is None:
            return float(work <= 0)
        return float(self.time_left.covers(np.array([work]))[0])


class PatternLookup:
    """Computes each pattern straight from the problem, once."""

    def __init__(self, problem: Problem) -> None:
        self._problem = problem
        self._known: dict[tuple[str, float, tuple[str, ...], float], Pattern] = {}

    def __call__(
        self,
        machine: Machine,
        working_time: float,
        levels: tuple[str, ...],
        opening_age: float | None = None,
    ) -> Pattern:
        """A working time of 0 is a machine that is off. Only a carried one has an age."""
        age = opening_age or 0.0
        key = machine.id, working_time, levels, age
        if key not in self._known:
            self._known[key] = self._compute(machine, working_time, levels, age)
        return self._known[key]

    def _compute(self, machine: Machine, time: float, ids: tuple[str, ...], age: float) -> Pattern:
        levels = levels_of(machine)
        positions = [[level.id for level in levels].index(each) for each in ids]
        crew_time = float(sum(crew_time_of(levels[position]) for position in positions))
        if machine.wear == "carried":
            confidence, pattern = self._problem.capacity_confidence, np.array([positions])
            period = CarriedPeriod(machine, confidence, time, pattern, np.array([age]))
            return Pattern(
                **_values(period.figures()),
                time_left=period.time_left() if time > 0 else None,
                times=tuple(time * slot / len(ids) for slot in range(len(ids))),
                crew_time=crew_time,
                expected_shifts=float(period.expected_shifts[0]),
                closing_age=float(period.closing_age[0]),
                highest_age=float(period.highest_age[0]),
            )
        if time == 0:
            return Pattern()
        tree = PatternTree(self._problem, machine, time, [[position] for position in positions])
        return Pattern(
            **_values(tree.figures()),
            time_left=tree.time_left(np.zeros(1, dtype=int)),
            times=tuple(time * (slot + 1) / (len(ids) + 1) for slot in range(len(ids))),
            crew_time=crew_time,
        )


def _values(figures: Figures) -> dict[str, float]:
    return {field.name: float(getattr(figures, field.name)[0]) for field in fields(figures)}
