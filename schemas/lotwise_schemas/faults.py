"""What is wrong with an input, and where."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from itertools import islice
from typing import Any, Self

from marshmallow import ValidationError

from lotwise_schemas.limits import MAX_FAULTS, MAX_TEXT_LENGTH
from lotwise_schemas.wording import encodable


@dataclass(frozen=True)
class Fault:
    """One thing to mend: a stable code, the JSON Pointer of its place, and the cause in words."""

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


@dataclass(frozen=True)
class SheetFault(Fault):
    """A fault in a workbook or CSV file, with its sheet and, if it has one, its cell: `B7`."""

    sheet: str | None
    cell: str | None

    @property
    def place(self) -> str:
        return f"{self.sheet}!{self.cell}" if self.cell else self.sheet or ""


def pointer_to(*keys: object) -> str:
    """The JSON Pointer (RFC 6901) that follows these keys and positions."""
    steps = (encodable(str(key)[:MAX_TEXT_LENGTH]) for key in keys)
    return "".join("/" + step.replace("~", "~0").replace("/", "~1") for step in steps)


_AND_MORE = Fault(
    "too_many_faults", "", f"There are more faults than these {MAX_FAULTS:,}. Mend them first."
)


class InvalidInput(ValidationError):  # noqa: N818
    """Input that was read but cannot be used. `faults` has everything that is wrong with it."""

    def __init__(self, faults: Iterable[Fault], valid_data: Any = None) -> None:
        found = tuple(islice(faults, MAX_FAULTS + 1))
        self.faults = found if len(found) <= MAX_FAULTS else (*found[:MAX_FAULTS], _AND_MORE)
        messages = [f"{f.place}: {f.detail}" if f.place else f.detail for f in self.faults]
        super().__init__(messages, valid_data=valid_data)
        self.args = (self.faults,)

    def __str__(self) -> str:
        return "\n".join(self.messages)

    @classmethod
    def because(cls, code: str, detail: str) -> Self:
        """One fault, in the very value that is being read."""
        return cls([Fault(code, "", detail)])


class Unreadable(InvalidInput):
    """Input that is not JSON, a workbook or CSV at all."""


class TooLarge(InvalidInput):
    """Input of more than `limits.MAX_BYTES`, or `limits.MAX_UNPACKED_BYTES` once unpacked."""
