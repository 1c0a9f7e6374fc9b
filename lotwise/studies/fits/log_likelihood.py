"""The likelihood of a maintenance log, and its maximum.

    log L = Σ over events of log h(age) − Σ over runs of (H(closing age) − H(opening age))

for breakdowns plus the same for shifts. A point has the coordinates of each kind's distribution,
and then the effects of the levels that it depends on.
"""

import math
from collections.abc import Callable, Mapping, Sequence

import numpy as np
from scipy import optimize

from lotwise.data.arrays import Flags, Floats, total
from lotwise.data.distributions import Distribution
from lotwise.studies.fits import families
from lotwise.studies.fits.timeline import Timeline
from lotwise.wear.hazard import cumulative_hazard

_STEP = 1e-5
# Past this, a difference of two cumulative hazards has too few digits left.
_MOST_HAZARD = 1e12
_MOST_EVALUATIONS = 300


class LogLikelihood:
    """With one family for each kind of event in `chosen`."""

    def __init__(
        self, line: Timeline, levels: int, chosen: Mapping[int, str], stop: Callable[[], bool]
    ) -> None:
        self.line, self.chosen, self._levels, self._stop = line, chosen, levels, stop
        wears = any(family != "exponential" for family in chosen.values())
        self.levels = line.telling_levels()[: None if wears else 0]
        bounds = [families.limits(family) for family in chosen.values()]
        ends = np.cumsum([0, *map(len, bounds)]).tolist()
        self.places = dict(zip(chosen, map(slice, ends, ends[1:]), strict=True))
        self.first_effect: int = ends[-1]
        self.bounds = np.vstack([*bounds, np.tile([0.0, 1.0], (len(self.levels), 1))])
        self.events = sum(map(line.count, chosen))

    def point(self, coordinates: Sequence[Floats], effects: Floats) -> Floats:
        return np.concatenate([*coordinates, effects[self.levels]])

    def effects(self, point: Floats) -> Floats:
        """Of all levels; 0 for those that the likelihood does not depend on."""
        effects = np.zeros(self._levels)
        effects[self.levels] = point[self.first_effect :]
        return effects

    def __call__(self, point: Floats) -> tuple[float, Floats]:
        """The log-likelihood and its gradient; −inf where it cannot be computed."""
        if self._stop():
            raise families.StoppedError
        effects = self.effects(point)
        opening = self.line.opening_ages(effects)
        value, gradient, by_opening = 0.0, np.zeros_like(point), np.zeros_like(opening)
        with np.errstate(all="ignore"):
            for kind, place in self.places.items():
                term = _Term(self.line, kind, opening)
                part, gradient[place], slopes = term.with_slopes(self.chosen[kind], point[place])
                value, by_opening = value + part, by_opening + slopes
            by_effect = self.line.slopes(effects, opening, by_opening)
        gradient[self.first_effect :] = by_effect[self.levels]
        if math.isfinite(value) and np.isfinite(gradient).all():
            return value, gradient
        return -math.inf, np.zeros_like(point)

    def climb(self, start: Floats, held: Flags | None = None, rough: bool = False) -> Floats:
        """The nearest maximum, with the `held` coordinates as they are."""
        bounds = (
            self.bounds if held is None else np.where(held[:, None], start[:, None], self.bounds)
        )
        origin: list[float] = []

        def loss(point: Floats) -> tuple[float, Floats]:
            # The hazard grows so fast away from the data that a line search needs it flattened.
            value, gradient = self(point)
            if not math.isfinite(value):
                return 50.0, gradient
            origin[:] = origin or [value]
            fall = (origin[0] - value) / self.events
            return math.asinh(fall), -gradient / (self.events * math.hypot(1, fall))

        # Each is a share of the events, so a rough maximum is as close in a log of any length.
        gain, slope = (1e-5 / self.events, 1e-5) if rough else (1e-13, 1e-8)
        options = {"ftol": gain, "gtol": slope, "maxfun": _MOST_EVALUATIONS, "maxcor": 20}
        found = optimize.minimize(
            loss, start, jac=True, method="L-BFGS-B", bounds=bounds, options=options
        )
        return np.asarray(found.x)

    def information(self, point: Floats) -> Floats:
        """The observed information. Beside a limit of an effect, it is taken just inside."""
        centre = point.copy()
        centre[self.first_effect :] = centre[self.first_effect :].clip(1e-3, 1 - 1e-3)
        gradient = self(centre)[1]
        rows = [(gradient - self(centre + _STEP * axis)[1]) / _STEP for axis in np.eye(len(point))]
        return np.asarray((np.array(rows) + np.array(rows).T) / 2)


class _Term:
    """The likelihood of one kind of event, at given ages."""

    def __init__(self, line: Timeline, kind: int, opening: Floats) -> None:
        self._runs, offsets = line.events[kind]
        # An event logged at the moment of a full overhaul came within the log's resolution of it.
        # At age 0 it would make the likelihood 0 or infinite.
        exact = opening[self._runs] + offsets
        at_events = np.maximum(exact, line.resolution / 2)
        self._moves = exact == at_events
        self._ages = np.concatenate([at_events, opening, opening + line.run_length])
        self._cuts = [len(offsets), len(offsets) + len(opening)]
        self._above_0 = np.maximum(self._ages, 1e-6 * line.resolution)

    def _value(self, distribution: Distribution) -> tuple[float, Floats]:
        cumulative = cumulative_hazard(distribution, self._ages)
        at_events, opening, closing = np.split(cumulative, self._cuts)
        hazards = families.log_hazard(distribution, self._ages[: self._cuts[0]], at_events)
        value = float(hazards.sum() - (closing - opening).sum())
        return value if closing.max() < _MOST_HAZARD else math.nan, cumulative

    def with_slopes(self, family: str, point: Floats) -> tuple[float, Floats, Floats]:
        """The value, its gradient, and its slope by each run's opening age."""
        distribution = families.distribution_at(family, point)
        value, cumulative = self._value(distribution)
        hazard = np.exp(families.log_hazard(distribution, self._above_0, cumulative))
        at_events, opening, closing = np.split(hazard, self._cuts)
        ages, opening_ages, closing_ages = np.split(self._ages, self._cuts)
        elasticity = families.elasticity(distribution, ages, at_events)
        by_events = total(self._runs, self._moves * elasticity / ages, len(opening))
        # A larger size is the same as smaller ages. Only the form needs a difference.
        gradient = [closing @ closing_ages - opening @ opening_ages - (1 + elasticity).sum()]
        if len(point) > 1:
            above, below = (
                self._value(families.distribution_at(family, point + np.array([step, 0])))[0]
                for step in (_STEP, -_STEP)
            )
            gradient.insert(0, (above - below) / (2 * _STEP))
        return value, np.array(gradient), by_events - closing + opening
