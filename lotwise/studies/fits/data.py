"""What a fit is given and what it answers, as plain objects."""

import datetime
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Literal

from lotwise.data.distributions import Distribution
from lotwise.data.problem import Problem
from lotwise.data.result import Notice

Family = Literal["weibull", "exponential", "gamma", "lognormal"]

UNNAMED = "machine"
"""The id of the one machine of a log that names none."""


@dataclass(frozen=True, kw_only=True)
class Observation:
    """A row of a history of lifetimes. Ages are in the problem's unit of time.

    Attributes:
        time: The age at the failure, or at the end of observation.
        event: True if it failed at that age, false if it was still running.
        entry: The age at which observation began.
        count: How many units the row stands for.
    """

    time: float
    event: bool = True
    entry: float = 0.0
    count: int = 1


@dataclass(frozen=True, kw_only=True)
class LogEntry:
    """A row of a maintenance log. All rows have a `time`, or all have a `date`.

    Attributes:
        machine: The machine's id. Letter case does not count.
        time: The machine's working time so far, in the problem's unit of time.
        date: When it happened. A plain date stands for the start of its day.
        event: `breakdown`, `shift`, the `start` or `end` of the machine's watch, `ignore` for what
            has no bearing on wear, or any other word, which names a PM level. Letter case does not
            count.
    """

    machine: str = UNNAMED
    time: float | None = None
    date: datetime.date | None = None
    event: str


class UnfitInputError(ValueError):
    """What is wrong with a fit's argument `field`, or with that field of a `row`, from 0."""

    def __init__(self, code: str, field: str, detail: str, row: int | None = None) -> None:
        super().__init__(detail if row is None else f"history[{row}]: {detail}")
        self.code, self.field, self.detail, self.row = code, field, detail, row


@dataclass(frozen=True, kw_only=True)
class Interval:
    """The 95% confidence interval of a distribution's `parameter`, from `low` to `high`."""

    parameter: str
    low: float
    high: float


@dataclass(frozen=True, kw_only=True)
class LevelEffect:
    """The share of a machine's age that a PM level takes away, with its 95% interval.

    Attributes:
        estimate: Where the likelihood is highest; `None` if it does not depend on this effect.
    """

    level: str
    estimate: float | None = None
    low: float = 0.0
    high: float = 1.0

    @property
    def effect(self) -> float | None:
        """The estimate, unless the log allows every effect from 0 to 1."""
        return self.estimate if (self.low, self.high) != (0, 1) else None


@dataclass(frozen=True, kw_only=True)
class Fit:
    """One family of distributions, at its maximum likelihood.

    Attributes:
        distribution: Of the lifetimes; for a log, of the age at breakdowns, or at shifts if it
            has no breakdowns. It is in the history's unit of time.
        log_likelihood: At the maximum. For a log, that of breakdowns and shifts together.
        aic: Akaike's information criterion. Lower is better, and less than 2 apart is a tie.
        intervals: For each parameter of `distribution`.
        machine: The machine, if each was fitted alone.
        failure: A machine's `failure`, from a log with breakdowns.
        shift: A machine's `shift`, from a log with shifts.
        shift_intervals: For each parameter of `shift`.
        levels: Each PM level of a log, with the interval of its effect.
    """

    distribution: Distribution
    log_likelihood: float
    aic: float
    intervals: tuple[Interval, ...]
    machine: str | None = None
    failure: Distribution | None = None
    shift: Distribution | None = None
    shift_intervals: tuple[Interval, ...] | None = None
    levels: tuple[LevelEffect, ...] | None = None

    @property
    def family(self) -> str:
        """The name of `distribution`'s family, such as `weibull`."""
        return family_of(self.distribution)

    @property
    def effects(self) -> Mapping[str, float | None] | None:
        """Each level's effect, from 0 to 1, or `None` where the log cannot tell it."""
        return None if self.levels is None else {each.level: each.effect for each in self.levels}

    @property
    def effect_intervals(self) -> Mapping[str, tuple[float, float]] | None:
        """The ends of each effect's 95% interval."""
        return None if self.levels is None else {e.level: (e.low, e.high) for e in self.levels}


@dataclass(frozen=True, kw_only=True)
class LoggedMachine:
    """A machine of a log: its working time under watch, its virtual age at the end of that, and
    its events beside the numbers that the best fit expects. Without a fit those are `None`."""

    machine: str
    working_time: float
    age: float | None
    breakdowns: int
    expected_breakdowns: float | None
    shifts: int
    expected_shifts: float | None


@dataclass(frozen=True, kw_only=True)
class Fits:
    """The answer of `fit`.

    Attributes:
        complete: False if the work was stopped before all was fitted.
        units: How many units the history covers, or how many machines the log has.
        failures: How many of the units failed, or how many breakdowns the log has.
        fits: The best first; machine by machine, if each was fitted alone. It is empty if the
            history determines none.
        warnings: What was skipped or assumed, and why to doubt the fits.
        shifts: How many shifts the log has.
        machines: The log's machines.
        problem: The problem given as `into`, with the best fit written into it.
    """

    complete: bool
    units: int
    failures: int
    fits: tuple[Fit, ...]
    warnings: tuple[Notice, ...]
    shifts: int | None = None
    machines: tuple[LoggedMachine, ...] | None = None
    problem: Problem | None = None

    @property
    def ages(self) -> Mapping[str, float | None] | None:
        """Each machine's virtual age at the end of its watch, under the best fit."""
        return None if self.machines is None else {m.machine: m.age for m in self.machines}

    def best(self, machine: str | None = None) -> Fit | None:
        """The best fit that holds for this machine, or for all."""
        return next((fit for fit in self.fits if fit.machine in (None, machine)), None)


def family_of(distribution: Distribution) -> str:
    return type(distribution).__name__.lower()
