"""Studies as jobs: each part is a chunk, whose newest draft stays in the store until the end."""

import functools
import json
from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from dataclasses import asdict, dataclass
from typing import Any

from lotwise import Progress, Result
from lotwise.data.result import StoppedBy
from lotwise.runtime import records
from lotwise.studies.compare import Comparison
from lotwise.studies.study import AnyStudy, Draft
from lotwise_jobs.database import Database, job_key
from lotwise_jobs.job import Job, encode
from lotwise_jobs.jobs import Jobs
from lotwise_jobs.scheduler import Lease
from lotwise_schemas.studies.kinds import dump_answer, dump_arguments, load_study

_DRAFT = "draft:"


@dataclass(frozen=True)
class Ending:
    """A study as far as it has come."""

    result: dict[str, Any] | None
    result_status: str | None
    progress: Progress
    is_cancelled: bool


class Studies:
    def __init__(self, database: Database, jobs: Jobs) -> None:
        self._database = database
        self._redis = database.redis
        self._jobs = jobs
        # Loaded once for all the job's tasks that this process runs.
        self.study = functools.lru_cache(maxsize=2)(self._load)

    def submit(self, caller: str, study: AnyStudy, **details: Any) -> Job:
        problem, arguments = getattr(study, "problem", None), dump_arguments(study)
        return self._jobs.submit(caller, problem, study=(study.kind, arguments), **details)

    def ended_parts(self, job_id: str) -> set[int]:
        """Those that are done, and those that were given up."""
        return set(map(int, self._redis.hkeys(job_key(job_id, "inbox"))))

    def drafts(self, job_id: str, parts: Iterable[int]) -> dict[int, Any]:
        parts, draft_type = list(parts), self.study(job_id).draft_type
        stored = self._redis.hmget(job_key(job_id, "work"), [f"{_DRAFT}{part}" for part in parts])
        return {
            part: records.load(draft_type, data)
            for part, data in zip(parts, stored, strict=True)
            if data
        }

    def report_draft(self, lease: Lease, draft: Draft | None) -> None:
        stored, done = (records.dump(draft), draft.done) if draft else (b"", False)
        self._database.run("report_draft", lease.job_id, lease.token, lease.task, stored, int(done))

    def report_parts(self, lease: Lease, progress: Progress, ready: Sequence[int]) -> None:
        self._database.run(
            "report_parts", lease.job_id, lease.token, lease.task, encode(asdict(progress)), *ready
        )

    def conclude(self, job_id: str, stopped_by: StoppedBy | None) -> Ending:
        study = self.study(job_id)
        return _ending(study, self.drafts(job_id, range(study.parts)), stopped_by)

    def so_far(self, job_id: str, stopped_by: StoppedBy | None) -> Ending:
        """The same for those who hold no lease, and so cannot start a stale job again."""
        with suppress(records.StaleRecord):
            return self.conclude(job_id, stopped_by)
        return _ending(self.study(job_id), {}, stopped_by)

    def finish(self, job_id: str, ending: Ending, *, token: str = "") -> None:
        if ending.result is None and not ending.is_cancelled:
            detail = "The parts that the answer needs failed too often, and were given up."
            self._jobs.fail(job_id, code="task_failed", detail=detail, token=token)
            return
        self._jobs.end(
            job_id,
            ending.result,
            token,
            state="cancelled" if ending.is_cancelled else "completed",
            result_status=ending.result_status,
            progress=asdict(ending.progress),
        )

    def _load(self, job_id: str) -> AnyStudy:
        job = self._jobs.get(job_id)
        request = json.loads(self._jobs.read(job_id, "arguments"))
        if job.has_problem:
            request["problem"] = self._jobs.problem(job_id)
        return load_study(job.kind, request)


def _ending(study: AnyStudy, drafts: Mapping[int, Draft], stopped_by: StoppedBy | None) -> Ending:
    answer = study.conclude(drafts, stopped_by)
    plan = answer.strategies["integrated"].result if isinstance(answer, Comparison) else answer
    figures = ("profit", "bound", "gap") if isinstance(plan, Result) else ()
    return Ending(
        result=None if answer is None else dump_answer(study.kind, answer),
        result_status=plan.status if isinstance(plan, Result) else None,
        progress=Progress(
            chunks_done=sum(draft.done for draft in drafts.values()),
            chunks_total=study.parts,
            **{name: getattr(plan, name) for name in figures},
        ),
        is_cancelled=stopped_by == "cancel" and not study.is_complete(drafts),
    )
