"""When a piece of work must end."""

import time
from collections.abc import Callable
from dataclasses import dataclass

from lotwise.data.problem import Problem

# CPU seconds to report, audit and write as JSON, measured at 3,000 × 52 × 150 and 850 × 365 × 20.
_SECONDS_PER_SALE = 1.5e-5  # with its share of the lots
_SECONDS_PER_CELL = 2e-4
_SECONDS_PER_PATTERN = 1e-3  # of a pinned or carried cell, whose figures may be one of a kind


def search_seconds(problem: Problem, spent: float = 0.0) -> float:
    """What is left of the time limit; less if the result would come too long after it.

    It may come 10% and 3 s after. Of that, 1 s is for the chunks to stop and the process to end.
    """
    limit, periods = problem.options.time_limit, len(problem.periods)
    carried = {machine.id for machine in problem.machines if machine.wear == "carried"}
    pinned = sum(pin.machine not in carried for pin in problem.pinned_pm)
    concluding = (
        _SECONDS_PER_SALE * len(problem.products) * periods
        + _SECONDS_PER_CELL * len(problem.machines) * periods
        + _SECONDS_PER_PATTERN * (len(carried) * periods + pinned)
    )
    return shortened(limit, spent + max(concluding - 0.1 * limit - 2, 0.0))


def shortened(limit: float, seconds: float) -> float:
    """A time limit less these seconds. Some of it always stays, or there would be no plan."""
    return max(limit - seconds, limit / 4, min(limit, 1.0))


@dataclass(frozen=True)
class Deadline:
    """Call it to learn whether to stop: time is up, or the driver has asked."""

    at: float
    stop: Callable[[], bool]

    @classmethod
    def after(cls, seconds: float, stop: Callable[[], bool]) -> "Deadline":
        return cls(time.monotonic() + seconds, stop)

    def __call__(self) -> bool:
        return self.seconds_left <= 0 or self.stop()

    @property
    def seconds_left(self) -> float:
        return self.at - time.monotonic()

    def within(self, seconds: float) -> "Deadline":
        return Deadline(min(self.at, time.monotonic() + seconds), self.stop)
