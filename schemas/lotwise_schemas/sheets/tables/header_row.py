"""Where a table's header is, below its titles, and the rows that belong to it."""

from collections.abc import Callable, Sequence

from lotwise_schemas.sheets.cells.grid import Cell, Row
from lotwise_schemas.sheets.tables.reading import TITLE_ROWS
from lotwise_schemas.sheets.words.asides import is_nothing
from lotwise_schemas.sheets.words.units import read_unit

_FRAPPE_START = "Start entering data below this line"

Merit = Callable[[Row], tuple[int, int]]
"""How strongly a row suggests a header, and whether it has one cell or more."""


def split_at_header(rows: Sequence[Row], merit: Merit) -> tuple[Row, list[Row]]:
    if not rows:
        return Row(1, []), []
    if found := _frappe_template(rows):
        return found
    merits = [merit(row) for row in rows[:TITLE_ROWS]]
    start = merits.index(max(merits))
    # Over a single column, a title such as Weeks is as good a header as the one below it.
    if merits[start] == (2, 1) and merits[start + 1 : start + 2] == [(2, 1)]:
        start += 1
    header = rows[start]
    # A printed export repeats its header on every page.
    below = [row for row in rows[start + 1 :] if row.cells != header.cells]
    if below and _has_only_units(below[0], header):
        return _with_units(header, below[0]), below[1:]
    return header, below


def _has_only_units(row: Row, header: Row) -> bool:
    """Its first column names the rows, and so has no unit."""
    first = next(n for n, cell in enumerate(header.cells) if cell is not None)
    said = [cell for cell in row.cells if cell is not None and not is_nothing(str(cell))]
    is_unnamed = row.at(first) is None or is_nothing(str(row.at(first)))
    return is_unnamed and bool(said) and all(map(_is_unit, said))


def _is_unit(cell: Cell) -> bool:
    return isinstance(cell, str) and not cell[0].isdecimal() and read_unit(cell) is not None


def _with_units(header: Row, units: Row) -> Row:
    cells = [
        f"{cell} ({str(units.at(n)).strip('()[]')})" if cell and _is_unit(units.at(n)) else cell
        for n, cell in enumerate(header.cells)
    ]
    return Row(header.number, cells)


def _frappe_template(rows: Sequence[Row]) -> tuple[Row, list[Row]] | None:
    """ERPNext's Data Export has five rows about its columns, and `~` before a child table."""
    labelled = {row.cells[0]: n for n, row in enumerate(rows[:TITLE_ROWS])}
    if not {_FRAPPE_START, "Column Name:", "DocType:"} <= labelled.keys():
        return None
    names, tables = rows[labelled["Column Name:"]], rows[labelled["DocType:"]]
    cells: list[Cell] = [None]
    child = ""
    for position, name in enumerate(names.cells[1:], 1):
        if name == "~":
            child = f"{tables.at(position + 2)}/"
        cells.append(None if name in (None, "~") else f"{child}{name}")
    return Row(names.number, cells), list(rows[labelled[_FRAPPE_START] + 1 :])
