"""A job's result, whatever its kind: as it ended, as it stands, or as a cancel leaves it."""

from lotwise_api.context import service
from lotwise_api.refusal import ApiError
from lotwise_jobs.job import Job, encode
from lotwise_jobs.jobs import UnknownJobError
from lotwise_schemas import dump_result


def final_result(job: Job) -> bytes:
    """Of a job that has completed or was cancelled, as JSON."""
    jobs = service().store.jobs
    try:
        return jobs.result_json(job.id)
    except UnknownJobError:
        jobs.get(job.id)  # Unless it has just been deleted, it had nothing to show.
        raise ApiError(409, "no_result", "The job was cancelled before it had one.") from None


def interim_result(job: Job) -> bytes | None:
    """Of a running job, as JSON, if it has anything to show."""
    store = service().store
    if job.is_study:
        result = store.studies.so_far(job.id, None).result
        return None if result is None else encode(result)
    plan = store.work.best_so_far(job.id, store.jobs.problem(job.id), None)
    return None if plan.profit is None else encode(dump_result(plan))


def end_cancelled(job: Job) -> None:
    """End a job that no worker ends, with what is stored of it. Raises `AuditError`."""
    store = service().store
    if job.is_study:
        store.studies.finish(job.id, store.studies.so_far(job.id, "cancel"))
    else:
        store.jobs.finish(
            job.id, store.work.best_so_far(job.id, store.jobs.problem(job.id), "cancel")
        )


def problem_of(job: Job) -> bytes:
    if not job.has_problem:
        raise ApiError(404, "no_problem", "A fit has a history, and no problem.")
    return service().store.jobs.problem_json(job.id)
