"""What is wrong with an input, and where."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from itertools import islice
from typing import Any, Self

from lotwise.checks.inputs.limits import MAX_FAULTS, MAX_TEXT_LENGTH
from lotwise.checks.inputs.wording import encodable, show


@dataclass(frozen=True)
class Fault:
    """One thing to mend in an input.

    Attributes:
        code: A stable name for this kind of fault, such as `out_of_range`. New ones may be added.
        pointer: Its place, as a JSON Pointer such as `/products/1/demand`. Rows count from 0.
        detail: The cause in words, for whoever wrote the input.
    """

    code: str
    pointer: str
    detail: str

    @property
    def place(self) -> str:
        """Where to look, as the input's author would."""
        return self.pointer

    def under(self, key: object, label: str | None = None) -> Self:
        """The same fault as seen from one level up, where `key` leads to it."""
        detail = f"{label}: {self.detail}" if label else self.detail
        return replace(self, pointer=pointer_to(key) + self.pointer, detail=detail)


def pointer_to(*keys: object) -> str:
    """The JSON Pointer (RFC 6901) that follows these keys and positions."""
    steps = (encodable(str(key)[:MAX_TEXT_LENGTH]) for key in keys)
    return "".join("/" + step.replace("~", "~0").replace("/", "~1") for step in steps)


_AND_MORE = Fault(
    "too_many_faults", "", f"There are more faults than these {MAX_FAULTS:,}. Mend them first."
)


class Refusal(Exception):  # noqa: N818
    """The faults of a value. `valid_data` is what could be read of it, for the checks to come."""

    def __init__(self, faults: Iterable[Fault], valid_data: Any = None) -> None:
        found = tuple(islice(faults, MAX_FAULTS + 1))
        self.faults = found if len(found) <= MAX_FAULTS else (*found[:MAX_FAULTS], _AND_MORE)
        self.valid_data = valid_data
        self.args = (self.faults,)

    @classmethod
    def because(cls, code: str, detail: str) -> Self:
        """One fault, in the very value that is being read."""
        return cls([Fault(code, "", detail)])

    @classmethod
    def of_type(cls, subject: str, expected: str, value: object) -> Self:
        """One fault: the value is not the kind of thing that was expected."""
        return cls.because("wrong_type", f"{subject} must be {expected}, not {show(value)}.")
