"""The working state of unfinished jobs: what the engine's steps hand to each other."""

import functools
from collections.abc import Sequence
from dataclasses import asdict, dataclass, replace

from lotwise import Problem, Result
from lotwise.data.result import StoppedBy
from lotwise.driver import pipeline
from lotwise.driver.pipeline import Brief, Chunk, Outcome, Prepared, Search
from lotwise.reporting.conclusion import no_plan
from lotwise.runtime import records
from lotwise_jobs.database import Database, job_key
from lotwise_jobs.job import encode
from lotwise_jobs.scheduler import Lease

_LARGE_BYTES = 4 * 2**20


class NoWorkError(Exception):
    """The job has no such working state: it is not prepared yet, or has ended or restarted."""


@dataclass(frozen=True)
class Inbox:
    """What has come of a job's chunks since its reducer last ran."""

    outcomes: list[Outcome]
    given_up: list[int]


class Work:
    def __init__(self, database: Database) -> None:
        self._database = database
        self._redis = database.redis
        self._cached_prepared = functools.lru_cache(maxsize=4)(self._load_prepared)

    def prepared(self, lease: Lease) -> Prepared:
        """Loaded once for all the job's tasks that this process runs."""
        return self._cached_prepared(lease.job_id, lease.preparation)

    def search(self, job_id: str) -> Search:
        return records.load(Search, *self._read(job_id, "search"))

    def chunk(self, lease: Lease) -> tuple[Chunk, Brief]:
        chunk, brief = self._read(lease.job_id, f"chunk:{lease.task}", "brief")
        return records.load(Chunk, chunk), records.load(Brief, brief)

    def inbox(self, job_id: str) -> Inbox:
        stored = self._redis.hgetall(job_key(job_id, "inbox"))
        arrived = sorted((int(chunk_id), data) for chunk_id, data in stored.items())
        return Inbox(
            outcomes=[records.load(Outcome, data) for _, data in arrived if data],
            given_up=[chunk_id for chunk_id, data in arrived if not data],
        )

    def report_prepared(self, lease: Lease, prepared: Prepared, search: Search) -> None:
        progress = encode(asdict(search.progress))
        self._report(
            "report_prepared", lease, records.dump(prepared), records.dump(search), progress
        )

    def report_outcome(self, lease: Lease, outcome: Outcome) -> None:
        self._report("report_outcome", lease, lease.task, lease.process, records.dump(outcome))

    def report_search(
        self, lease: Lease, search: Search, taken_in: Inbox, chunks: Sequence[Chunk]
    ) -> None:
        chunk_ids = [outcome.chunk_id for outcome in taken_in.outcomes] + taken_in.given_up
        self._report(
            "report_search",
            lease,
            records.dump(search),
            records.dump(search.brief),
            encode(asdict(search.progress)),
            str(lease.processes),
            encode(list(map(str, chunk_ids))),
            *(part for chunk in chunks for part in (str(chunk.id), records.dump(chunk))),
        )

    def restart(self, lease: Lease) -> None:
        self._report("restart", lease, lease.task)

    def conclude(
        self,
        job_id: str,
        problem: Problem,
        prepared: Prepared,
        search: Search,
        stopped_by: StoppedBy | None,
    ) -> Result:
        """The audited result of a search, with the time and the workers that it has had."""
        seconds = int(self._redis.hget(job_key(job_id), "used") or 0) / 1000
        workers = self._redis.scard(job_key(job_id, "workers"))
        result = pipeline.conclude(
            problem, prepared, search, stopped_by=stopped_by, seconds=seconds
        )
        return replace(result, stats={**result.stats, "workers": workers})

    def best_so_far(self, job_id: str, problem: Problem, stopped_by: StoppedBy | None) -> Result:
        """The result as the reducer last left it, for those who hold no lease."""
        try:
            prepared, search = self._read(job_id, "prepared", "search")
            state = records.load(Prepared, prepared), records.load(Search, search)
        except (NoWorkError, records.StaleRecord):
            return no_plan(problem, stopped_by)
        return self.conclude(job_id, problem, *state, stopped_by)

    def _load_prepared(self, job_id: str, _preparation: str | None) -> Prepared:
        [stored] = self._read(job_id, "prepared")
        if len(stored) > _LARGE_BYTES:  # A process has room for only one of these.
            self._cached_prepared.cache_clear()
        return records.load(Prepared, stored)

    def _read(self, job_id: str, *names: str) -> list[bytes]:
        values: list[bytes] = self._redis.hmget(job_key(job_id, "work"), names)
        if not all(values):
            raise NoWorkError(job_id)
        return values

    def _report(self, script: str, lease: Lease, *arguments: bytes | str) -> None:
        self._database.run(script, lease.job_id, lease.token, *arguments)
