"""A worker process's sign of life, which also brings back the word to stop."""

import logging
import os
import time
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass

from redis import RedisError

from lotwise_jobs.scheduler import Lease, Scheduler

log = logging.getLogger(__name__)

_BEAT_SECONDS = 0.25
_IDLE_BEATS = 2  # An idle worker process has nothing to hear, so it beats less often.

# The engine stops within about 2 s. A reducer cannot stop, and may have a large plan to audit.
_STUCK_SECONDS = 15
_STUCK_REDUCER_SECONDS = 120


@dataclass
class Running:
    lease: Lease
    told_to_stop_at: float | None = None


class Heartbeat:
    def __init__(self, scheduler: Scheduler, process: str, is_leaving: Callable[[], bool]) -> None:
        self._scheduler = scheduler
        self._process = process
        self._is_leaving = is_leaving
        self.running: Running | None = None

    def keep_beating(self) -> None:
        while True:
            with suppress(RedisError):  # The work goes on while Redis is away.
                self.beat()
            for _ in range(_IDLE_BEATS):
                time.sleep(_BEAT_SECONDS)
                if self.running:
                    break

    def beat(self) -> None:
        running = self.running
        lease = running.lease if running else None
        stop = self._scheduler.heartbeat(self._process, lease, wants_work=not self._is_leaving())
        if running and stop:
            running.told_to_stop_at = running.told_to_stop_at or time.monotonic()
            _exit_if_stuck(running.lease, time.monotonic() - running.told_to_stop_at)


def _exit_if_stuck(lease: Lease, seconds: float) -> None:
    """Nothing interrupts a solver that hangs in C++, so the process ends and is started anew."""
    if seconds > (_STUCK_REDUCER_SECONDS if lease.task == "reduce" else _STUCK_SECONDS):
        log.error("task does not stop", extra={"job_id": lease.job_id, "task": lease.task})
        os._exit(1)
