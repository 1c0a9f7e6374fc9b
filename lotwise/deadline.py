"""When a piece of work must end."""

import time
from collections.abc import Callable
from dataclasses import dataclass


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
