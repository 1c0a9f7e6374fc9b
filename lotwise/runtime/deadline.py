"""When a piece of work must end."""

import time
from collections.abc import Callable
from dataclasses import dataclass

from lotwise.data.problem import Problem

# To write out and audit one row of a result, with room to spare.
_SECONDS_PER_ROW = 3e-5
_ROWS_PER_PATTERN = 50  # a pinned pattern may be one of a kind, with figures to compute


def search_seconds(problem: Problem) -> float:
    """The time limit; less on a plant so large that its result would come too long after it."""
    limit, rows = problem.options.time_limit, len(problem.products) * len(problem.periods)
    rows += _ROWS_PER_PATTERN * len(problem.pinned_pm)
    overrun = _SECONDS_PER_ROW * rows - 0.1 * limit - 1
    return max(limit - max(overrun, 0.0), limit / 2)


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
