"""A study's three steps: queue the parts that are ready, advance one, and conclude."""

from functools import partial
from itertools import islice
from typing import cast

from lotwise import Progress
from lotwise.data.result import StoppedBy
from lotwise.runtime.deadline import Deadline
from lotwise_workers.steps import Report, Task

# A part stores its draft about this often, so a crash loses little of it.
_TURN_SECONDS = 5
_MOST_QUEUED = 256


def prepare(task: Task) -> Report:
    return partial(task.store.studies.report_parts, task.lease, *_standing(task))


def evaluate(task: Task) -> Report:
    studies, job_id, part = task.store.studies, task.lease.job_id, int(task.lease.task)
    study = studies.study(job_id)
    drafts = studies.drafts(job_id, (part, *study.needs(part)))
    draft = study.advance(part, drafts, Deadline.after(_TURN_SECONDS, task.stop))
    return partial(studies.report_draft, task.lease, draft)


def reduce(task: Task) -> Report:
    studies, lease = task.store.studies, task.lease
    job_id, token = lease.job_id, lease.token
    progress, ready = _standing(task)
    if lease.other_tasks or (ready and not lease.closing):
        return partial(studies.report_parts, lease, progress, ready)
    ending = studies.conclude(job_id, cast(StoppedBy, lease.closing or "failure"))
    return partial(studies.finish, job_id, ending, token=token)


def _standing(task: Task) -> tuple[Progress, list[int]]:
    """How far the study is, and its next parts."""
    studies, job_id = task.store.studies, task.lease.job_id
    study, ended = studies.study(job_id), studies.ended_parts(job_id)
    progress = Progress(chunks_done=len(ended), chunks_total=study.parts)
    return progress, list(islice(study.ready(ended), _MOST_QUEUED))
