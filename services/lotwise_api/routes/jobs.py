"""Routes that follow, read, cancel and delete a caller's jobs."""

import json
import logging
from collections.abc import Callable
from contextlib import nullcontext
from itertools import islice
from typing import Any

from flask import Response

from lotwise.checks.audit import AuditError
from lotwise_api import results
from lotwise_api.aside import go_aside
from lotwise_api.blueprint import Blueprint
from lotwise_api.bodies import JSON, json_or_workbook, json_reply, workbook_reply
from lotwise_api.context import caller, service
from lotwise_api.messages import (
    ANY_RESULT,
    ID_IN_PATH,
    FormatQuery,
    JobPageSchema,
    JobQuery,
    JobSchema,
    JobsQuery,
    ResultQuery,
)
from lotwise_api.references import WITH_A_PLAN
from lotwise_api.results import own_job
from lotwise_api.waiting import wait_for_job
from lotwise_jobs.job import Job, encode
from lotwise_jobs.jobs import Part
from lotwise_schemas import load_result
from lotwise_schemas.problem import ProblemSchema
from lotwise_schemas.sheets import problem_sheets, result_sheets
from lotwise_schemas.studies.sheets import study_sheets

log = logging.getLogger(__name__)

routes = Blueprint("jobs", __name__, url_prefix="/v1", description="Follow a job; get its plan.")

_CANCEL_SECONDS = 3


@routes.route("/jobs")
@routes.query(JobsQuery)
@routes.response(200, JobPageSchema)
@routes.refuses(422, 503)
def list_jobs(limit: int, state: str | None = None, after: str | None = None) -> Response:
    """List your jobs, newest first"""
    found = list(islice(service().store.jobs.newest_first(caller(), state, after), limit + 1))
    page = [job.to_json() for job in found[:limit]]
    return json_reply(encode({"jobs": page, "next": page[-1]["id"] if found[limit:] else None}))


@routes.route("/jobs/<id>", parameters=ID_IN_PATH)
@routes.query(JobQuery)
@routes.response(200, JobSchema)
@routes.refuses(404, 422, 429, 503)
def get_job(id: str, wait: float) -> Response:
    """Get a job, or wait for it to end"""
    job = own_job(id)
    with service().capacity.waiting() if wait and not job.has_ended else nullcontext():
        return json_reply(encode(wait_for_job(job, wait).to_json()))


@routes.route("/jobs/<id>/result", parameters=ID_IN_PATH)
@routes.query(ResultQuery)
@routes.doc(responses=json_or_workbook(ANY_RESULT))
@routes.refuses(404, 409, 422, 429, 503)
def get_result(id: str, interim: bool, format: str) -> Response:
    """Get a job's result

    An interim plan, from `partial`, is audited like any other and has `stopped_by` null.
    """
    job = own_job(id)
    if interim and job.state == "running":
        with service().capacity.heavy():
            if body := results.interim_result(job):
                return json_reply(body) if format == "json" else _interim_workbook(job, body)
        job = own_job(id)  # It may have ended just now.
    size = results.final_size(job, "plan" if interim else "result")
    return _stored(job, "result", size, format)


@routes.route("/jobs/<id>/problem", parameters=ID_IN_PATH)
@routes.query(FormatQuery)
@routes.doc(responses=json_or_workbook(ProblemSchema))
@routes.refuses(404, 422, 429, 503)
def get_problem(id: str, format: str) -> Response:
    """Get a job's problem, as it was read"""
    job = own_job(id)
    return _stored(job, "problem", results.problem_size(job), format)


@routes.route("/jobs/<id>/cancel", methods=["POST"], parameters=ID_IN_PATH)
@routes.response(200, JobSchema, description="The job, which has now ended.")
@routes.refuses(404, 429, 503)
def cancel_job(id: str) -> Response:
    """Stop a job and keep its best plan so far

    A job that has already ended stays as it is.
    """
    return json_reply(encode(_cancel(own_job(id)).to_json()))


@routes.route("/jobs/<id>", methods=["DELETE"], parameters=ID_IN_PATH)
@routes.response(204, description="The job is gone.")
@routes.refuses(404, 429, 503)
def delete_job(id: str) -> Response:
    """Cancel a job and remove it

    Its event stays until it expires.
    """
    service().store.jobs.remove(_cancel(own_job(id)).id)
    service().replies.forget(id)
    reply = Response(status=204)
    del reply.headers["Content-Type"]
    return reply


def _stored(job: Job, part: Part, size: int, format: str) -> Response:
    jobs = service().store.jobs
    if format == "json" and size <= results.LARGE_BYTES:
        return json_reply(jobs.read(job.id, part))
    if format == "json":
        length = {"Content-Length": str(size)}
        return Response(jobs.pieces(job.id, part, size), headers=length, content_type=JSON)
    if size > results.LARGE_BYTES:
        go_aside(keep_as=f"{job.id}-{part}")
    with service().capacity.heavy():
        if part == "problem":
            sheets = problem_sheets(jobs.problem(job.id))
            return workbook_reply(sheets, f"problem-{job.id}")
        return _workbook(job, lambda: json.loads(jobs.read(job.id, part)))


def _interim_workbook(job: Job, body: bytes) -> Response:
    if len(body) > results.LARGE_BYTES:
        go_aside()
    return _workbook(job, lambda: json.loads(body))


def _workbook(job: Job, read: Callable[[], Any]) -> Response:
    """It takes a way to read the result, so that the data is freed before the file is written."""
    if job.kind in WITH_A_PLAN:
        if results.problem_size(job) > results.LARGE_BYTES:
            go_aside()
        sheets = result_sheets(load_result(read()), service().store.jobs.problem(job.id))
    else:
        sheets = list(study_sheets(job.kind, read()))
    return workbook_reply(sheets, f"{job.kind}-{job.id}")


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
