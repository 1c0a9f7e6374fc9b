"""Fields for single values: strict about types, and exact about their own JSON Schema."""

import math
import re
import sys
from collections.abc import Mapping
from decimal import Decimal
from numbers import Real
from typing import Any, get_args

from marshmallow import fields, missing

from lotwise_schemas.faults import InvalidInput
from lotwise_schemas.limits import MAX_NUMBER, MAX_TEXT_LENGTH, MIN_DIVISOR
from lotwise_schemas.wording import did_you_mean, encodable, listed, quote, show

LARGEST_FLOAT = sys.float_info.max


class Value(fields.Field[Any]):
    """A described field. Null is the same as leaving it out.

    An optional field that is `None` is left out of a dump, and a `nullable` one is
    dumped as null. `shape` is the JSON Schema of a value that is not null.

    A `sparse` field is left out at its default too. A job's idempotency digest is taken from the
    dump, so a field that a problem does not use must not show in it.
    """

    default_value: Any = None

    def __init__(
        self,
        description: str,
        shape: Mapping[str, Any],
        *,
        required: bool = False,
        nullable: bool = False,
        sparse: bool = False,
        **kwargs: Any,
    ) -> None:
        self.shape = dict(shape)
        self.sparse = sparse
        self.shows_null = required or nullable
        allow_none = nullable or not required
        metadata = {"description": description, **shape}
        # apispec adds null to a `type` by itself, but not to these.
        for keyword, null in (("oneOf", {"type": "null"}), ("enum", None)):
            if allow_none and keyword in shape:
                metadata[keyword] = [*shape[keyword], null]
        super().__init__(required=required, allow_none=allow_none, metadata=metadata, **kwargs)

    def read(self, value: Any, subject: str) -> Any:
        """The value as the engine takes it, or `InvalidInput` with details about `subject`."""
        raise NotImplementedError

    def write(self, value: Any) -> Any:
        """JSON data for a value that is not `None`."""
        return value

    def _deserialize(self, value: Any, attr: str | None, data: Any, **kwargs: Any) -> Any:
        return self.read(value, attr or "The value")

    def _serialize(self, value: Any, attr: str | None, obj: Any, **kwargs: Any) -> Any:
        if value is None:
            return None if self.shows_null else missing
        return missing if self.sparse and self.is_default(value) else self.write(value)

    def is_default(self, value: Any) -> bool:
        return len(value) == 0 if self.default_value == () else bool(value == self.default_value)


def wrong_type(subject: str, expected: str, value: object) -> InvalidInput:
    return InvalidInput.because("wrong_type", f"{subject} must be {expected}, not {show(value)}.")


def not_finite(subject: str, value: float) -> InvalidInput:
    cause = "NaN, which is not a number" if math.isnan(value) else "infinite, or far too large"
    return InvalidInput.because("not_finite", f"{subject} is {cause}.")


def _is_number(value: object) -> bool:
    # The first test alone settles nearly every value, and is ten times quicker than the second.
    return type(value) in (int, float) or (
        isinstance(value, Real | Decimal) and not isinstance(value, bool)
    )


def _as_float(value: Any, subject: str, expected: str) -> float:
    if not _is_number(value):
        if isinstance(value, str) and re.fullmatch(r"-?\d+(\.\d+)?", value):
            expected += ", without quotes"
        raise wrong_type(subject, expected, value)
    try:
        number = float(value)
    except OverflowError:
        number = math.inf
    if not math.isfinite(number):
        raise not_finite(subject, number)
    return number


class Number(Value):
    """A finite number from `least` to `most`. With `positive`, 0 is refused."""

    def __init__(
        self,
        description: str = "",
        *,
        least: float = 0,
        most: float = MAX_NUMBER,
        positive: bool = False,
        **kwargs: Any,
    ) -> None:
        self.least, self.most, self.positive = least, most, positive
        lower = "exclusiveMinimum" if positive and least == 0 else "minimum"
        bounds = {k: v for k, v in {lower: least, "maximum": most}.items() if abs(v) < 1e308}
        super().__init__(description, {"type": "number", **bounds}, **kwargs)

    def read(self, value: Any, subject: str) -> float:
        number = _as_float(value, subject, "a number")
        if self.allows(number):
            return number
        raise self.refusal(number, subject)

    def write(self, value: Any) -> float:
        return float(value)

    def allows(self, number: float) -> bool:
        return self.least <= number <= self.most and not (self.positive and number == 0)

    def refusal(self, number: float, subject: str) -> InvalidInput:
        if self.positive and number <= 0:
            code, rule = "out_of_range", "must be above 0"
        elif number < 0 <= self.least:
            code, rule = "out_of_range", "must not be negative"
        elif number > self.most:
            code, rule = "limit_exceeded", f"is past the limit of {self.most:,g}"
        else:
            code, rule = "limit_exceeded", f"is below the limit of {self.least:,g}"
        return InvalidInput.because(code, f"{subject} {rule}: it is {show(number)}.")


