"""What a CMMS does with a carried machine: one level every so many working hours."""

from collections.abc import Sequence
from statistics import median_low

import numpy as np

from lotwise.data.arrays import Flags, Floats, Ints
from lotwise.data.offers import levels_of, stretches_per_interval
from lotwise.formulation.choices import Levels
from lotwise.studies.answers import FixedInterval
from lotwise.studies.separate.horizon import Duty, Horizon
from lotwise.studies.separate.long_run import best_interval
from lotwise.wear.carried import ages_after_pm, retained_shares

# Half of what the rule allows, so that rounding cannot carry an age past that.
_AGE_TOLERANCE = 5e-7


def rule_for(horizon: Horizon) -> FixedInterval:
    """The best among the levels for which some period has the time and the crew."""
    machine, periods = horizon.machine, horizon.problem.periods
    usable = [
        level
        for level in levels_of(machine)
        if any(
            level.duration <= horizon.room(t)
            and (period.crew_time is None or (level.crew_time or 0.0) <= period.crew_time)
            for t, period in enumerate(periods)
        )
    ]
    intervals = [setting.time / setting.slots for setting in horizon.settings if setting.time]
    usual = median_low(intervals or [periods[0].length])
    return best_interval(machine, usable, usual / stretches_per_interval(machine, usual))


def follow(rule: FixedInterval, horizon: Horizon, crew: Floats) -> list[Levels] | None:
    """Each period's pattern under the rule. None if `required_pm` or `max_age` cannot hold."""
    allowed = [horizon.patterns(t, time) for t, time in enumerate(crew.tolist())]
    bookings = _book(horizon, allowed)
    return None if bookings is None else _Walk(rule, horizon, allowed, bookings).path()


def _serving(patterns: Ints, duties: Sequence[Duty]) -> Flags:
    serves = np.ones(len(patterns), dtype=bool)
    for duty in duties:
        serves &= np.isin(patterns, duty.levels).any(axis=1)
    return serves


def _book(horizon: Horizon, allowed: Sequence[Ints]) -> list[list[Duty]] | None:
    """By period, the required PM that falls there: each as late as it can, unless a pin does it.

    The window that opens last goes first, as it has the fewest periods to fall back on.
    """
    bookings: list[list[Duty]] = [[] for _ in allowed]
    for duty in sorted(horizon.duties, key=lambda duty: -duty.window.start):
        possible = [t for t in duty.window if _serving(allowed[t], [*bookings[t], duty]).any()]
        if not possible:
            return None
        taken = [t for t in possible if horizon.settings[t].pinned is not None]
        taken += [t for t in possible if _comes_free(horizon, allowed[t], bookings[t], duty)]
        bookings[max(taken or possible)].append(duty)
    return bookings


def _comes_free(horizon: Horizon, patterns: Ints, booked: Sequence[Duty], duty: Duty) -> bool:
    """Whether one PM can serve it together with what is booked already."""
    jobs = (patterns != horizon.no_pm).sum(axis=1)
    return bool(
        jobs[_serving(patterns, [*booked, duty])].min() == jobs[_serving(patterns, booked)].min()
    )


