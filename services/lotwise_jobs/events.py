"""The results topic, and each caller's view of it.

A caller's own stream holds only job ids, under the same entry ids as the topic. So a page costs the
same however many events others have, and an event is stored once.
"""

from dataclasses import dataclass
from typing import Any

from lotwise_jobs.database import Database, caller_key
from lotwise_jobs.job import Job, encode

TOPIC = "lotwise:results"
START = "0-0"
MAX_RESULT_BYTES = 256 * 1024


class EventsMissedError(Exception):
    """Events after this cursor have expired."""


@dataclass(frozen=True)
class Entry:
    cursor: str
    job_id: str
    size: int


class Events:
    def __init__(self, database: Database) -> None:
        self._redis = database.redis
        self._longest_wait = database.address.options["socket_timeout"] / 2

    def oldest_cursor(self, caller: str) -> str:
        """The cursor just before the caller's oldest event."""
        cursor = self._redis.hget(caller_key(caller), "expired_through")
        return cursor.decode() if cursor else START

    def newest_cursor(self, caller: str) -> str:
        newest = self._redis.xrevrange(caller_key(caller, "events"), count=1)
        return newest[0][0].decode() if newest else self.oldest_cursor(caller)

    def after(self, caller: str, cursor: str, *, limit: int, wait: float = 0) -> list[Entry]:
        """The entries after a cursor, oldest first. A long `wait` may end early, with none."""
        wait = min(wait, self._longest_wait)
        streams = self._redis.xread(
            {caller_key(caller, "events"): cursor}, count=limit, block=round(wait * 1000) or None
        )
        return [
            Entry(entry_id.decode(), entry[b"job"].decode(), int(entry[b"bytes"]))
            for _, entries in streams
            for entry_id, entry in entries
        ]

    def bodies(self, cursors: list[str]) -> list[bytes]:
        """The events at these cursors, less those that have left the topic."""
        with self._redis.pipeline(transaction=False) as pipeline:
            for cursor in cursors:
                pipeline.xrange(TOPIC, cursor, cursor)
            return [found[0][1][b"event"] for found in pipeline.execute() if found]

    def check_none_missed(self, caller: str, cursor: str) -> None:
        if _position(cursor) < _position(self.oldest_cursor(caller)):
            raise EventsMissedError


def cloud_event(job: Job, result: dict[str, Any] | None, *, result_bytes: int) -> bytes:
    data: dict[str, Any] = {"job": job.to_json(), "result_url": job.result_url}
    if result is not None and result_bytes <= MAX_RESULT_BYTES:
        data["result"] = result
    return encode(
        {
            "specversion": "1.0",
            "type": f"lotwise.job.{job.state}",
            "id": job.id,
            "source": "/lotwise",
            "subject": job.id,
            "time": data["job"]["finished_at"],
            "datacontenttype": "application/json",
            "caller": job.caller,
            "data": data,
        }
    )


def _position(cursor: str) -> list[int]:
    return [int(part) for part in cursor.split("-")]
