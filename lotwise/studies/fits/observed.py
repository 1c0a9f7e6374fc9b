"""A log's events beside those that its fit expects, over time and by age."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from lotwise.data.arrays import Floats
from lotwise.data.distributions import Distribution
from lotwise.studies.fits.data import Fits
from lotwise.studies.fits.log_study import LogFitStudy
from lotwise.studies.fits.timeline import Timeline
from lotwise.studies.fits.words import BREAKDOWN
from lotwise.wear.hazard import cumulative_hazard

_TIMES = 400
_MOST_BANDS, _EVENTS_IN_A_BAND = 10, 8


@dataclass(frozen=True)
class Bands:
    """Between each two `edges` of age: the working time spent there, and the events."""

    edges: Floats
    exposure: Floats
    observed: Floats
    expected: Floats


@dataclass(frozen=True)
class Comparison:
    """Summed over the machines. Each one's time counts from the start of its own watch."""

    event_times: Floats
    times: Floats
    expected: Floats  # up to each of the times
    bands: Bands


class _Fitted:
    """The machines that share one distribution."""

    def __init__(self, line: Timeline, kind: int, law: Distribution, effects: Floats) -> None:
        self.line, self._law, self._opening = line, law, line.opening_ages(effects)
        self._closing = self._opening + line.run_length
        self._in_runs = line.expected(law, self._opening)
        runs, offsets = line.events[kind]
        self.event_times = line.run_time[runs] + offsets
        self.event_ages = self._opening[runs] + offsets

    def expected_by(self, time: float) -> float:
        into_run = time - self.line.run_time
        is_over = into_run >= self.line.run_length
        is_on = (into_run > 0) & ~is_over
        opening = self._opening[is_on]
        return float(self._in_runs[is_over].sum()) + self._rise(opening, opening + into_run[is_on])

    def below(self, age: float) -> tuple[float, float]:
        """The working time spent below an age, and the events expected in it."""
        reached = np.clip(age, self._opening, self._closing)
        return float((reached - self._opening).sum()), self._rise(self._opening, reached)

    def _rise(self, younger: Floats, older: Floats) -> float:
        rises = cumulative_hazard(self._law, older) - cumulative_hazard(self._law, younger)
        return float(rises.sum())


def compare_with_fit(study: LogFitStudy, answer: Fits, kind: int) -> Comparison | None:
    """None if no machine has a fit for this kind of event."""
    groups = []
    for part in range(study.parts):
        fit = answer.best(study.log.machines[part])
        if fit and (law := fit.failure if kind == BREAKDOWN else fit.shift):
            groups.append(_Fitted(study.timeline(part), kind, law, study.estimates(fit)))
    if not groups:
        return None
    times = np.linspace(0, max(group.line.spans.max() for group in groups), _TIMES)
    return Comparison(
        event_times=np.sort(np.concatenate([group.event_times for group in groups])),
        times=times,
        expected=np.array([sum(group.expected_by(time) for group in groups) for time in times]),
        bands=_bands(groups),
    )


def _bands(groups: Sequence[_Fitted]) -> Bands:
    """Of equal width, as far as there are events."""
    ages = np.concatenate([group.event_ages for group in groups])
    count = int(np.clip(len(ages) // _EVENTS_IN_A_BAND, 2, _MOST_BANDS))
    observed, edges = np.histogram(ages, count, range=(0, ages.max()))
    below = np.array([[group.below(edge) for group in groups] for edge in edges]).sum(axis=1)
    exposure, expected = np.diff(below, axis=0).T
    return Bands(edges, exposure, observed.astype(float), expected)
