"""Holding a reply until something happens. A waiter blocks on its caller's events."""

import time
from collections.abc import Iterator

from lotwise_api.context import service
from lotwise_jobs.events import Entry
from lotwise_jobs.job import Job

_BLOCK_SECONDS = 1.0  # How soon a waiter notices that the API is shutting down.
_BATCH = 100


def wait_for_job(job: Job, seconds: float) -> Job:
    """The job once it has ended, or as it is when the time is up."""
    if job.has_ended or not seconds:
        return job
    store = service().store
    # The cursor comes before the second look, so that an end cannot fall between the two.
    cursor = store.events.newest_cursor(job.caller)
    if not store.jobs.get(job.id).has_ended:
        for entries in _news(job.caller, cursor, seconds, _BATCH):
            # A job that a failover has lost will have no event, so it is looked for too.
            if any(entry.job_id == job.id for entry in entries) or not store.jobs.exists(job.id):
                break
    return store.jobs.get(job.id)


def wait_for_events(caller: str, cursor: str, seconds: float, limit: int) -> list[Entry]:
    entries = service().store.events.after(caller, cursor, limit=limit)
    if entries or not seconds:
        return entries
    return next(filter(None, _news(caller, cursor, seconds, limit)), [])


def _news(caller: str, cursor: str, seconds: float, limit: int) -> Iterator[list[Entry]]:
    """New entries as they come, and an empty list after each second without any."""
    events, capacity = service().store.events, service().capacity
    deadline = time.monotonic() + seconds
    while (left := deadline - time.monotonic()) > 0 and not capacity.is_draining():
        entries = events.after(caller, cursor, limit=limit, wait=min(left, _BLOCK_SECONDS))
        yield entries
        cursor = entries[-1].cursor if entries else cursor
