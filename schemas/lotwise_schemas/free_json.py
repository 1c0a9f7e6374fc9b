"""Fields for JSON objects whose content is not Lotwise's to prescribe."""

import json
from collections.abc import Iterator, Mapping
from itertools import islice
from typing import Any

from lotwise_schemas.faults import Fault, InvalidInput, pointer_to
from lotwise_schemas.fields import LARGEST_FLOAT, Number, Value, read_text, wrong_type
from lotwise_schemas.limits import MAX_METADATA_BYTES, MAX_NESTING

_Path = tuple[object, ...]


class FreeObject(Value):
    def __init__(self, description: str, **kwargs: Any) -> None:
        super().__init__(description, {"type": "object", "additionalProperties": True}, **kwargs)

    def read(self, value: Any, subject: str) -> dict[str, Any]:
        if not isinstance(value, Mapping):
            raise wrong_type(subject, "an object", value)
        return dict(value)

    def write(self, value: Any) -> dict[str, Any]:
        return dict(value)


class Metadata(FreeObject):
    """A small object of the caller's, which must survive being stored and sent back as JSON."""

    _number = Number(least=-LARGEST_FLOAT, most=LARGEST_FLOAT)

    def read(self, value: Any, subject: str) -> dict[str, Any]:
        metadata = super().read(value, subject)
        too_large = InvalidInput.because(
            "limit_exceeded", f"{subject} is past the limit of {MAX_METADATA_BYTES // 1024} KiB."
        )
        # Each value takes at least a byte, so there is no need to look further.
        values = list(islice(_walk(metadata, ()), MAX_METADATA_BYTES + 1))
        if len(values) > MAX_METADATA_BYTES:
            raise too_large
        if faults := [fault for path, each in values for fault in self._faults(path, each)]:
            raise InvalidInput(faults)
        text = json.dumps(metadata, ensure_ascii=False, separators=(",", ":"))
        if len(text.encode()) > MAX_METADATA_BYTES:
            raise too_large
        return dict(json.loads(text))

    def _faults(self, path: _Path, value: object) -> Iterator[Fault]:
        try:
            self._check(path, value)
        except InvalidInput as error:
            yield from (Fault(f.code, pointer_to(*path), f.detail) for f in error.faults)

    def _check(self, path: _Path, value: object) -> None:
        subject = "A value in metadata"
        if isinstance(value, dict | list | tuple):
            # The problem and its metadata are the first two levels.
            if len(path) + 2 > MAX_NESTING:
                detail = f"metadata is nested past the limit of {MAX_NESTING} levels."
                raise InvalidInput.because("limit_exceeded", detail)
            for key in value if isinstance(value, dict) else ():
                read_text(key, "A key in metadata", longest=None)
        elif isinstance(value, str):
            read_text(value, subject, longest=None)
        elif not isinstance(value, int | float | None):
            raise wrong_type(subject, "JSON data", value)
        elif value is not None and not isinstance(value, bool):
            self._number.read(value, subject)


def _walk(value: object, path: _Path) -> Iterator[tuple[_Path, object]]:
    yield path, value
    if isinstance(value, dict | list | tuple) and len(path) + 2 <= MAX_NESTING:
        for key, each in value.items() if isinstance(value, dict) else enumerate(value):
            yield from _walk(each, (*path, key))
