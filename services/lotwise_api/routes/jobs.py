"""Routes that follow, read, cancel and delete a caller's jobs."""

import json
import logging
import re
from contextlib import nullcontext
from itertools import islice

from flask import Response, g

from lotwise.checks.audit import AuditError
from lotwise_api import results
from lotwise_api.blueprint import Blueprint
from lotwise_api.bodies import json_or_workbook, json_reply, workbook_reply
from lotwise_api.context import caller, service
from lotwise_api.messages import (
    ANY_RESULT,
    JOB_ID,
    FormatQuery,
    JobPageSchema,
    JobQuery,
    JobSchema,
    JobsQuery,
    ResultQuery,
)
from lotwise_api.refusal import ApiError
from lotwise_api.waiting import wait_for_job
from lotwise_jobs.job import Job, encode
from lotwise_jobs.jobs import UnknownJobError
from lotwise_schemas import load_problem, load_result
from lotwise_schemas.problem import ProblemSchema
from lotwise_schemas.sheets import problem_sheets, result_sheets
from lotwise_schemas.studies.sheets import study_sheets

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
    found = list(islice(service().store.jobs.newest_first(caller(), state, after), limit + 1))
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
@routes.doc(responses=json_or_workbook(ANY_RESULT))
@routes.refuses(404, 409, 422, 429, 503)
def get_result(id: str, interim: bool, format: str) -> Response:
    """Get a job's result

    An interim plan, from `partial`, is audited like any other and has `stopped_by` null.
    """
    job = _own_job(id)
    body = _result(job, interim)
    if format == "json":
        return json_reply(body)
    with service().capacity.heavy():
        data = json.loads(body)
        sheets = study_sheets(job.kind, data) if job.is_study else result_sheets(load_result(data))
        return workbook_reply(sheets, f"{job.kind}-{job.id}")


@routes.route("/jobs/<id>/problem", parameters=_ID)
@routes.query(FormatQuery)
@routes.doc(responses=json_or_workbook(ProblemSchema))
@routes.refuses(404, 422, 429, 503)
def get_problem(id: str, format: str) -> Response:
    """Get a job's problem, as it was read"""
    body = results.problem_of(_own_job(id))
    if format == "json":
        return json_reply(body)
    with service().capacity.heavy():
        return workbook_reply(problem_sheets(load_problem(json.loads(body))), f"problem-{id}")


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


def _result(job: Job, interim: bool) -> bytes:
    if interim and job.state == "running":
        with service().capacity.heavy():
            if body := results.interim_result(job):
                return body
        job = _own_job(job.id)  # It may have ended just now.
    if job.error:
        raise ApiError(409, "job_failed", job.error["detail"])
    if not job.has_ended:
        missing = "plan" if interim else "result"
        raise ApiError(409, "no_result_yet", f"The job is {job.state}, and has no {missing} yet.")
    return results.final_result(job)


def _cancel(job: Job) -> Job:
    """Its workers get a moment to hand in what they have. Failing that, the API ends the job."""
    store = service().store
    if not job.has_ended and store.jobs.cancel(job.id):
        job = wait_for_job(job, _CANCEL_SECONDS)
    if job.has_ended:
        return job
    with service().capacity.heavy():
        try:
            results.end_cancelled(job)
        except AuditError as error:
            log.exception("audit failed", extra={"job_id": job.id})
            store.jobs.fail(job.id, code="task_failed", detail=f"AuditError: {error}")
    return store.jobs.get(job.id)
