"""The engine's working state as bytes: JSON and raw arrays, never pickle.

This is not a stored format. A record from another build of the engine is refused, and the work
starts again from the problem.
"""

import dataclasses
import json
import typing
import zlib
from functools import cache
from typing import Any, TypeVar

import numpy as np
import zstandard

_T = TypeVar("_T")
# Raise this when a field keeps its name but changes its meaning.
_REVISION = 1
_LENGTH = 8


class StaleRecord(Exception):  # noqa: N818
    """The bytes were not written by this build of the engine."""


def dump(record: object) -> bytes:
    arrays: list[np.ndarray] = []
    tree = _encode(record, arrays)
    layout = [[array.dtype.str, array.shape] for array in arrays]
    root: type = type(record)
    head = json.dumps([_fingerprint(root), tree, layout]).encode()
    parts = [len(head).to_bytes(_LENGTH), head, *(array.tobytes() for array in arrays)]
    # Workers wait for this at every step, and zlib takes five times as long.
    return zstandard.compress(b"".join(parts), level=1)


def load(cls: type[_T], data: bytes) -> _T:
    root: type = cls
    try:
        data = zstandard.decompress(data)
        offset = _LENGTH + int.from_bytes(data[:_LENGTH])
        fingerprint, tree, layout = json.loads(data[_LENGTH:offset])
    except (zstandard.ZstdError, ValueError, TypeError) as error:
        raise StaleRecord(f"Not a {cls.__name__} record: {error}") from error
    if fingerprint != _fingerprint(root):
        raise StaleRecord(f"This {cls.__name__} record is from another build of the engine.")
    arrays = []
    for dtype, shape in layout:
        arrays.append(np.ndarray(shape, dtype, data, offset).copy())
        offset += arrays[-1].nbytes
    return typing.cast(_T, _decode(tree, arrays, _classes(root)))


def _encode(value: Any, arrays: list[np.ndarray]) -> Any:
    if isinstance(value, np.generic):
        return value.item()
    if value is None or isinstance(value, str | int | float):
        return value
    if isinstance(value, np.ndarray):
        arrays.append(value)
        return ["array", len(arrays) - 1]
    if isinstance(value, list | tuple):
        return [type(value).__name__, *(_encode(item, arrays) for item in value)]
    items = (getattr(value, field.name) for field in dataclasses.fields(value))
    return [type(value).__name__, *(_encode(item, arrays) for item in items)]


def _decode(node: Any, arrays: list[np.ndarray], classes: dict[str, Any]) -> Any:
    if not isinstance(node, list):
        return node
    kind, items = node[0], [_decode(item, arrays, classes) for item in node[1:]]
    if kind == "array":
        return arrays[items[0]]
    if kind in ("list", "tuple"):
        return items if kind == "list" else tuple(items)
    names = (field.name for field in dataclasses.fields(classes[kind]))
    return classes[kind](**dict(zip(names, items, strict=True)))


@cache
def _classes(root: type) -> dict[str, Any]:
    """The dataclasses that a record of this type may hold. Loading builds no others."""
    found: dict[str, Any] = {}
    hints: list[Any] = [root]
    while hints:
        hint = hints.pop()
        hints.extend(typing.get_args(hint))
        if isinstance(hint, type) and dataclasses.is_dataclass(hint) and hint.__name__ not in found:
            found[hint.__name__] = hint
            hints.extend(typing.get_type_hints(hint).values())
    return found


@cache
def _fingerprint(root: type) -> int:
    shape = {name: [f.name for f in dataclasses.fields(c)] for name, c in _classes(root).items()}
    return zlib.crc32(json.dumps([_REVISION, root.__name__, shape], sort_keys=True).encode())
