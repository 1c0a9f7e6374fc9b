"""A history of lifetimes, and what it shows with no distribution assumed."""

from collections.abc import Sequence
from numbers import Real

import numpy as np

from lotwise.data.arrays import Floats
from lotwise.data.distributions import Distribution
from lotwise.studies.fits.data import Observation, UnfitInputError
from lotwise.wear.hazard import cumulative_hazard

_is_number = np.frompyfunc(lambda value: isinstance(value, float | int | np.bool_ | Real), 1, 1)


class History:
    """The observations as counts by age. Raises `UnfitInputError`."""

    def __init__(self, observations: Sequence[Observation]) -> None:
        table = np.array([(o.time, o.event, o.entry, o.count) for o in observations], dtype=object)
        table = np.where(_is_number(table).astype(bool), table, np.nan).astype(float)
        _check(table)
        time, event, entry, count = table[table[:, 3] > 0].T
        self.units, self.failures = int(count.sum()), int(count @ event)
        self.exposure = float(count @ (time - entry))
        self.failure_ages, self.failed = _counts(time, count * event)
        # At each age, those that leave observation less those that enter it.
        self.ages, self.leaving = _counts(np.append(time, entry), np.append(count, -count))
        self.oldest = float(time.max())

    def total_hazard(self, distribution: Distribution) -> float:
        """Σ (H(time) − H(entry)) over all units."""
        return float(self.leaving @ cumulative_hazard(distribution, self.ages))

    def at_risk(self) -> Floats:
        """How many units were being watched as each of the `failure_ages` came."""
        from_here_on = np.append(np.cumsum(self.leaving[::-1])[::-1], 0.0)
        return from_here_on[np.searchsorted(self.ages, self.failure_ages)]


def _check(table: Floats) -> None:
    time, event, entry, count = table.T
    rules = (
        ("time", np.isfinite(time) & (time >= 0), "time must be a number, and not negative."),
        ("event", np.isin(event, (0, 1)), "event must be true (it failed) or false."),
        ("time", (time > 0) | (event == 0), "time must be above 0 for a failure."),
        ("entry", (entry >= 0) & (entry <= time), "entry must be from 0 to the row's time."),
        ("count", np.isfinite(count) & (count == abs(count.round())), "count must be 0, 1, 2, …"),
    )
    for field, holds, detail in rules:
        if not holds.all():
            raise UnfitInputError("out_of_range", field, detail, int(holds.argmin()))
    if not count @ event:
        detail = (
            "The history has no failures, so no distribution can be fitted: units that are still "
            "running (event 0) show only that lives are longer. Add the rows of those that "
            "failed, with event 1."
        )
        raise UnfitInputError("no_failures", "history", detail)
    if not count @ (time - entry):
        detail = "The history covers no time: each row's entry is the same as its time."
        raise UnfitInputError("no_time", "history", detail)


def _counts(ages: Floats, counts: Floats) -> tuple[Floats, Floats]:
    distinct, position = np.unique(ages, return_inverse=True)
    totals = np.bincount(position, counts).astype(float)
    kept = (totals != 0) & (distinct > 0)
    return distinct[kept], totals[kept]