class _Walk:
    """Through the periods in turn, with the working time since the last PM as its count."""

    def __init__(
        self, rule: FixedInterval, horizon: Horizon, allowed: list[Ints], bookings: list[list[Duty]]
    ) -> None:
        self._horizon, self._allowed, self._bookings = horizon, allowed, bookings
        self._level = horizon.ids.index(rule.level) if rule.level else horizon.no_pm
        self._every = rule.interval or np.inf
        self._age = horizon.machine.opening_age or 0.0
        # The last PM is not on record. It is taken to have left the age that this rule's would.
        effect = float(horizon.table.effect[self._level])
        self._count = max(self._age - self._every * (1 / effect - 1), 0.0) if effect else 0.0
        self._done: list[Levels] = []

    def path(self) -> list[Levels] | None:
        # To keep `max_age` it services early, and takes another level only where that is no use.
        plain, any_level = self._age_limits(plain=True), self._age_limits(plain=False)
        for t in range(len(self._allowed)):
            duties = [duty for duty in self._bookings[t] if not self._has_met(duty)]
            for limits, only_plain in ((plain, True), (any_level, False)):
                patterns = self._open(t, duties, plain=only_plain)
                patterns = patterns[self._age <= self._oldest(t, patterns, limits[t + 1])]
                if len(patterns):
                    break
            else:
                return None
            self._take(t, self._nearest_to_the_rule(t, patterns))
        return self._done

    def _has_met(self, duty: Duty) -> bool:
        so_far = self._done[duty.window.start :]
        return any(level in duty.levels for levels in so_far for level in levels)

    def _open(self, t: int, duties: Sequence[Duty], *, plain: bool) -> Ints:
        """Those that serve the duties; if `plain`, with no level but theirs and the rule's."""
        patterns = self._allowed[t][_serving(self._allowed[t], duties)]
        if not plain or self._horizon.settings[t].pinned is not None:
            return patterns
        levels = [self._horizon.no_pm, self._level, *(k for duty in duties for k in duty.levels)]
        return np.asarray(patterns[np.isin(patterns, levels).all(axis=1)])

    def _age_limits(self, *, plain: bool) -> Floats:
        """By period, the highest opening age from which `max_age` can be kept to the end."""
        limits = np.full(len(self._allowed) + 1, np.inf)
        for t in reversed(range(len(self._allowed))):
            patterns = self._open(t, self._bookings[t], plain=plain)
            limits[t] = self._oldest(t, patterns, limits[t + 1]).max(initial=-np.inf)
        return limits

    def _oldest(self, t: int, patterns: Ints, closing_limit: float) -> Floats:
        """By pattern, the highest opening age that keeps the limits. Ages are linear in it."""
        retained, interval = retained_shares(self._horizon.machine, patterns), self._interval(t)
        limit = np.full(patterns.shape[1], self._horizon.max_age(t) * (1 + _AGE_TOLERANCE))
        # Just inside the next period's limit, so that rounding cannot shut the way there.
        limit[-1] = min(limit[-1], closing_limit * (1 - 1e-12))
        room = limit - ages_after_pm(retained, interval, np.zeros(len(patterns))) - interval
        factor, regardless = retained.cumprod(axis=1), np.where(room >= 0, np.inf, -np.inf)
        with np.errstate(over="ignore"):
            return np.asarray(np.divide(room, factor, out=regardless, where=factor > 0).min(axis=1))

    def _nearest_to_the_rule(self, t: int, patterns: Ints) -> Levels:
        """The least overdue. Of those the cheapest, and of those the one with the latest PM."""
        table, interval = self._horizon.table, self._interval(t)
        # A PM is due at the slot nearest to its hour. An idle slot stands in for the next one.
        coming = next(filter(None, map(self._interval, range(t, len(self._allowed)))), 0.0)
        count, overdue = np.full(len(patterns), self._count), np.zeros(len(patterns))
        for restarts in (table.effect[patterns] > 0).T:
            overdue += ~restarts & (count + coming / 2 >= self._every)
            count = np.where(restarts, 0.0, count) + interval
        jobs = patterns != self._horizon.no_pm
        spend, lateness = table.cost[patterns].sum(axis=1), jobs @ np.arange(jobs.shape[1])
        best = np.lexsort((-lateness, jobs.sum(axis=1), spend, overdue))[0]
        return tuple(patterns[best].tolist())

    def _take(self, t: int, levels: Levels) -> None:
        self._done.append(levels)
        retained = retained_shares(self._horizon.machine, np.array([levels]))[0]
        for share in retained.tolist():
            self._age = self._age * share + self._interval(t)
            self._count = self._count * (share == 1) + self._interval(t)

    def _interval(self, t: int) -> float:
        setting = self._horizon.settings[t]
        return setting.time / setting.slots
