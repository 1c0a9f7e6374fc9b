"""From a maintenance history to distributions that a problem takes."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Literal

import numpy as np

from lotwise.data.distributions import Distribution, Exponential, Gamma, Lognormal, Weibull
from lotwise.data.result import Notice, StoppedBy
from lotwise.runtime.deadline import Deadline
from lotwise.studies.fits.history import History, Observation
from lotwise.studies.study import Study

Family = Literal["weibull", "exponential", "gamma", "lognormal"]
FAMILIES: dict[str, type[Distribution]] = {
    "weibull": Weibull,
    "exponential": Exponential,
    "gamma": Gamma,
    "lognormal": Lognormal,
}

_Z95 = 1.959963984540054
_FEW_FAILURES = 20
_LOOSE = 100  # an interval's high end over its low end


@dataclass(frozen=True, kw_only=True)
class Interval:
    """A 95% confidence interval."""

    parameter: str
    low: float
    high: float


@dataclass(frozen=True, kw_only=True)
class Fit:
    distribution: Distribution
    log_likelihood: float
    aic: float
    intervals: tuple[Interval, ...]

    @property
    def family(self) -> str:
        return type(self.distribution).__name__.lower()


@dataclass(frozen=True, kw_only=True)
class Fits:
    complete: bool
    units: int
    failures: int
    fits: tuple[Fit, ...]  # the lowest AIC first
    warnings: tuple[Notice, ...]


@dataclass(frozen=True)
class FitDraft:
    fit: Fit | None  # None if the history does not determine one
    done: bool = True


@dataclass(frozen=True, kw_only=True)
class FitStudy(Study[FitDraft, Fits]):
    """A part for each family. The history has a failure, and some time under observation."""

    kind = "fit"
    draft_type = FitDraft

    history: tuple[Observation, ...]
    distribution: Family | None = None

    @property
    def parts(self) -> int:
        return len(self._families)

    @cached_property
    def counts(self) -> History:
        return History(self.history)

    def advance(self, part: int, drafts: Mapping[int, FitDraft], turn: Deadline) -> FitDraft | None:
        # SciPy's optimisers take a third of a second to load, which only a fit should cost.
        from lotwise.studies.fits.likelihood import Likelihood, StoppedError

        likelihood = Likelihood(FAMILIES[self._families[part]], self.counts, turn.stop)
        try:
            point = likelihood.maximum()
            errors = None if point is None else likelihood.standard_errors(point)
            if point is None or errors is None:
                return FitDraft(None)
            peak = likelihood(point)
        except StoppedError:
            return None
        ends = np.exp((point[:, None] + np.outer(errors, [-_Z95, _Z95])).clip(-700, 700)).tolist()
        fit = Fit(
            distribution=likelihood.distribution(point),
            log_likelihood=peak,
            aic=2 * len(point) - 2 * peak,
            intervals=tuple(
                Interval(parameter=name, low=low, high=high)
                for name, (low, high) in zip(likelihood.names, ends, strict=True)
            ),
        )
        return FitDraft(fit)

    def conclude(self, drafts: Mapping[int, FitDraft], stopped_by: StoppedBy | None) -> Fits:
        in_order = [drafts[part] for part in sorted(drafts)]
        fits = sorted((draft.fit for draft in in_order if draft.fit), key=lambda fit: fit.aic)
        unfit = [self._families[part] for part in sorted(drafts) if not drafts[part].fit]
        return Fits(
            complete=self.is_complete(drafts),
            units=self.counts.units,
            failures=self.counts.failures,
            fits=tuple(fits),
            warnings=tuple(_warnings(self.counts.failures, fits, unfit)),
        )

    @property
    def _families(self) -> list[str]:
        return [self.distribution] if self.distribution else list(FAMILIES)


def _warnings(failures: int, fits: list[Fit], unfit: list[str]) -> Iterator[Notice]:
    if failures < _FEW_FAILURES:
        message = (
            f"The history has only {failures} failure{'s' * (failures > 1)}. With fewer than "
            f"{_FEW_FAILURES}, the ranking says little and the intervals are rough: plan with "
            "each end of them to see whether it matters."
        )
        yield Notice(code="few_failures", message=message, amount=failures)
    for family in unfit:
        message = (
            f"The history does not determine a {family} distribution: its likelihood has no peak. "
            "More failures, at different ages, would give it one."
        )
        yield Notice(code="no_fit", message=message)
    for interval in fits[0].intervals if fits else ():
        if interval.high > _LOOSE * interval.low:
            message = (
                f"The {interval.parameter} of the {fits[0].family} fit is loosely determined, from "
                f"{interval.low:.3g} to {interval.high:.3g}. Rely on the fit only for the ages "
                "that the history covers."
            )
            yield Notice(code="loose_fit", message=message)
