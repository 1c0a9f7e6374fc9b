"""One task in one worker process: claim it, run its step, report, and pass the turn on."""

import logging
import time
from collections.abc import Callable
from typing import TypeVar

from redis import RedisError

from lotwise.runtime.records import StaleRecord
from lotwise_jobs.connections import OUTAGES
from lotwise_jobs.jobs import UnknownJobError
from lotwise_jobs.store import Store
from lotwise_jobs.work import NoWorkError
from lotwise_workers.heartbeat import Heartbeat, Running
from lotwise_workers.steps import Step, Task, fail

log = logging.getLogger(__name__)

_T = TypeVar("_T")

_RETRY_SECONDS = 0.25
_MAX_CAUSE_LENGTH = 500


class Runner:
    def __init__(self, store: Store, process: str) -> None:
        self._store = store
        self._process = process
        self.is_leaving = False
        self.is_busy = False
        self.heartbeat = Heartbeat(store.scheduler, process, lambda: self.is_leaving)

    def run(self, step: Step, job_id: str, task: str) -> None:
        self.is_busy = True
        try:
            if lease := self._store.scheduler.claim(self._process, job_id, task):
                is_hopeless = task == "reduce" and lease.failure
                self._run_leased(fail if is_hopeless else step, Running(lease))
        except RedisError as error:
            # Whatever this leaves undone, the reconciler finds.
            log.warning("Redis is away", extra={"job_id": job_id, "cause": str(error)})
        finally:
            self._store.scheduler.dispatch()
            self.is_busy = False

    def _run_leased(self, step: Step, running: Running) -> None:
        started, lease = time.monotonic(), running.lease
        self.heartbeat.running = running
        try:
            crash = self._attempt(step, running)
            self._persist(lambda: self._store.scheduler.release(self._process, crash=crash))
        finally:
            self.heartbeat.running = None
        seconds = round(time.monotonic() - started, 3)
        if lease.task.isdigit():
            self._store.metrics.chunk_seconds.observe(seconds)
        log.info("task ran", extra={"job_id": lease.job_id, "task": lease.task, "seconds": seconds})

    def _attempt(self, step: Step, running: Running) -> str | None:
        """Returns why the step crashed, if it did."""
        lease = running.lease
        about = {"job_id": lease.job_id, "task": lease.task}
        task = Task(
            self._store,
            lease,
            stop=lambda: self.is_leaving or running.told_to_stop_at is not None,
            is_leaving=lambda: self.is_leaving,
        )
        try:
            if report := self._persist(lambda: step(task)):
                self._persist(report)
        except StaleRecord:
            log.warning("job restarts, as another release began it", extra=about)
            self._persist(lambda: self._store.work.restart(lease))
        except (UnknownJobError, NoWorkError):
            # Nearly always the job has just ended, and then no attempt is counted.
            return "its stored state is missing"
        except OUTAGES:
            raise
        except Exception as error:
            log.exception("task crashed", extra=about)
            return f"{type(error).__name__}: {error}"[:_MAX_CAUSE_LENGTH].removesuffix(": ")
        return None

    def _persist(self, action: Callable[[], _T]) -> _T:
        """Wait out an outage of Redis, so that finished work is not thrown away."""
        while True:
            try:
                return action()
            except OUTAGES:
                if self.is_leaving:
                    raise
                time.sleep(_RETRY_SECONDS)
