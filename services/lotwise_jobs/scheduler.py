"""Which task runs where: dispatch, leases and their recovery. The rules are in `lua/`."""

import json
import logging
import secrets
from dataclasses import dataclass

from celery import Celery
from kombu.exceptions import OperationalError
from redis import RedisError

from lotwise_jobs import broker
from lotwise_jobs.database import Database
from lotwise_jobs.job import FORMAT
from lotwise_jobs.metrics import Metrics

log = logging.getLogger(__name__)

# A worker process that is silent for this long is given no work, though its lease may last longer.
_ALIVE_SECONDS = 5


@dataclass(frozen=True, kw_only=True)
class Lease:
    """A worker process's right to one task, and how the job stood when that was granted."""

    process: str
    job_id: str
    kind: str
    task: str  # "prepare", "reduce", or a chunk's number
    token: str
    seconds_left: float
    other_tasks: int
    processes: int
    preparation: str | None = None  # tells one `Prepared` of the job from the next
    closing: str | None = None  # why the job is ending: "time_limit", "cancel" or "failure"
    failure: str | None = None


class Scheduler:
    def __init__(
        self, database: Database, celery: Celery, metrics: Metrics, lease_seconds: float
    ) -> None:
        self._database = database
        self._celery = celery
        self._metrics = metrics
        self._lease_time = round(lease_seconds * 1000)
        self._has_warned = False

    def dispatch(self) -> None:
        """Send a task for each idle worker process. If that fails, a reconciler does it later."""
        try:
            for member in self._database.run("dispatch", FORMAT):
                self._send(*member.decode().split("/"))
                self._has_warned = False
        except (RedisError, OperationalError) as error:
            if not self._has_warned:
                log.warning("tasks not sent", extra={"cause": str(error)})
            self._has_warned = True

    def claim(self, process: str, job_id: str, task: str) -> Lease | None:
        token = secrets.token_hex(8)
        granted = self._database.run(
            "claim", process, job_id, task, token, self._lease_time, FORMAT
        )
        if granted is None:
            return None
        return Lease(process=process, job_id=job_id, task=task, token=token, **json.loads(granted))

    def heartbeat(self, process: str, lease: Lease | None, *, wants_work: bool) -> bool:
        """Returns whether the leased task should stop."""
        alive_time = min(self._lease_time, _ALIVE_SECONDS * 1000) if wants_work else 0
        token = lease.token if lease else ""
        return bool(self._database.run("heartbeat", process, token, self._lease_time, alive_time))

    def release(self, process: str, *, crash: str | None = None) -> None:
        """Free a worker process. A task that it has not reported on goes back to the queue."""
        if self._database.run("release", process, crash or "") and crash:
            self._metrics.chunk_retries.inc()

    def recover(self, process: str, *, crash: str | None) -> None:
        """Forget a worker process that has ended, without waiting for its lease to run out."""
        if lease := self._database.run("recover", process, crash or ""):
            self._note_recovery(lease)

    def reconcile(self, *, expire_leases: bool) -> None:
        for lease in self._database.run("reconcile", int(expire_leases)):
            self._note_recovery(lease)
        self.dispatch()

    def _send(self, job_id: str, task: str) -> None:
        if task == "prepare":
            self._celery.send_task(broker.PREPARE, (job_id,))
        elif task == "reduce":
            self._celery.send_task(broker.REDUCE, (job_id,))
        else:
            self._celery.send_task(broker.EVALUATE, (job_id, int(task)))

    def _note_recovery(self, stored: bytes) -> None:
        lease = json.loads(stored)
        self._metrics.chunk_retries.inc()
        log.warning("lease recovered", extra={"job_id": lease["job"], "task": lease["task"]})