class Divisor(Number):
    """A number above 0, and far enough from it to divide by."""

    def __init__(self, description: str, **kwargs: Any) -> None:
        super().__init__(description, least=MIN_DIVISOR, positive=True, **kwargs)


class Share(Number):
    """A number from 0 to 1, which people often give as a percentage."""

    def __init__(self, description: str, **kwargs: Any) -> None:
        super().__init__(description, most=1, **kwargs)

    def refusal(self, number: float, subject: str) -> InvalidInput:
        if number <= 1:
            return super().refusal(number, subject)
        hint = f" For {number:g}%, write {number / 100:g}." if number <= 100 else ""
        detail = f"{subject} is a share and must be at most 1: it is {show(number)}.{hint}"
        return InvalidInput.because("out_of_range", detail)


class Whole(Value):
    """A whole number from 0 to `most`. As in JSON Schema, 3.0 is one."""

    def __init__(self, description: str = "", *, most: int, **kwargs: Any) -> None:
        self.most = most
        super().__init__(description, {"type": "integer", "minimum": 0, "maximum": most}, **kwargs)

    def read(self, value: Any, subject: str) -> int:
        if not _as_float(value, subject, "a whole number").is_integer():
            raise wrong_type(subject, "a whole number", value)
        if value < 0:
            detail = f"{subject} must not be negative: it is {show(value)}."
            raise InvalidInput.because("out_of_range", detail)
        if int(value) > self.most:
            detail = f"{subject} is past the limit of {self.most:,}: it is {show(value)}."
            raise InvalidInput.because("limit_exceeded", detail)
        return int(value)

    def write(self, value: Any) -> int:
        return int(value)


class Flag(Value):
    def __init__(self, description: str, **kwargs: Any) -> None:
        super().__init__(description, {"type": "boolean"}, **kwargs)

    def read(self, value: Any, subject: str) -> bool:
        if not isinstance(value, bool):
            raise wrong_type(subject, "true or false", value)
        return value

    def write(self, value: Any) -> bool:
        return bool(value)


def read_text(value: Any, subject: str, longest: int | None = MAX_TEXT_LENGTH) -> str:
    if not isinstance(value, str):
        raise wrong_type(subject, "text", value)
    if longest and len(value) > longest:
        detail = f"{subject} has {len(value):,} characters; the limit is {longest:,}."
        raise InvalidInput.because("limit_exceeded", detail)
    if not value.isascii() and encodable(value) != value:
        detail = f"{subject} has half of a Unicode character (a lone surrogate): {quote(value)}."
        raise InvalidInput.because("invalid_text", detail)
    return value


class Text(Value):
    def __init__(
        self, description: str = "", *, longest: int | None = MAX_TEXT_LENGTH, **kwargs: Any
    ) -> None:
        self.longest = longest
        limit = {"maxLength": longest} if longest else {}
        super().__init__(description, {"type": "string", **limit}, **kwargs)

    def read(self, value: Any, subject: str) -> str:
        return read_text(value, subject, self.longest)


class Id(Value):
    """Text that is not empty, or a whole number, which is read as its text."""

    def __init__(self, description: str = "", *, required: bool = True) -> None:
        text = {"type": "string", "minLength": 1, "maxLength": MAX_TEXT_LENGTH}
        super().__init__(description, {"oneOf": [text, {"type": "integer"}]}, required=required)

    def read(self, value: Any, subject: str) -> str:
        if not isinstance(value, str):
            if not _as_float(value, subject, "text or a whole number").is_integer():
                raise wrong_type(subject, "text or a whole number", value)
            return str(int(value))
        if not value:
            raise InvalidInput.because("empty", f"{subject} must not be empty.")
        return read_text(value, subject)


class Choice(Value):
    """One of the words of a `Literal` type."""

    def __init__(self, description: str, words: Any, **kwargs: Any) -> None:
        self.words: tuple[str, ...] = get_args(words)
        super().__init__(description, {"type": "string", "enum": list(self.words)}, **kwargs)

    def read(self, value: Any, subject: str) -> str:
        if isinstance(value, str) and value in self.words:
            return value
        expected = listed(map(quote, self.words), "or")
        if not isinstance(value, str):
            raise wrong_type(subject, expected, value)
        hint = did_you_mean(value, self.words)
        detail = f"{subject} must be {expected}, not {quote(value)}.{hint}"
        raise InvalidInput.because("unknown_choice", detail)
