"""Rules for single values: strict about types, and about ranges."""

import math
import re
import sys
from decimal import Decimal
from numbers import Real
from typing import Any, Protocol, get_args

from lotwise.checks.inputs.faults import Refusal
from lotwise.checks.inputs.limits import MAX_NUMBER, MAX_TEXT_LENGTH, MIN_DIVISOR
from lotwise.checks.inputs.wording import did_you_mean, encodable, listed, quote, show

LARGEST_FLOAT = sys.float_info.max
# What a spreadsheet's subtraction leaves where 0 is meant.
_DUST = 1e-9


class Rule(Protocol):
    def read(self, value: Any, subject: str) -> Any:
        """The value as the engine takes it, or a `Refusal` with details about `subject`."""


def why_not_finite(subject: str, value: float) -> str:
    cause = "NaN, which is not a number" if math.isnan(value) else "infinite, or far too large"
    return f"{subject} is {cause}."


def _is_number(value: object) -> bool:
    # The first test alone settles nearly every value, and is ten times quicker than the second.
    return type(value) in (int, float) or (
        isinstance(value, Real | Decimal) and not isinstance(value, bool)
    )


def _as_float(value: Any, subject: str, expected: str) -> float:
    if not _is_number(value):
        if isinstance(value, str) and re.fullmatch(r"-?\d+(\.\d+)?", value):
            expected += ", without quotes"
        raise Refusal.of_type(subject, expected, value)
    try:
        number = float(value)
    except OverflowError:
        number = math.inf
    if not math.isfinite(number):
        raise Refusal.because("not_finite", why_not_finite(subject, number))
    return number


class Number:
    """A finite number from `least` to `most`. With `positive`, 0 is refused.

    `if_negative` says what to write in place of a number below 0, whose size is its `{}`.
    """

    def __init__(
        self,
        *,
        least: float = 0,
        most: float = MAX_NUMBER,
        positive: bool = False,
        if_negative: str = "",
    ) -> None:
        self.least, self.most, self.positive, self.if_negative = least, most, positive, if_negative

    def read(self, value: Any, subject: str) -> float:
        number = _as_float(value, subject, "a number")
        if self.least <= number <= self.most and not (self.positive and number == 0):
            return number
        if self.least == 0 and not self.positive and -_DUST < number < 0:
            return 0.0
        if self.most == 1 and 1 < number < 1 + _DUST:
            return 1.0
        raise self.refusal(number, subject)

    def refusal(self, number: float, subject: str) -> Refusal:
        if self.positive and number <= 0:
            code, rule = "out_of_range", "must be above 0"
        elif number < 0 <= self.least:
            code, rule = "out_of_range", "must not be negative"
        elif number > self.most:
            code, rule = "limit_exceeded", f"is past the limit of {self.most:,g}"
        else:
            code, rule = "limit_exceeded", f"is below the limit of {self.least:,g}"
        advice = f" {self.if_negative.format(show(-number))}".rstrip() if number < 0 else ""
        return Refusal.because(code, f"{subject} {rule}: it is {show(number)}.{advice}")


class Divisor(Number):
    """A number above 0, and far enough from it to divide by."""

    def __init__(self) -> None:
        super().__init__(least=MIN_DIVISOR, positive=True)


class Share(Number):
    """A number from 0 to 1, which people often give as a percentage."""

    def __init__(self, *, positive: bool = False) -> None:
        super().__init__(most=1, positive=positive)

    def refusal(self, number: float, subject: str) -> Refusal:
        if number <= 1:
            return super().refusal(number, subject)
        hint = f" For {number:g}%, write {number / 100:g}." if number <= 100 else ""
        detail = f"{subject} is a share and must be at most 1: it is {show(number)}.{hint}"
        return Refusal.because("out_of_range", detail)


class Whole:
    """A whole number from 0 to `most`. As in JSON Schema, 3.0 is one."""

    def __init__(self, *, most: int) -> None:
        self.most = most

    def read(self, value: Any, subject: str) -> int:
        if not _as_float(value, subject, "a whole number").is_integer():
            raise Refusal.of_type(subject, "a whole number", value)
        if value < 0:
            detail = f"{subject} must not be negative: it is {show(value)}."
            raise Refusal.because("out_of_range", detail)
        if int(value) > self.most:
            detail = f"{subject} is past the limit of {self.most:,}: it is {show(value)}."
            raise Refusal.because("limit_exceeded", detail)
        return int(value)


class Flag:
    def read(self, value: Any, subject: str) -> bool:
        if not isinstance(value, bool):
            raise Refusal.of_type(subject, "true or false", value)
        return value


class Text:
    def __init__(self, *, longest: int | None = MAX_TEXT_LENGTH) -> None:
        self.longest = longest

    def read(self, value: Any, subject: str) -> str:
        if not isinstance(value, str):
            raise Refusal.of_type(subject, "text", value)
        if self.longest and len(value) > self.longest:
            detail = f"{subject} has {len(value):,} characters; the limit is {self.longest:,}."
            raise Refusal.because("limit_exceeded", detail)
        if not value.isascii() and encodable(value) != value:
            half = "half of a Unicode character (a lone surrogate)"
            raise Refusal.because("invalid_text", f"{subject} has {half}: {quote(value)}.")
        return value


class Id:
    """Text that is not empty, or a whole number."""

    _text = Text()

    def read(self, value: Any, subject: str) -> str | int:
        if not isinstance(value, str):
            if not _as_float(value, subject, "text or a whole number").is_integer():
                raise Refusal.of_type(subject, "text or a whole number", value)
            return int(value)
        if not value:
            raise Refusal.because("empty", f"{subject} must not be empty.")
        return self._text.read(value, subject)


class Choice:
    """One of the words of a `Literal` type."""

    def __init__(self, words: Any) -> None:
        self.words: tuple[str, ...] = get_args(words)

    def read(self, value: Any, subject: str) -> str:
        if isinstance(value, str) and value in self.words:
            return value
        expected = listed(map(quote, self.words), "or")
        if not isinstance(value, str):
            raise Refusal.of_type(subject, expected, value)
        hint = did_you_mean(value, self.words)
        detail = f"{subject} must be {expected}, not {quote(value)}.{hint}"
        raise Refusal.because("unknown_choice", detail)


class Version:
    def read(self, value: Any, subject: str) -> int:
        if type(value) not in (int, float) or value != 1:
            detail = f"This Lotwise reads version 1 of the format, not {show(value)}."
            raise Refusal.because("unsupported_version", detail)
        return 1
