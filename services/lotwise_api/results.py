"""A job's result, whatever its kind: as it ended, as it stands, or as a cancel leaves it."""

import re

from flask import g

from lotwise_api.aside import go_aside
from lotwise_api.context import caller, service
from lotwise_api.messages import JOB_ID
from lotwise_api.refusal import ApiError
from lotwise_jobs.job import Job, encode
from lotwise_jobs.jobs import UnknownJobError
from lotwise_schemas import dump_result

# Of stored JSON, and of a plan's rows. More would hold a thread for over a second.
LARGE_BYTES = 2**20
_LARGE_ROWS = 50_000


def own_job(job_id: str) -> Job:
    """Another caller's job looks exactly like one that does not exist."""
    if not re.fullmatch(JOB_ID, job_id):
        raise UnknownJobError(job_id)
    g.job_id = job_id
    job = service().store.jobs.get(job_id)
    if job.caller != caller():
        raise UnknownJobError(job_id)
    return job


def final_size(job: Job, missing: str = "result") -> int:
    """The bytes of a job's result as JSON. Raises why, if it has none."""
    if job.error:
        raise ApiError(409, "job_failed", job.error["detail"])
    if not job.has_ended:
        raise ApiError(409, "no_result_yet", f"The job is {job.state}, and has no {missing} yet.")
    jobs = service().store.jobs
    if size := jobs.size(job.id, "result"):
        return size
    jobs.get(job.id)  # Unless it has just been deleted, it had nothing to show.
    raise ApiError(409, "no_result", "The job was cancelled before it had one.")


def problem_size(job: Job) -> int:
    if not job.has_problem:
        raise ApiError(404, "no_problem", "A fit has a history, and no problem.")
    return service().store.jobs.size(job.id, "problem")


def interim_result(job: Job) -> bytes | None:
    """Of a running job, as JSON, if it has anything to show."""
    store = service().store
    _go_aside_if_large(job)
    if job.is_study:
        result = store.studies.so_far(job.id, None).result
        return None if result is None else encode(result)
    plan = store.work.best_so_far(job.id, store.jobs.problem(job.id), None)
    return None if plan.profit is None else encode(dump_result(plan))


def end_cancelled(job: Job) -> None:
    """End a job that no worker ends, with what is stored of it. Raises `AuditError`."""
    store = service().store
    _go_aside_if_large(job)
    if job.is_study:
        store.studies.finish(job.id, store.studies.so_far(job.id, "cancel"))
    else:
        store.jobs.finish(
            job.id, store.work.best_so_far(job.id, store.jobs.problem(job.id), "cancel")
        )


def _go_aside_if_large(job: Job) -> None:
    """A short problem can have a long plan, as one number may stand for every period's."""
    jobs = service().store.jobs
    if jobs.size(job.id, "problem") + jobs.size(job.id, "arguments") > LARGE_BYTES:
        go_aside()
    elif job.has_problem and job.state == "running":
        problem = jobs.problem(job.id)
        each_period = len(problem.products) + len(problem.routings) + len(problem.machines)
        if each_period * len(problem.periods) > _LARGE_ROWS:
            go_aside()
