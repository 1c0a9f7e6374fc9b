"""A sheet of single values: a row for each field, or a column for each."""

from collections.abc import Sequence
from dataclasses import replace

from lotwise.checks.inputs.wording import quote
from lotwise_schemas.sheets.cells.grid import Grid, Row, Spot, Tab
from lotwise_schemas.sheets.cells.numbers import figure_in
from lotwise_schemas.sheets.cells.sheet import Column
from lotwise_schemas.sheets.cells.values import cell_text
from lotwise_schemas.sheets.tables.judging import MAX_JUDGED, did_you_mean
from lotwise_schemas.sheets.tables.matching import Ground, Match, Matcher
from lotwise_schemas.sheets.tables.reading import Reading
from lotwise_schemas.sheets.tables.table import Record, Table
from lotwise_schemas.sheets.words.names import name_key, nearly

_MOST_ROWS = 200
_UNITS = {"time_unit", "currency"}
_HEADERS = ("field", "setting", "key", "name", "option", "parameter")


def read_fields(reading: Reading, tab: Tab, fields: Sequence[Column], into: Record) -> None:
    matcher, by_name = Matcher(fields, reading.own_names, tab.name), {f.name: f for f in fields}
    grid = reading.grid(
        tab, lambda text: name_key(text) == "value" or bool(matcher.matches(text)), _MOST_ROWS
    )
    rows = list(grid.rows)
    found = _named_cells(grid, rows, matcher)
    header = next(filter(None, (_header(row, grid) for row in rows)), None)
    if header is None and _run_across(found, rows):
        _read_across(reading, tab, fields, into)
        return
    above, names, values = header or _without_header(found, rows)
    named = [(row, cell_text(row.at(names), grid)) for row in rows if row.number > above]
    taken = {field for _, name in named for field in matcher.matches(name)}
    # The units come first, since other fields are held against them.
    for row, name in sorted(named, key=lambda each: _UNITS.isdisjoint(matcher.matches(each[1]))):
        spot = Spot(grid.name, row.number, values)
        if match := min(matcher.matches(name).items(), key=lambda m: m[1][:2], default=None):
            field = _as_headed(reading, by_name[match[0]], match[1], name, spot)
            _read_field(reading, grid, row, spot, field, into)
            if field.name in _UNITS:
                reading.units.set(into.get("time_unit"), into.get("currency"))
        elif row.at(values) is not None and not matcher.is_ignored(name):
            has_figure = bool(figure_in(row.at(values), grid))
            maybe = _may_be(matcher, name, taken) if has_figure else ""
            _judge(reading, name, spot._replace(column=names), fields, maybe)


def _named_cells(grid: Grid, rows: list[Row], matcher: Matcher) -> list[tuple[Row, int]]:
    """A value may look like a field's name in other words, so those count only for want of any."""
    found = [
        (row, position, min(match.ground for match in matches.values()))
        for row in rows
        for position, cell in enumerate(row.cells[:MAX_JUDGED])
        if (matches := matcher.matches(cell_text(cell, grid)))
    ]
    sure = [each for each in found if each[2] < Ground.SENSE]
    return [(row, position) for row, position, _ in sure or found]


def _as_headed(reading: Reading, field: Column, match: Match, name: str, spot: Spot) -> Column:
    if match.ground is Ground.SENSE:
        reading.warn("assumed_column", f"{spot.sheet}: it reads {quote(name)} as {field.name}.")
    if match.unit is None:
        return field
    reading.check_unit(match.unit, field, spot, field.pointer)
    return replace(field, in_percent="percent" in match.unit.of)


def _may_be(matcher: Matcher, name: str, taken: set[str]) -> str:
    if field := matcher.in_another_unit(name, taken):
        return did_you_mean(name, "field", [field], in_unit=True)
    fields = matcher.may_be(name, taken)
    return did_you_mean(name, "field", fields) if fields else ""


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
    units = (table.at.get(name) for name in ("time_unit", "currency"))
    reading.units.set(*(None if n is None else next(iter(table.sample(n)), None) for n in units))
    table.finish_header()
    for row in table.rows:
        for field in table.columns:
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


def _judge(reading: Reading, name: str, spot: Spot, fields: Sequence[Column], maybe: str) -> None:
    common = [field.name for field in fields if field.common_words]
    meant = nearly(name, [field.name for field in fields], common)
    near = [field for field in fields if field.name == meant]
    if maybe or near:
        reading.refuse(spot.fault("unknown_field", "", maybe or did_you_mean(name, "field", near)))
    else:
        reading.warn("skipped_column", f"{spot}: {quote(name)} is not known, and is skipped.")
