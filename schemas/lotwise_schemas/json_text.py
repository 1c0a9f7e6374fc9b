"""From the bytes of a JSON file, as people really save it, to JSON data."""

import json
import math
import re
from array import array
from collections import Counter
from collections.abc import Callable, Iterator
from itertools import accumulate, islice
from typing import Any, TypeVar

from lotwise.checks.inputs.limits import MAX_FAULTS
from lotwise.checks.inputs.values import why_not_finite
from lotwise.checks.inputs.wording import quote
from lotwise_schemas.faults import Fault, InvalidInput, Unreadable, pointer_to
from lotwise_schemas.limits import (
    MAX_BYTES,
    MAX_CONTAINERS,
    MAX_NESTING,
    MAX_PLAN_BYTES,
    check_size,
)
from lotwise_schemas.syntax import explain_encoding, explain_syntax

_Loaded = TypeVar("_Loaded")


def parse_json(data: bytes) -> object:
    """JSON data from UTF-8, UTF-16 or UTF-32, with or without a byte-order mark.

    Args:
        data: A file's bytes.

    Raises:
        TooLarge: Past 32 MiB, or 1 GiB if it holds a plan.
        Unreadable: Not JSON.
        InvalidInput: Nested too deeply, or with a repeated key, NaN or Infinity.
    """
    return read_json(data, lambda document: document)


def read_json(data: bytes, load: Callable[[object], _Loaded]) -> _Loaded:
    """`load(parse_json(data))`, with the faults of both steps raised together."""
    check_size(len(data), _limit(data), "The input is")
    text = _decode(data)
    _check_structure(text)
    document, flaws = _Parser().parse(text)
    try:
        loaded = load(document)
    except InvalidInput as error:
        # A schema says more about a NaN than the parser can.
        named = {(fault.code, fault.pointer) for fault in error.faults}
        others = [flaw for flaw in flaws if (flaw.code, flaw.pointer) not in named]
        raise InvalidInput([*others, *error.faults]) from None
    if flaws:
        raise InvalidInput(flaws)
    return loaded


def _limit(data: bytes) -> int:
    holds_a_plan = len(data) > MAX_BYTES and re.search(rb'"(lots|maintenance)"\s*:', data)
    return MAX_PLAN_BYTES if holds_a_plan else MAX_BYTES


def _decode(data: bytes) -> str:
    try:
        return data.decode(json.detect_encoding(data)).lstrip("\ufeff")
    except UnicodeDecodeError as error:
        raise Unreadable.because("invalid_encoding", explain_encoding(error)) from None


def _check_structure(text: str) -> None:
    """Measures the nesting from the brackets alone, before the parser spends memory or stack."""
    unescaped = text.encode().replace(b"\\\\", b"").replace(b'\\"', b"")
    marks = unescaped.translate(None, bytes(set(range(256)) - set(b'"[]{}')))
    # Few strings hold a bracket, so dropping the empty ones leaves the pattern little to do.
    brackets = re.sub(rb'"[^"]*"?', b"", marks.replace(b'""', b""))
    steps = brackets[: 2 * MAX_CONTAINERS + 2].translate(bytes.maketrans(b"[{]}", b"\1\1\xff\xff"))
    if max(accumulate(array("b", steps)), default=0) > MAX_NESTING:
        detail = f"The JSON is nested past the limit of {MAX_NESTING} levels."
        raise InvalidInput.because("limit_exceeded", detail)
    if steps.count(1) > MAX_CONTAINERS:
        detail = f"The JSON has more than the limit of {MAX_CONTAINERS:,} objects and lists."
        raise InvalidInput.because("limit_exceeded", detail)


class _Repeating(dict[str, Any]):
    """An object in which some keys were given more than once."""

    repeated: list[str]


class _Parser:
    """Notes what Python's parser lets through, and looks for its place only if there is any."""

    def __init__(self) -> None:
        self.flawed = False

    def parse(self, text: str) -> tuple[object, list[Fault]]:
        try:
            document = self._loads(text)
        except json.JSONDecodeError as error:
            raise Unreadable.because("invalid_json", explain_syntax(error)) from None
        return document, list(islice(_flaws(document, ()), MAX_FAULTS + 1)) if self.flawed else []

    def _loads(self, text: str) -> object:
        hooks: dict[str, Any] = {"object_pairs_hook": self._object, "parse_constant": self._special}
        try:
            return json.loads(text, **hooks)
        except json.JSONDecodeError:
            raise
        except ValueError:
            # Python refuses integers of thousands of digits, without saying where they are.
            return json.loads(text, parse_int=self._integer, **hooks)

    def _object(self, pairs: list[tuple[str, Any]]) -> dict[str, Any]:
        plain = dict(pairs)
        if len(plain) == len(pairs):
            return plain
        self.flawed = True
        marked = _Repeating(plain)
        marked.repeated = [key for key, n in Counter(key for key, _ in pairs).items() if n > 1]
        return marked

    def _special(self, word: str) -> float:
        self.flawed = True
        return float(word)

    def _integer(self, digits: str) -> float:
        return int(digits) if len(digits) < 400 else self._special(digits)


def _flaws(value: object, path: tuple[object, ...]) -> Iterator[Fault]:
    if isinstance(value, float) and not math.isfinite(value):
        yield Fault("not_finite", pointer_to(*path), why_not_finite("The value", value))
    if isinstance(value, _Repeating):
        for name in value.repeated:
            detail = f"{quote(name)} is given more than once in the same object. Keep one."
            yield Fault("repeated_key", pointer_to(*path, name), detail)
    if isinstance(value, dict | list):
        for key, each in value.items() if isinstance(value, dict) else enumerate(value):
            if isinstance(each, (dict, list)) or (type(each) is float and not math.isfinite(each)):
                yield from _flaws(each, (*path, key))
