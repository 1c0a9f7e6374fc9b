"""Jobs from their submission to their removal."""

import hashlib
import json
import logging
import secrets
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import asdict, replace
from typing import Any, Literal

from lotwise import Notice, Problem, Progress, Result
from lotwise.runtime.deadline import search_seconds
from lotwise_jobs.database import Database, caller_key, job_key
from lotwise_jobs.events import cloud_event
from lotwise_jobs.job import Job, encode
from lotwise_jobs.metrics import Metrics
from lotwise_jobs.outbox import Webhook
from lotwise_jobs.settings import Settings
from lotwise_schemas import dump_problem, dump_result, load_problem
from lotwise_schemas.result import NoticeSchema

log = logging.getLogger(__name__)

Part = Literal["problem", "arguments", "result"]
"""What is stored of a job as JSON."""

_PAGE = 200
_PIECE_BYTES = 2**20
# Redis hangs up on a larger value, which would pass for an outage and be tried for ever.
_MOST_RESULT_BYTES = 512 * 2**20
_UNFINISHED = {"queued": "lotwise:unstarted", "running": "lotwise:running"}
# A study has no time limit of its own: each of its solves keeps to the problem's.
_ENDLESS_SECONDS = 10**10


class JobRefusedError(Exception):
    """A job was not stored: `key_reused`, `too_many_jobs`, `too_much_stored` or `store_full`."""

    def __init__(self, reason: str) -> None:
        super().__init__(reason)
        self.reason = reason


class UnknownJobError(Exception):
    """There is no such job, or no longer."""


