"""A worker process, which takes Celery's tasks, one at a time.

Each is its own consumer, with Celery's `solo` pool. So it takes a message only when it is free
to run it, and its death leaves no state behind in another process.
"""

import os
import signal
import time
from contextlib import suppress
from typing import Any

from celery import Celery
from celery.worker import WorkController
from celery.worker.consumer import Consumer
from redis import RedisError

from lotwise_jobs import broker
from lotwise_jobs.logs import log_as_json
from lotwise_jobs.processes import in_background
from lotwise_jobs.settings import read_settings
from lotwise_jobs.store import Store
from lotwise_workers import steps, study_steps
from lotwise_workers.runner import Runner


def run_process(process: str) -> None:
    log_as_json()
    store = Store(read_settings(os.environ))
    runner = Runner(store, process)
    _register_tasks(store.celery, runner)
    consumer = _create_consumer(store, runner, process)

    def leave(*_: object) -> None:
        runner.is_leaving = True
        _exit_if_done(runner)

    signal.signal(signal.SIGTERM, leave)
    consumer.start()


def _register_tasks(celery: Celery, runner: Runner) -> None:
    celery.set_current()  # That is where the solo pool looks a task up.

    def run(of_plan: steps.Step, of_study: steps.Step, job_id: str, task: str) -> None:
        def step(given: steps.Task) -> steps.Report | None:
            return (of_plan if given.lease.kind == "plan" else of_study)(given)

        runner.run(step, job_id, task)
        _exit_if_done(runner)

    @celery.task(name=broker.PREPARE, shared=False)
    def prepare(job_id: str) -> None:
        run(steps.prepare, study_steps.prepare, job_id, "prepare")

    @celery.task(name=broker.EVALUATE, shared=False)
    def evaluate(job_id: str, chunk_id: int) -> None:
        run(steps.evaluate, study_steps.evaluate, job_id, str(chunk_id))

    @celery.task(name=broker.REDUCE, shared=False)
    def reduce(job_id: str) -> None:
        run(steps.reduce, study_steps.reduce, job_id, "reduce")


def _create_consumer(store: Store, runner: Runner, process: str) -> WorkController:
    class PromptConsumer(Consumer):
        def ensure_connected(self, conn: Any) -> Any:
            # Celery's own retries would leave the process idle for up to 30 s after an outage.
            while not store.database.is_writable():
                time.sleep(0.25)
            return super().ensure_connected(conn)

    def join(_: object) -> None:
        with suppress(RedisError):
            runner.heartbeat.beat()
        store.scheduler.dispatch()
        in_background(runner.heartbeat.keep_beating)

    return WorkController(
        app=store.celery,
        hostname=f"lotwise@{process}",
        pool_cls="solo",
        concurrency=1,
        consumer_cls=PromptConsumer,
        ready_callback=join,
        without_heartbeat=True,
        without_gossip=True,
        without_mingle=True,
    )


def _exit_if_done(runner: Runner) -> None:
    """Celery has nothing to save: a message that is lost on the way out is sent again."""
    if runner.is_leaving and not runner.is_busy:
        os._exit(0)
