"""A sheet or CSV file as cells, before anything is made of them."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from lotwise import Notice
from lotwise_schemas.faults import SheetFault

Source = bytes | Mapping[str, bytes]
"""A file's bytes, or a folder's files by name."""


@dataclass(frozen=True)
class Shown:
    """A cell that a workbook shows as other than it stores: a date, a time, or 7 as 007."""

    text: str
    number: float | None = None


@dataclass(frozen=True)
class Unusable:
    """A cell that has no value, such as `#REF!`. That is a fault only if the cell is needed."""

    code: str
    cause: str


class Percent(float):
    """A number that a workbook shows as a percentage: 0.25 where it shows 25%."""


Cell = str | float | bool | Shown | Unusable | None


class Row(NamedTuple):
    number: int
    cells: list[Cell]

    def at(self, column: int) -> Cell:
        return self.cells[column] if column < len(self.cells) else None


@dataclass(frozen=True)
class Grid:
    name: str
    rows: Iterable[Row]
    delimiter: str | None = None
    """Of a CSV file, where it is empty for a single column. A workbook has none."""
    notices: Sequence[Notice] = ()
    """What was assumed in reading it. Complete once all of its rows are read."""

    @property
    def is_csv(self) -> bool:
        return self.delimiter is not None


IsHeader = Callable[[str], bool]


@dataclass(frozen=True, eq=False)
class Tab:
    """A sheet that is read only if it is wanted. The headers expected tell a CSV's delimiter."""

    name: str
    open: Callable[[IsHeader], Grid]
    hidden: bool = False


class Spot(NamedTuple):
    """Where a cell is. Rows count from 1, as shown, and columns from 0."""

    sheet: str
    row: int
    column: int

    @property
    def cell(self) -> str:
        letters, rest = "", self.column + 1
        while rest:
            rest, letter = divmod(rest - 1, 26)
            letters = chr(ord("A") + letter) + letters
        return f"{letters}{self.row}"

    def __str__(self) -> str:
        return f"{self.sheet}!{self.cell}"

    def fault(self, code: str, pointer: str, detail: str) -> SheetFault:
        return SheetFault(code, pointer, detail, self.sheet, self.cell)
