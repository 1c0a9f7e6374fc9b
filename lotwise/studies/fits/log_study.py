"""The fit of a maintenance log."""

import datetime
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Literal

import numpy as np

from lotwise.data.arrays import Floats, total
from lotwise.data.problem import Problem
from lotwise.data.result import Notice, StoppedBy
from lotwise.runtime.deadline import Deadline
from lotwise.studies.fits.data import Family, Fit, Fits, LogEntry, LoggedMachine, UnfitInputError
from lotwise.studies.fits.doubts import log_doubts, pooling_doubts
from lotwise.studies.fits.families import FAMILIES, StoppedError
from lotwise.studies.fits.into import Target
from lotwise.studies.fits.log import Log
from lotwise.studies.fits.timeline import Timeline
from lotwise.studies.fits.words import BREAKDOWN, SHIFT, quoted
from lotwise.studies.study import Study

MAX_FITTED_ALONE = 1_000


@dataclass(frozen=True)
class LogDraft:
    fits: tuple[Fit, ...]  # the lowest AIC first
    unfit: tuple[str, ...]
    done: bool = True


@dataclass(frozen=True, kw_only=True)
class LogFitStudy(Study[LogDraft, Fits]):
    """One part, or one for each machine. `warnings` are those of reading the log."""

    kind = "fit"
    draft_type = LogDraft

    history: tuple[LogEntry, ...]
    distribution: Family | None = None
    by: Literal["machine"] | None = None
    time_per_week: float | None = None
    events: Mapping[str, str] | None = None
    start_ages: Mapping[str, float] | None = None
    until: datetime.date | None = None
    into: Problem | None = None
    warnings: tuple[Notice, ...] = ()

    @cached_property
    def log(self) -> Log:
        return Log(
            self.history,
            events=self.events or {},
            time_per_week=self.time_per_week,
            start_ages=self.start_ages or {},
            until=self.until,
        )

    @cached_property
    def _target(self) -> Target | None:
        return Target(self.into, self.log.machines) if self.into else None

    def check(self) -> None:
        """Raises `UnfitInputError`."""
        if not self.log.timeline.spans.any():
            detail = "The log covers no working time. Add each machine's start and end."
            raise UnfitInputError("no_time", "history", detail)
        if self.parts > MAX_FITTED_ALONE:
            detail = (
                f"The log has {self.parts:,} machines; the limit for fitting each alone is "
                f"{MAX_FITTED_ALONE:,}."
            )
            raise UnfitInputError("limit_exceeded", "by", detail)
        _ = self._target

    @property
    def parts(self) -> int:
        return len(self.log.machines) if self.by else 1

    def timeline(self, part: int) -> Timeline:
        return self.log.timeline.of(part) if self.by else self.log.timeline

    def advance(self, part: int, drafts: Mapping[int, LogDraft], turn: Deadline) -> LogDraft | None:
        # SciPy's optimisers take a third of a second to load, which only a fit should cost.
        from lotwise.studies.fits.log_search import LogSearch

        line = self.timeline(part)
        if not line.events or not line.spans.any():
            return LogDraft((), ())
        wanted = [self.distribution] if self.distribution else list(FAMILIES)
        try:
            found = LogSearch(line, self.log.levels, turn.stop).fits(wanted)
        except StoppedError:
            return None
        fits = sorted(filter(None, found.values()), key=lambda fit: fit.aic)
        if self.by:
            fits = [self._as_own(fit, part, line) for fit in fits]
        return LogDraft(tuple(fits), tuple(family for family in wanted if not found[family]))

    def _as_own(self, fit: Fit, machine: int, line: Timeline) -> Fit:
        """With only the levels that this machine has had."""
        had = set(line.run_level.tolist())
        levels = tuple(each for level, each in enumerate(fit.levels or ()) if level in had)
        return replace(fit, machine=self.log.machines[machine], levels=levels)

    def conclude(self, drafts: Mapping[int, LogDraft], stopped_by: StoppedBy | None) -> Fits:
        machines: list[LoggedMachine] = []
        doubts: list[Notice] = []
        for part in range(self.parts):
            draft, line = drafts.get(part), self.timeline(part)
            names = [self.log.machines[part]] if self.by else self.log.machines
            machines += self._machines(names, line, draft.fits[0] if draft and draft.fits else None)
            found = log_doubts(line, draft.fits, draft.unfit) if draft else ()
            doubts += [_about(names[0], each) for each in found] if self.by else found
        answer = Fits(
            complete=self.is_complete(drafts),
            units=len(machines),
            failures=self.log.timeline.count(BREAKDOWN),
            shifts=self.log.timeline.count(SHIFT),
            fits=tuple(fit for part in sorted(drafts) for fit in drafts[part].fits),
            machines=tuple(machines),
            warnings=(*self.warnings, *self.log.notes, *doubts, *pooling_doubts(machines)),
        )
        return self._target.fill(answer) if self._target else answer

    def estimates(self, fit: Fit) -> Floats:
        """Each level's effect at the fit's maximum, and 0 where it has no bearing on that."""
        found = {each.level: each.estimate for each in fit.levels or ()}
        return np.array([found.get(level) or 0.0 for level in self.log.levels])

    def _machines(
        self, names: list[str], line: Timeline, fit: Fit | None
    ) -> Iterator[LoggedMachine]:
        ages = self._ages(names, line, fit) if fit else None
        seen, expected = {}, {}
        for kind, law in ((BREAKDOWN, fit and fit.failure), (SHIFT, fit and fit.shift)):
            seen[kind] = np.bincount(line.machine[line.code == kind], minlength=len(names))
            if fit and law:
                by_run = line.expected(law, line.opening_ages(self.estimates(fit)))
                expected[kind] = total(line.run_machine, by_run, len(names))
        for m, name in enumerate(names):
            means = {kind: float(each[m]) for kind, each in expected.items()}
            yield LoggedMachine(
                machine=name,
                working_time=float(line.spans[m]),
                age=None if ages is None else float(ages[m]),
                breakdowns=int(seen[BREAKDOWN][m]),
                expected_breakdowns=means.get(BREAKDOWN),
                shifts=int(seen[SHIFT][m]),
                expected_shifts=means.get(SHIFT),
            )

    def _ages(self, names: list[str], line: Timeline, fit: Fit) -> Floats:
        """Where the log cannot tell an effect, the problem's counts, as the plan will use that."""
        effects, told = np.tile(self.estimates(fit), (len(names), 1)), fit.effects or {}
        for m, name in enumerate(names):
            given = self._target.effects(name) if self._target else {}
            for position, level in enumerate(self.log.levels if given else ()):
                if told.get(level) is None and level in given:
                    effects[m, position] = given[level]
        return np.take(line.opening_ages(effects) + line.run_length, line.last_runs)


def _about(machine: str, notice: Notice) -> Notice:
    message = f"Machine {quoted([machine])}: {notice.message}"
    return replace(notice, message=message, machine=machine)
