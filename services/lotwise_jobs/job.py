"""A job, as it is stored and as callers see it."""

import json
from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass, field, fields
from datetime import UTC, datetime
from typing import Any, Literal, Self

from lotwise import Progress

FORMAT = 1

State = Literal["queued", "running", "completed", "failed", "cancelled"]
ENDED = ("completed", "failed", "cancelled")
KINDS = ("plan", "comparison", "sweep", "evaluation", "simulation", "patterns", "fit")

_JSON_FIELDS = {
    *("name", "metadata", "progress", "error", "warnings"),
    *("created_at", "started_at", "finished_at"),
}


class NewerFormatError(Exception):
    """A later release of Lotwise stored this job."""


@dataclass(frozen=True, kw_only=True)
class Job:
    """Times are milliseconds since 1970."""

    id: str
    kind: str
    caller: str
    result_url: str
    created_at: int
    name: str | None = None
    metadata: Mapping[str, Any] | None = None
    state: State = "queued"
    result_status: str | None = None
    started_at: int | None = None
    finished_at: int | None = None
    progress: Mapping[str, Any] = field(default_factory=lambda: asdict(Progress()))
    error: Mapping[str, str] | None = None
    warnings: Sequence[Mapping[str, Any]] | None = None
    """What the reader of its workbook skipped or filled in."""

    @property
    def has_ended(self) -> bool:
        return self.state in ENDED

    @property
    def is_study(self) -> bool:
        return self.kind != "plan"

    @property
    def has_problem(self) -> bool:
        return self.kind != "fit"

    @classmethod
    def from_record(cls, record: Mapping[bytes, bytes]) -> Self:
        if int(record[b"format"]) > FORMAT:
            raise NewerFormatError
        stored = {name.decode(): value.decode() for name, value in record.items()}
        values: dict[str, Any] = {
            name: json.loads(stored[name]) if name in _JSON_FIELDS else stored[name]
            for name in stored.keys() & {each.name for each in fields(cls)}
        }
        return cls(**values)

    def to_record(self) -> dict[str, str]:
        return {"format": str(FORMAT)} | {
            name: json.dumps(value) if name in _JSON_FIELDS else value
            for name, value in vars(self).items()
            if value is not None
        }

    def to_json(self) -> dict[str, Any]:
        return {
            "id": self.id,
            "kind": self.kind,
            "name": self.name,
            "metadata": self.metadata,
            "state": self.state,
            "result_status": self.result_status,
            "created_at": _rfc3339(self.created_at),
            "started_at": _rfc3339(self.started_at),
            "finished_at": _rfc3339(self.finished_at),
            "progress": self.progress,
            "error": self.error,
            **({"warnings": self.warnings} if self.warnings else {}),
        }


def encode(data: object) -> bytes:
    """JSON as it is stored and sent."""
    return json.dumps(data, separators=(",", ":"), allow_nan=False).encode()


def _rfc3339(milliseconds: int | None) -> str | None:
    if milliseconds is None:
        return None
    moment = datetime.fromtimestamp(milliseconds / 1000, UTC)
    return moment.isoformat(timespec="milliseconds").replace("+00:00", "Z")
