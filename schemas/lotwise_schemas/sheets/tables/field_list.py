"""A sheet of single values: a row for each field, or a column for each."""

from collections.abc import Sequence

from lotwise.checks.inputs.wording import quote
from lotwise_schemas.sheets.cells.grid import Grid, Row, Spot, Tab
from lotwise_schemas.sheets.cells.names import is_note, name_key, nearly
from lotwise_schemas.sheets.cells.sheet import Column
from lotwise_schemas.sheets.cells.values import cell_text
from lotwise_schemas.sheets.tables.reading import Reading
from lotwise_schemas.sheets.tables.table import KEEP_AS_NOTE, Record, Table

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
    header = next(filter(None, (_header(row, grid) for row in rows)), None)
    if header is None and _run_across(found, rows):
        _read_across(reading, tab, fields, into)
        return
    above, names, values = header or _without_header(found, rows)
    for row in rows:
        name = cell_text(row.at(names), grid)
        spot = Spot(grid.name, row.number, values)
        if row.number <= above or is_note(name):
            continue
        if field := known.get(name_key(name)):
            _read_field(reading, grid, row, spot, field, into)
        elif row.at(values) is not None:
            _judge(reading, name, spot._replace(column=names), fields)


def _header(row: Row, grid: Grid) -> tuple[int, int, int] | None:
    """If this row is the header: its number, the column of names, and the column of values."""
    at = {name_key(cell_text(cell, grid)): position for position, cell in enumerate(row.cells)}
    names = [at[header] for header in _HEADERS if header in at]
    return (row.number, names[0], at["value"]) if names and "value" in at else None


def _without_header(found: list[tuple[Row, int]], rows: list[Row]) -> tuple[int, int, int]:
    """As `_header`, where the values are in the first column after the names that is not empty."""
    names = min((position for _, position in found), default=0)
    filled = (n for row in rows for n, cell in enumerate(row.cells) if cell is not None)
    return 0, names, min((position for position in filled if position > names), default=names + 1)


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
    common = [field.name for field in fields if field.common_words]
    if meant := nearly(name, [field.name for field in fields], common):
        detail = f"{quote(name)} is not a known field. Did you mean {quote(meant)}? {KEEP_AS_NOTE}"
        reading.refuse(spot.fault("unknown_field", "", detail))
    else:
        reading.warn("skipped_column", f"{spot}: {quote(name)} is not known, and is skipped.")
