"""Plain tables that never cut a cell short, and stay quick at thousands of rows.

Rich's tables squeeze columns until digits are lost; these carry spare columns over to a
further block instead.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import zip_longest

import click
from rich.cells import cell_len

from lotwise_cli.terminal import page_width, printable

_SPACING = 2

Cell = str | Sequence[str]
"""One line of text, or several."""


@dataclass(frozen=True)
class Column:
    heading: Cell
    cells: Sequence[Cell]
    numeric: bool = False

    @property
    def width(self) -> int:
        cells = (self.heading, *self.cells)
        return max(cell_len(line) for cell in cells for line in _lines(cell))


def table(keys: Sequence[Column], columns: Sequence[Column]) -> list[str]:
    """The lines of a table. Every block starts with the `keys`, which name the rows."""
    lines: list[str] = []
    for block in _blocks(columns, room_beside(keys)):
        lines += ["", *_block([*keys, *block])]
    return lines[1:]


def room_beside(columns: Sequence[Column]) -> int:
    """How much of the page's width these columns leave."""
    return page_width() - sum(column.width + _SPACING for column in columns)


def _blocks(columns: Sequence[Column], room: int) -> Iterator[list[Column]]:
    block: list[Column] = []
    used = 0
    for column in columns:
        width = column.width
        if block and used + width > room:
            yield block
            block, used = [], 0
        block.append(column)
        used += width + _SPACING
    yield block


def _block(columns: Sequence[Column]) -> Iterator[str]:
    layout = [(column.width, column.numeric) for column in columns]

    def join(texts: Sequence[str]) -> str:
        padded = (_pad(text, *how) for text, how in zip(texts, layout, strict=True))
        return (" " * _SPACING).join(padded).rstrip()

    # Headings of different heights share their last line.
    headings = zip_longest(*(_lines(column.heading)[::-1] for column in columns), fillvalue="")
    for texts in reversed(list(headings)):
        yield click.style(join(texts), bold=True)
    for row in zip(*(column.cells for column in columns), strict=True):
        yield from map(join, zip_longest(*map(_lines, row), fillvalue=""))


def _lines(cell: Cell) -> list[str]:
    return [printable(cell)] if isinstance(cell, str) else [printable(line) for line in cell]


def _pad(text: str, width: int, numeric: bool) -> str:
    space = " " * (width - cell_len(text))
    return space + text if numeric else text + space
