"""A worker: it keeps its processes running, and mends what other workers' deaths leave behind."""

import logging
import os
import secrets
import socket
import time
from contextlib import suppress

from redis import RedisError

from lotwise_jobs import processes
from lotwise_jobs.logs import log_as_json
from lotwise_jobs.metrics import metrics_folder
from lotwise_jobs.processes import Process, StopSignal
from lotwise_jobs.settings import Settings
from lotwise_jobs.store import Store
from lotwise_workers.monitor import Monitor
from lotwise_workers.reconciler import Reconciler

log = logging.getLogger(__name__)

SHUTDOWN_SECONDS = 6
_RESPAWN_SECONDS = 1  # A worker process that cannot start is not started again at once.

# The processes are the parallelism. A thread pool in each would only compete for the cores.
_ONE_THREAD = dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"), "1")


@metrics_folder()
def run_worker(settings: Settings, concurrency: int, listener: socket.socket | None) -> None:
    """Work until Ctrl-C or SIGTERM, then hand back what is unfinished."""
    store, stop = Store(settings), StopSignal()
    log_as_json()
    children = [_WorkerProcess(store) for _ in range(concurrency)]
    monitor = Monitor(listener) if listener else None
    processes.in_background(Reconciler(store).keep_reconciling)
    log.info("worker started", extra={"processes": concurrency})
    while not stop.received:
        time.sleep(0.1)
        children = [child if stop.received else child.or_successor() for child in children]
        if monitor:
            monitor.note_life()
    processes.stop_all((child.process for child in children), seconds=SHUTDOWN_SECONDS)
    with suppress(RedisError):
        for child in children:
            store.scheduler.recover(child.name, crash=None)
        store.scheduler.dispatch()
    log.info("worker stopped")


class _WorkerProcess:
    def __init__(self, store: Store) -> None:
        self._store = store
        self._started_at = time.monotonic()
        self.name = f"{socket.gethostname()}-{secrets.token_hex(4)}"
        self.process: Process = processes.spawn(
            processes.python("-m", "lotwise_workers", self.name), env=os.environ | _ONE_THREAD
        )

    def or_successor(self) -> "_WorkerProcess":
        status = self.process.poll()
        if status is None or time.monotonic() - self._started_at < _RESPAWN_SECONDS:
            return self
        cause = f"its process {processes.describe_exit(status)}"
        log.warning("worker process ended", extra={"worker_process": self.name, "cause": cause})
        with suppress(RedisError):  # Then its lease runs out instead.
            self._store.scheduler.recover(self.name, crash=cause if status else None)
        return _WorkerProcess(self._store)
