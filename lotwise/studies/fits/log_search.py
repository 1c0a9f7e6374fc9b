"""The fits of a log: where each search starts, which family its shifts get, and the intervals."""

import math
from collections.abc import Callable, Mapping, Sequence
from functools import cache

import numpy as np
from scipy import optimize, special

from lotwise.data.arrays import Flags, Floats
from lotwise.studies.fits import families
from lotwise.studies.fits.data import Fit, LevelEffect
from lotwise.studies.fits.log_likelihood import LogLikelihood
from lotwise.studies.fits.timeline import Timeline
from lotwise.studies.fits.words import BREAKDOWN, SHIFT

# The likelihood may have a peak at weak effects and another at strong ones.
_FIRST_EFFECTS = (0.5, 0.9, 0.1)
# Up to here an effect's likelihood is too skewed for a Wald interval, and quick to profile.
_PROFILED_EVENTS, _PROFILED_LEVELS = 1_000, 8
_LEAST_FOR_A_FORM = 3


class LogSearch:
    """Weibulls are fitted first, as they are quick, and every other search starts from them."""

    def __init__(self, line: Timeline, levels: Sequence[str], stop: Callable[[], bool]) -> None:
        self._line, self._levels, self._stop = line, levels, stop
        self._effects = np.full(len(levels), _FIRST_EFFECTS[0])
        span = math.log(line.spans.sum())
        self._means = {kind: span - math.log(line.count(kind)) for kind in line.events}
        self._weibulls = {kind: np.array([0.0, mean]) for kind, mean in self._means.items()}
        if formed := [kind for kind in line.events if self._allows(kind, "weibull")]:
            self._fit_weibulls(self._likelihood(dict.fromkeys(formed, "weibull")))

    def fits(self, wanted: Sequence[str]) -> dict[str, Fit | None]:
        """For each family, with that of the `wanted` that suits the shifts best beside it."""
        first, *others = self._line.events
        for_shifts = self._ranked(SHIFT, wanted) if others else []
        found: dict[str, Fit | None] = {}
        for family in wanted:
            choices = [{first: family, SHIFT: each} for each in for_shifts]
            fits = map(self._fit, choices if others else [{first: family}])
            found[family] = next(filter(None, fits), None)
        return found

    def _allows(self, kind: int, family: str) -> bool:
        return family == "exponential" or self._line.count(kind) >= _LEAST_FOR_A_FORM

    def _likelihood(self, chosen: Mapping[int, str]) -> LogLikelihood:
        return LogLikelihood(self._line, len(self._levels), chosen, self._stop)

    def _fit_weibulls(self, likelihood: LogLikelihood) -> None:
        coordinates = [self._weibulls[kind] for kind in likelihood.chosen]
        peaks = [
            likelihood.climb(likelihood.point(coordinates, np.full(len(self._levels), effect)))
            for effect in _FIRST_EFFECTS[: None if len(likelihood.levels) else 1]
        ]
        best = max(peaks, key=lambda point: likelihood(point)[0])
        self._effects = likelihood.effects(best)
        self._weibulls |= {kind: best[place] for kind, place in likelihood.places.items()}

    def _start(self, likelihood: LogLikelihood) -> Floats:
        coordinates = [self._like_weibull(*each) for each in likelihood.chosen.items()]
        return np.asarray(likelihood.point(coordinates, self._effects).clip(*likelihood.bounds.T))

    def _like_weibull(self, kind: int, family: str) -> Floats:
        """A member of the family with about the Weibull's spread and middle."""
        form, size = self._weibulls[kind]
        match family:
            case "exponential":
                return np.array([self._means[kind]])
            case "gamma":
                return np.array([1.85 * form, size + special.gammaln(1 + math.exp(-form))])
            case "lognormal":
                return np.array([-form, size - 0.37 * math.exp(-form)])
        return self._weibulls[kind]

    def _ranked(self, kind: int, wanted: Sequence[str]) -> list[str]:
        """The families that have a peak for this kind of event, by AIC at the Weibulls' effects."""
        aics = {}
        for family in (each for each in wanted if self._allows(kind, each)):
            likelihood = self._likelihood({kind: family})
            start, size = self._start(likelihood), likelihood.first_effect
            point = likelihood.climb(start, np.arange(len(start)) >= size, rough=True)
            if families.is_inside(family, point[:size]):
                aics[family] = 2 * size - 2 * likelihood(point)[0]
        return sorted(aics, key=aics.__getitem__)

    def _fit(self, chosen: Mapping[int, str]) -> Fit | None:
        if not all(self._allows(*each) for each in chosen.items()):
            return None
        likelihood = self._likelihood(chosen)
        point, places = likelihood.climb(self._start(likelihood)), likelihood.places
        if not all(families.is_inside(chosen[kind], point[at]) for kind, at in places.items()):
            return None
        peak, gradient = likelihood(point)
        information = likelihood.information(point)
        covariance = _covariance(likelihood, point, information)
        # What a step of Newton's would still gain: on a ridge, the search ends short of a peak.
        if covariance is None or not math.isfinite(peak) or gradient @ covariance @ gradient > 0.1:
            return None
        laws = {k: families.distribution_at(chosen[k], point[at]) for k, at in places.items()}
        intervals = {
            kind: families.wald_intervals(chosen[kind], point[at], covariance[at, at])
            for kind, at in places.items()
        }
        first = next(iter(chosen))
        return Fit(
            distribution=laws[first],
            log_likelihood=peak,
            aic=2 * len(point) - 2 * peak,
            intervals=intervals[first],
            failure=laws.get(BREAKDOWN),
            shift=laws.get(SHIFT),
            shift_intervals=intervals.get(SHIFT),
            levels=self._level_effects(likelihood, point, information),
        )

    def _level_effects(
        self, likelihood: LogLikelihood, point: Floats, information: Floats
    ) -> tuple[LevelEffect, ...]:
        effects = [LevelEffect(level=level) for level in self._levels]
        everything = _inverse(information, np.ones(len(point), dtype=bool))
        is_short = likelihood.events <= _PROFILED_EVENTS and len(effects) <= _PROFILED_LEVELS
        for axis, level in enumerate(likelihood.levels.tolist(), likelihood.first_effect):
            estimate = float(point[axis])
            if is_short or everything is None:
                low, high = (_profile_end(likelihood, point, axis, limit) for limit in (0.0, 1.0))
            else:
                reach = families.Z95 * math.sqrt(everything[axis, axis])
                low, high = max(estimate - reach, 0.0), min(estimate + reach, 1.0)
            name = self._levels[level]
            effects[level] = LevelEffect(level=name, estimate=estimate, low=low, high=high)
        return tuple(effects)


