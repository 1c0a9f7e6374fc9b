"""A job's id in a request, in place of that job's problem or plan.

That is how a plan gets back in when it is larger than a request may be.
"""

import json
import re
from collections.abc import Collection
from typing import Any

from lotwise_api import results
from lotwise_api.aside import go_aside
from lotwise_api.context import service
from lotwise_api.messages import JOB_ID
from lotwise_api.refusal import ApiError
from lotwise_jobs.job import Job
from lotwise_jobs.jobs import Part, UnknownJobError
from lotwise_schemas import Fault

WITH_A_PLAN = ("plan", "evaluation")


def with_jobs_read(body: dict[str, Any], fields: Collection[str]) -> dict[str, Any]:
    """The body with each id among `fields` replaced: `problem` by a problem, others by a plan.

    Where `fields` are a problem and a plan, one id stands for both.
    """
    ids = {name: body[name] for name in fields if _is_job_id(body.get(name))}
    if ids and {"problem", "plan"} <= set(fields):
        [one, *_] = ids.values()
        ids |= {name: one for name in ("problem", "plan") if body.get(name) is None}
    found = {name: _find(name, job_id) for name, job_id in ids.items()}
    if sum(size for _, size in found.values()) > results.LARGE_BYTES:
        go_aside()
    read = service().store.jobs.read
    return body | {name: json.loads(read(ids[name], part)) for name, (part, _) in found.items()}


def _is_job_id(value: object) -> bool:
    return isinstance(value, str) and re.fullmatch(JOB_ID, value) is not None


def _find(name: str, job_id: str) -> tuple[Part, int]:
    """The part of the job that this field takes, and its size."""
    try:
        job = results.own_job(job_id)
        if name == "problem":
            return "problem", results.problem_size(job)
        return "result", _plan_size(job)
    except UnknownJobError:
        refusal = ApiError(404, "unknown_job", "There is no such job.")
    except ApiError as error:
        refusal = error
    fault = Fault(refusal.code, f"/{name}", refusal.detail)
    raise ApiError(refusal.status, refusal.code, f"{name}: {refusal.detail}", [fault])


def _plan_size(job: Job) -> int:
    if job.kind not in WITH_A_PLAN:
        raise ApiError(409, "no_plan", f"The job is of the kind {job.kind}, and not a plan.")
    size = results.final_size(job)
    if job.progress["profit"] is None:
        raise ApiError(409, "no_plan", f"The job has no plan: its result is {job.result_status}.")
    return size