class Jobs:
    def __init__(self, database: Database, settings: Settings, metrics: Metrics) -> None:
        self._database = database
        self._redis = database.redis
        self._settings = settings
        self._metrics = metrics

    def submit(
        self,
        caller: str,
        problem: Problem | None,
        *,
        study: tuple[str, Mapping[str, Any]] | None = None,
        warnings: Sequence[Notice] = (),
        webhook: Webhook | None = None,
        idempotency_key: str | None = None,
    ) -> Job:
        """Store a job, or find the one that this idempotency key has already made.

        `study` is the kind and the arguments of a job that is not a plan.
        """
        kind, arguments = study or ("plan", None)
        now = self._database.microseconds()
        job_id = f"{now:014x}{secrets.token_hex(9)}"  # so that ids sort by age
        job = Job(
            id=job_id,
            kind=kind,
            caller=caller,
            result_url=f"{self._settings.public_url}/v1/jobs/{job_id}/result",
            created_at=now // 1000,
            name=problem.name if problem else None,
            metadata=problem.metadata if problem else None,
            warnings=NoticeSchema(many=True).dump(warnings) or None,
        )
        data = dump_problem(problem) if problem else None
        seconds = search_seconds(problem) if problem and not study else _ENDLESS_SECONDS
        record = job.to_record() | {"time_limit": str(round(seconds * 1000))}
        if webhook is not None:
            record["webhook"] = webhook.url
        # Only what differs from the default, so that a job of any release keeps its fingerprint.
        unusual: list[object] = [arguments] if study else []
        if webhook is not None and webhook.format != "json":
            record["webhook_format"] = webhook.format
            unusual.append(webhook.format)
        if idempotency_key is not None:
            record["idempotency_key"] = _digest(idempotency_key)
            record["fingerprint"] = _digest([kind, record.get("webhook"), data, *unusual])
        quotas = self._settings.max_queued, self._settings.max_stored_mb * 2**20
        inputs = [b"" if each is None else encode(each) for each in (data, arguments)]
        outcome, stored_id = self._database.run("submit", encode(record), *inputs, *quotas)
        if outcome != b"stored":
            raise JobRefusedError(outcome.decode())
        return job if stored_id.decode() == job_id else self.get(stored_id.decode())

    def get(self, job_id: str) -> Job:
        record = self._redis.hgetall(job_key(job_id))
        if not record:
            raise UnknownJobError(job_id)
        return Job.from_record(record)

    def exists(self, job_id: str) -> bool:
        return bool(self._redis.exists(job_key(job_id)))

    def newest_first(self, caller: str, state: str | None, after: str | None) -> Iterator[Job]:
        for job_ids in self._pages_of_ids(caller, state, after):
            with self._redis.pipeline(transaction=False) as pipeline:
                for job_id in job_ids:
                    pipeline.hgetall(job_key(job_id))
                records = pipeline.execute()
            jobs = (Job.from_record(record) for record in records if record)
            yield from (job for job in jobs if state in (None, job.state))

    def _pages_of_ids(
        self, caller: str, state: str | None, after: str | None
    ) -> Iterator[list[str]]:
        """Callers poll for their unfinished jobs, which must not cost a read of every ended one."""
        own = caller_key(caller, "jobs")
        if state in _UNFINISHED:
            found = map(bytes.decode, self._redis.zinter([own, _UNFINISHED[state]]))
            ids = sorted((each for each in found if not after or each < after), reverse=True)
            yield from (ids[start : start + _PAGE] for start in range(0, len(ids), _PAGE))
            return
        while page := self._redis.zrevrangebylex(own, f"({after}" if after else "+", "-", 0, _PAGE):
            yield list(map(bytes.decode, page))
            after = page[-1].decode()

    def problem(self, job_id: str) -> Problem:
        return load_problem(json.loads(self.read(job_id, "problem")))

    def size(self, job_id: str, part: Part) -> int:
        """In bytes, and 0 if the job has no such part."""
        return int(self._redis.strlen(job_key(job_id, part)))

    def read(self, job_id: str, part: Part) -> bytes:
        size = self.size(job_id, part)
        if not size:
            raise UnknownJobError(job_id)
        return b"".join(self.pieces(job_id, part, size))

    def pieces(self, job_id: str, part: Part, size: int) -> Iterator[bytes]:
        """A part never changes. In one reply, a large one would hold Redis up and be copied."""
        for start in range(0, size, _PIECE_BYTES):
            piece = self._redis.getrange(job_key(job_id, part), start, start + _PIECE_BYTES - 1)
            if not piece:
                raise UnknownJobError(job_id)
            yield piece

    def cancel(self, job_id: str) -> bool:
        """Tell the job's workers to stop. Returns whether it has any."""
        return bool(self._database.run("cancel", job_id))

    def finish(
        self, job_id: str, result: Result, progress: Progress | None = None, *, token: str = ""
    ) -> None:
        """End a job with its result. A reducer passes its last progress and its lease's token."""
        chunks = asdict(progress) if progress else self.get(job_id).progress
        data = dump_result(result)
        data["warnings"][:0] = json.loads(self._redis.hget(job_key(job_id), "warnings") or "[]")
        self.end(
            job_id,
            data,
            token,
            state="cancelled" if result.stopped_by == "cancel" else "completed",
            result_status=result.status,
            progress=dict(chunks, profit=result.profit, bound=result.bound, gap=result.gap),
        )

    def fail(self, job_id: str, *, code: str, detail: str, token: str = "") -> None:
        self.end(job_id, None, token, state="failed", error={"code": code, "detail": detail})

    def remove(self, job_id: str) -> None:
        """Delete a job that has ended."""
        self._database.run("remove", job_id)

    def expire(self) -> None:
        """Delete the jobs that ended too long ago, with their events."""
        while self._database.run("expire", round(self._settings.retention_days * 86_400_000)):
            pass

    def end(self, job_id: str, result: dict[str, Any] | None, token: str, **changes: Any) -> None:
        """Store the job's last changes and its result, and publish its one event."""
        stored = b"" if result is None else encode(result)
        if len(stored) > _MOST_RESULT_BYTES:
            detail = (
                f"The result has {len(stored):,} bytes, and Redis holds {_MOST_RESULT_BYTES:,} at "
                "most. Shorten the ids, which every row repeats, or plan without the service."
            )
            self.fail(job_id, code="too_large", detail=detail, token=token)
            return
        job = replace(
            self.get(job_id), finished_at=self._database.microseconds() // 1000, **changes
        )
        event = cloud_event(job, result, result_bytes=len(stored))
        if self._database.run("end_job", job.id, token, encode(job.to_record()), stored, event):
            self._metrics.count_end(job)
            log.info("job ended", extra={"job_id": job.id, "state": job.state})


def _digest(data: object) -> str:
    return hashlib.sha256(json.dumps(data, sort_keys=True).encode()).hexdigest()