def _covariance(likelihood: LogLikelihood, point: Floats, information: Floats) -> Floats | None:
    """An effect at 0 or 1 is held there, and all are if the log cannot tell them apart."""
    of_distributions = np.arange(len(point)) < likelihood.first_effect
    covariance = _inverse(information, of_distributions | ((point > 1e-3) & (point < 1 - 1e-3)))
    return _inverse(information, of_distributions) if covariance is None else covariance


def _inverse(information: Floats, free: Flags) -> Floats | None:
    """Of the `free` coordinates' block, with 0 for the others. None if that is not a peak."""
    block = information[np.ix_(free, free)]
    if not (np.diag(block) > 0).all():
        return None
    sizes = np.sqrt(np.diag(block))
    if np.linalg.eigvalsh(block / np.outer(sizes, sizes))[0] < 1e-6:
        return None
    inverse = np.zeros_like(information)
    inverse[np.ix_(free, free)] = np.linalg.inv(block)
    return inverse


def _profile_end(likelihood: LogLikelihood, peak: Floats, axis: int, limit: float) -> float:
    """How far an effect can go towards a limit before a likelihood ratio test rejects it."""
    top, held = likelihood(peak)[0], np.arange(len(peak)) == axis

    @cache
    def excess(effect: float) -> float:
        if effect == peak[axis]:
            return -families.Z95
        best = likelihood(likelihood.climb(np.where(held, effect, peak), held, rough=True))[0]
        # The root of the fall is nearly linear in the effect, so few trials find the end.
        return min(math.sqrt(2 * max(top - best, 0.0)), 1e3) - families.Z95

    if excess(limit) <= 0:
        return limit
    return float(optimize.brentq(excess, peak[axis], limit, xtol=1e-3))
