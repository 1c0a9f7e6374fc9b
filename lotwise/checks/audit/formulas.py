"""The audit's own formulas for patterns. Arrays have a row for each worked period of one machine.

`docs/model.md` states them.
"""

from dataclasses import dataclass

import numpy as np
from scipy import special

from lotwise.data.arrays import Floats
from lotwise.data.distributions import Distribution
from lotwise.data.problem import Machine, PmLevel
from lotwise.wear.delay import expected_delay
from lotwise.wear.hazard import cumulative_hazard

# Few enough ages for the quadrature to integrate each one, where it would else interpolate.
_BLOCK = 20_000


@dataclass(frozen=True)
class Outcomes:
    """The time really left, V: with each column's chance, its `time` less that for repairs."""

    chance: Floats
    time: Floats
    failures: Floats  # the mean of a Poisson count
    repair_time: float

    def at_least(self, time: Floats) -> Floats:
        """P(V ≥ time)."""
        spare = self.time - time[:, None]
        enough = (spare >= 0).astype(np.float64)
        if self.repair_time:
            enough *= special.pdtr(np.floor(spare.clip(0) / self.repair_time), self.failures)
        return np.asarray((self.chance * enough).sum(axis=1))

    def least(self) -> Floats:
        """No value of V is below this, and nothing higher is certain."""
        unbounded = (self.failures > 0) & (self.repair_time > 0)
        lowest = np.where(unbounded, -np.inf, self.time)
        return np.asarray(np.where(self.chance > 0, lowest, np.inf).min(axis=1))


@dataclass(frozen=True)
class Expected:
    figures: dict[str, Floats]  # by their names in a maintenance row, but for the available time
    costs: dict[str, Floats]  # by their names in the breakdown
    time_left: Floats
    outcomes: Outcomes


def renewed(
    machine: Machine, time: Floats, patterns: list[list[PmLevel]], *, published: bool
) -> Expected:
    slots = len(patterns[0])
    step, effect = time / (slots + 1), _each(patterns, "effect")
    ages = np.zeros((len(time), slots + 1))
    for k in range(slots):
        ages[:, k + 1] = (1 - machine.pm_imperfectness**k * effect[:, k]) * (ages[:, k] + step)
    hazard, failures = _rise(machine.shift, ages, step), _rise(machine.failure, ages, step)
    survived = np.exp(-hazard.cumsum(axis=1))
    run = np.insert(survived[:, :-1], 0, 1.0, axis=1)
    shifts = -np.expm1(-hazard)
    delays = _delays(machine.shift, ages, step) * (shifts if published else 1)
    running, out_of_control = step * run.sum(axis=1), (run * delays).sum(axis=1)
    breakdowns = (run * failures)[:, : slots if published else None].sum(axis=1)
    pm_time = np.insert(_each(patterns, "duration"), 0, 0.0, axis=1)  # just before each interval
    last = run * shifts  # the chance that an interval is the last one run
    last[:, -1] = run[:, -1]
    left = (step[:, None] - pm_time).cumsum(axis=1)
    return Expected(
        figures={
            "out_of_control_share": out_of_control / running,
            "expected_failures": breakdowns,
            "shift_probability": 1 - survived[:, -1],
        },
        costs={
            "pm": (run[:, 1:] * _each(patterns, "cost")).sum(axis=1),
            "inspection": machine.inspection_cost * run[:, :-1].sum(axis=1),
            "repair": machine.repair_cost * breakdowns,
            "restoration": machine.restoration_cost
            + machine.restoration_cost_per_time * out_of_control,
        },
        time_left=running - (run * pm_time).sum(axis=1) - machine.repair_time * breakdowns,
        outcomes=Outcomes(last, left, failures.cumsum(axis=1), machine.repair_time),
    )


def carried(
    machine: Machine, time: Floats, patterns: list[list[PmLevel]], ages: Floats, stretches: int
) -> Expected:
    """`ages` are those after each slot's PM, and `stretches` is their number in an interval."""
    inspections, correction_time = ages.shape[1] * stretches, machine.correction_time or 0.0
    step = time / inspections
    starts = ages[:, :, None] + step[:, None, None] * np.arange(stretches)
    starts = starts.reshape(len(time), inspections)
    hazard = _rise(machine.shift, starts, step)
    chances = -np.expm1(-hazard)
    shifts, breakdowns = chances.sum(axis=1), _rise(machine.failure, starts, step).sum(axis=1)
    out_of_control = _delays(machine.shift, starts, step).sum(axis=1)
    after_pm = time - _each(patterns, "duration").sum(axis=1)
    by_count = _poisson_binomial(chances) if correction_time else np.ones((len(time), 1))
    left = after_pm[:, None] - correction_time * np.arange(by_count.shape[1])
    return Expected(
        figures={
            "out_of_control_share": out_of_control / time,
            "expected_failures": breakdowns,
            "shift_probability": -np.expm1(-hazard.sum(axis=1)),
            "expected_shifts": shifts,
        },
        costs={
            "pm": _each(patterns, "cost").sum(axis=1),
            "inspection": np.full(len(time), float(machine.inspection_cost * inspections)),
            "repair": machine.repair_cost * breakdowns,
            "restoration": (machine.correction_cost or 0.0) * shifts
            + machine.restoration_cost_per_time * out_of_control,
        },
        time_left=after_pm - machine.repair_time * breakdowns - correction_time * shifts,
        outcomes=Outcomes(by_count, left, breakdowns[:, None], machine.repair_time),
    )


def virtual_ages(machine: Machine, age: float, time: float, slots: list[PmLevel]) -> list[float]:
    """From a carried machine's opening age, its age after each slot's PM."""
    ages, effective = [], 0
    for level in slots:
        if level.effect:
            age *= 1 - machine.pm_imperfectness**effective * level.effect
            effective += 1
        ages.append(age)
        age += time / len(slots)
    return ages


def _each(patterns: list[list[PmLevel]], name: str) -> Floats:
    return np.array([[getattr(level, name) for level in slots] for slots in patterns], np.float64)


def _rise(wear: Distribution | None, starts: Floats, step: Floats) -> Floats:
    ends = starts + step[:, None]
    return np.asarray((cumulative_hazard(wear, ends) - cumulative_hazard(wear, starts)).clip(0))


def _delays(shift: Distribution | None, starts: Floats, step: Floats) -> Floats:
    delays = np.empty(starts.shape)
    for length in np.unique(step).tolist():
        rows = step == length
        ages, where = np.unique(starts[rows], return_inverse=True)
        blocks = (ages[first : first + _BLOCK] for first in range(0, len(ages), _BLOCK))
        found = np.concatenate([expected_delay(shift, block, length) for block in blocks])
        delays[rows] = found[where].reshape(-1, starts.shape[1])
    return delays


def _poisson_binomial(chances: Floats) -> Floats:
    """Column k is the chance that k of a row's independent events happen."""
    counts = np.zeros((chances.shape[1] + 1, len(chances)))
    counts[0] = 1
    for done, chance in enumerate(chances.T, start=1):
        counts[1 : done + 1] = counts[1 : done + 1] * (1 - chance) + counts[:done] * chance
        counts[0] *= 1 - chance
    possible = np.arange(len(counts)) <= np.count_nonzero(chances, axis=1)[:, None]
    return np.asarray(np.maximum(counts.T, 1e-300 * possible))  # underflow rules nothing out
