"""The errors that reading an input raises."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

from marshmallow import ValidationError

from lotwise.checks.inputs.faults import Fault, Refusal, pointer_to

__all__ = ["Fault", "InvalidInput", "SheetFault", "TooLarge", "Unreadable", "pointer_to"]


@dataclass(frozen=True)
class SheetFault(Fault):
    """A fault in a workbook or a CSV file.

    Attributes:
        sheet: The name of the sheet or file, or `None` if the whole workbook is at fault.
        cell: The cell, such as `B7`, or `None` if the whole sheet is at fault.
    """

    sheet: str | None
    cell: str | None

    @property
    def place(self) -> str:
        """The sheet and the cell, as in `products!B7`."""
        return f"{self.sheet}!{self.cell}" if self.cell else self.sheet or ""


class InvalidInput(Refusal, ValidationError):  # noqa: N818
    """Input that was read but cannot be used. Its text has a line for each fault.

    Attributes:
        faults: Everything that is wrong with it, as `Fault`s; at most 1,000.
    """

    def __init__(self, faults: Iterable[Fault], valid_data: Any = None) -> None:
        Refusal.__init__(self, faults, valid_data)
        messages = [f"{f.place}: {f.detail}" if f.place else f.detail for f in self.faults]
        ValidationError.__init__(self, messages, valid_data=valid_data)
        self.args = (self.faults,)

    def __str__(self) -> str:
        return "\n".join(self.messages)


class Unreadable(InvalidInput):
    """Input that is not JSON, a workbook or CSV at all."""


class TooLarge(InvalidInput):
    """Input of more than 32 MiB, or 256 MiB once it is unpacked. What holds a plan has 1 GiB."""
