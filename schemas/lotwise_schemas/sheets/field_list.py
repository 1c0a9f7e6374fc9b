"""A sheet of single values: a row for each field, or a column for each."""

from collections.abc import Sequence

from lotwise_schemas.sheets.grid import Grid, Row, Spot, Tab
from lotwise_schemas.sheets.names import is_note, name_key, nearly
from lotwise_schemas.sheets.reading import Reading
from lotwise_schemas.sheets.sheet import Column
from lotwise_schemas.sheets.table import KEEP_AS_NOTE, Record, Table
from lotwise_schemas.sheets.values import cell_text
from lotwise_schemas.wording import quote

_MOST_ROWS = 200
_HEADERS = ("field", "setting", "key", "name", "option", "parameter")


def read_fields(reading: Reading, tab: Tab, fields: Sequence[Column], into: Record) -> None:
    known = {name_key(name): each for each in fields for name in (each.name, *each.aliases)}
    grid = reading.grid(tab, lambda text: name_key(text) in {*known, "value"}, _MOST_ROWS)
    rows = list(grid.rows)
    found = [
        (row, position)
        for row in rows
        for position, cell in enumerate(row.cells)
        if name_key(cell_text(cell, grid)) in known
    ]
    if _run_across(found, rows):
        _read_across(reading, tab, fields, into)
        return
    column = min((position for _, position in found), default=0)
    named = [row for row in rows if row.at(column) is not None]
    start = next((n + 1 for n, row in enumerate(named) if _is_header(row, column, grid)), 0)
    for row in named[start:]:
        name = cell_text(row.cells[column], grid)
        spot = Spot(grid.name, row.number, _value_column(named, column))
        if field := known.get(name_key(name)):
            if not is_note(name):
                _read_field(reading, grid, row, spot, field, into)
        elif row.at(spot.column) is not None and not is_note(name):
            _judge(reading, name, spot._replace(column=column), fields)


def _run_across(found: list[tuple[Row, int]], rows: list[Row]) -> bool:
    """Whether the fields stand side by side, with one row of values below."""
    if len({row.number for row, _ in found}) != 1 or found[0][0] is rows[-1]:
        return False
    row, position = found[0]
    return len(found) > 1 or (row.at(position + 1) is None and rows[-1].at(position + 1) is None)


def _read_across(reading: Reading, tab: Tab, fields: Sequence[Column], into: Record) -> None:
    table = Table(reading, tab, fields, pointer="", most_rows=_MOST_ROWS)
    table.finish_header()
    for row in table.rows:
        for field in fields:
            if field.name in table.at:
                spot = table.spot(table.at[field.name], row)
                _put(reading, table.grid, row, spot, field, into)


def _is_header(row: Row, column: int, grid: Grid) -> bool:
    texts = [name_key(cell_text(cell, grid)) for cell in row.cells[column:] if cell is not None]
    return texts[0] in _HEADERS and texts[1:2] == ["value"]


def _value_column(rows: list[Row], names: int) -> int:
    """The first column after the names that is not empty."""
    filled = (n for row in rows for n, cell in enumerate(row.cells) if cell is not None)
    return min((position for position in filled if position > names), default=names + 1)


def _read_field(
    reading: Reading, grid: Grid, row: Row, spot: Spot, field: Column, into: Record
) -> None:
    beside = row.at(spot.column + 1)
    if grid.delimiter == "," and isinstance(beside, str) and beside[0].isdecimal():
        detail = f'{field.name} runs into the next cell. A value with "," must be in double quotes.'
        reading.refuse(spot.fault("invalid_csv", field.pointer, detail))
    _put(reading, grid, row, spot, field, into)


def _put(reading: Reading, grid: Grid, row: Row, spot: Spot, field: Column, into: Record) -> None:
    value = reading.value(
        row.at(spot.column), field, grid, (row.number, spot.column, field.pointer)
    )
    if value is not None and field.get(into) is not None:
        detail = f"{field.name} is given twice: here and at {reading.places.find(field.pointer)}."
        reading.refuse(spot.fault("repeated_key", field.pointer, detail))
    elif field.get(into) is None:
        reading.places.mark(field.pointer, spot)
        if value is not None:
            field.put(into, value)


def _judge(reading: Reading, name: str, spot: Spot, fields: Sequence[Column]) -> None:
    if meant := nearly(name, [field.name for field in fields], ()):
        detail = f"{quote(name)} is not a known field. Did you mean {quote(meant)}? {KEEP_AS_NOTE}"
        reading.refuse(spot.fault("unknown_field", "", detail))
    else:
        reading.warn("skipped_column", f"{spot}: {quote(name)} is not known, and is skipped.")
