"""The engine's three steps, each between a read from the store and a report to it."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import cast

from lotwise.data.result import StoppedBy
from lotwise.driver import pipeline
from lotwise.reporting.conclusion import no_plan
from lotwise_jobs.scheduler import Lease
from lotwise_jobs.store import Store

Report = Callable[[], None]
"""Writes a step's answer. It is apart from the step so that it can be tried again on its own."""


@dataclass(frozen=True)
class Task:
    """What a step is given."""

    store: Store
    lease: Lease
    stop: Callable[[], bool]
    is_leaving: Callable[[], bool]


Step = Callable[[Task], Report | None]


def prepare(task: Task) -> Report | None:
    problem = task.store.jobs.problem(task.lease.job_id)
    prepared = pipeline.prepare(problem, stop=task.stop)
    if task.is_leaving():
        return None  # The whole search would rest on a hurried start, so another worker does it.
    return partial(task.store.work.report_prepared, task.lease, prepared, pipeline.begin(prepared))


def evaluate(task: Task) -> Report:
    work, lease = task.store.work, task.lease
    chunk, brief = work.chunk(lease)
    outcome = pipeline.evaluate(
        work.prepared(lease), chunk, brief, seconds_left=lease.seconds_left, stop=task.stop
    )
    return partial(work.report_outcome, lease, outcome)


def fail(task: Task) -> Report:
    """Takes the reducer's place for any kind of job, and loads nothing that could crash again."""
    jobs, lease = task.store.jobs, task.lease
    assert lease.failure is not None
    return partial(
        jobs.fail, lease.job_id, code="task_failed", detail=lease.failure, token=lease.token
    )


def reduce(task: Task) -> Report:
    jobs, work, lease = task.store.jobs, task.store.work, task.lease
    job_id, token = lease.job_id, lease.token
    # A search that is not over, yet has no chunk out and makes none, could only hang.
    stopped_by = cast(StoppedBy, lease.closing or "failure")
    if lease.preparation is None:
        return partial(jobs.finish, job_id, no_plan(jobs.problem(job_id), stopped_by), token=token)

    prepared, search, inbox = work.prepared(lease), work.search(job_id), work.inbox(job_id)
    chunks = pipeline.reduce(
        prepared,
        search,
        inbox.outcomes,
        given_up=inbox.given_up,
        workers=lease.processes,
        seconds_left=0 if lease.closing else lease.seconds_left,
    )
    if not search.finished and (chunks or lease.other_tasks):
        return partial(work.report_search, lease, search, inbox, chunks)
    result = work.conclude(job_id, jobs.problem(job_id), prepared, search, stopped_by)
    return partial(jobs.finish, job_id, result, search.progress, token=token)
