"""Routes that follow, read, cancel and delete a caller's jobs."""

import logging
import re
from contextlib import nullcontext
from itertools import islice

from flask import Response, g

from lotwise.audit import AuditError
from lotwise_api.blueprint import Blueprint
from lotwise_api.bodies import json_reply
from lotwise_api.context import caller, service
from lotwise_api.errors import ApiError
from lotwise_api.messages import JOB_ID, JobPageSchema, JobQuery, JobSchema, JobsQuery, ResultQuery
from lotwise_api.waiting import wait_for_job
from lotwise_jobs.job import Job, encode
from lotwise_jobs.jobs import UnknownJobError
from lotwise_schemas import dump_result
from lotwise_schemas.problem import ProblemSchema
from lotwise_schemas.result import ResultSchema

log = logging.getLogger(__name__)

routes = Blueprint("jobs", __name__, url_prefix="/v1", description="Follow a job; get its plan.")

_CANCEL_SECONDS = 3
_ID = [{"name": "id", "in": "path", "schema": {"type": "string", "pattern": JOB_ID}}]


@routes.route("/jobs")
@routes.query(JobsQuery)
@routes.response(200, JobPageSchema)
@routes.refuses(422, 503)
def list_jobs(limit: int, state: str | None = None, after: str | None = None) -> Response:
    """List your jobs, newest first"""
    jobs = service().store.jobs.newest_first(caller(), after)
    found = list(islice((job for job in jobs if state in (None, job.state)), limit + 1))
    page = [job.to_json() for job in found[:limit]]
    return json_reply(encode({"jobs": page, "next": page[-1]["id"] if found[limit:] else None}))


@routes.route("/jobs/<id>", parameters=_ID)
@routes.query(JobQuery)
@routes.response(200, JobSchema)
@routes.refuses(404, 422, 429, 503)
def get_job(id: str, wait: float) -> Response:
    """Get a job, or wait for it to end"""
    job = _own_job(id)
    with service().capacity.waiting() if wait and not job.has_ended else nullcontext():
        return json_reply(encode(wait_for_job(job, wait).to_json()))


@routes.route("/jobs/<id>/result", parameters=_ID)
@routes.query(ResultQuery)
@routes.response(200, ResultSchema)
@routes.refuses(404, 409, 422, 429, 503)
def get_result(id: str, interim: bool, **_: str) -> Response:
    """Get a job's result

    An interim plan, from `partial`, is audited like any other and has `stopped_by` null.
    """
    job, store = _own_job(id), service().store
    if interim and job.state == "running":
        with service().capacity.heavy():
            result = store.work.best_so_far(id, store.jobs.problem(id), None)
            if result.profit is not None:
                return json_reply(encode(dump_result(result)))
        job = _own_job(id)  # It may have ended just now.
    if job.error:
        raise ApiError(409, "job_failed", job.error["detail"])
    if not job.has_ended:
        missing = "plan" if interim else "result"
        raise ApiError(409, "no_result_yet", f"The job is {job.state}, and has no {missing} yet.")
    return json_reply(store.jobs.result_json(id))


@routes.route("/jobs/<id>/problem", parameters=_ID)
@routes.response(200, ProblemSchema)
@routes.refuses(404, 503)
def get_problem(id: str) -> Response:
    """Get a job's problem, as it was read"""
    return json_reply(service().store.jobs.problem_json(_own_job(id).id))


@routes.route("/jobs/<id>/cancel", methods=["POST"], parameters=_ID)
@routes.response(200, JobSchema, description="The job, which has now ended.")
@routes.refuses(404, 429, 503)
def cancel_job(id: str) -> Response:
    """Stop a job and keep its best plan so far

    A job that has already ended stays as it is.
    """
    return json_reply(encode(_cancel(_own_job(id)).to_json()))


@routes.route("/jobs/<id>", methods=["DELETE"], parameters=_ID)
@routes.response(204, description="The job is gone.")
@routes.refuses(404, 429, 503)
def delete_job(id: str) -> Response:
    """Cancel a job and remove it

    Its event stays until it expires.
    """
    service().store.jobs.remove(_cancel(_own_job(id)).id)
    reply = Response(status=204)
    del reply.headers["Content-Type"]
    return reply


def _own_job(job_id: str) -> Job:
    """Another caller's job looks exactly like one that does not exist."""
    if not re.fullmatch(JOB_ID, job_id):
        raise UnknownJobError(job_id)
    g.job_id = job_id
    job = service().store.jobs.get(job_id)
    if job.caller != caller():
        raise UnknownJobError(job_id)
    return job


def _cancel(job: Job) -> Job:
    """Its workers get a moment to hand in what they have. Failing that, the API ends the job."""
    store = service().store
    if not job.has_ended and store.jobs.cancel(job.id):
        job = wait_for_job(job, _CANCEL_SECONDS)
    if job.has_ended:
        return job
    with service().capacity.heavy():
        try:
            result = store.work.best_so_far(job.id, store.jobs.problem(job.id), "cancel")
        except AuditError as error:
            log.exception("audit failed", extra={"job_id": job.id})
            store.jobs.fail(job.id, code="task_failed", detail=f"AuditError: {error}")
        else:
            store.jobs.finish(job.id, result)
    return store.jobs.get(job.id)
