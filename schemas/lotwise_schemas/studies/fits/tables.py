"""A history's table as rows for its schema."""

from collections.abc import Iterator, Mapping

from lotwise.checks.inputs.wording import listed, quote
from lotwise.studies.fits.words import word_key
from lotwise_schemas.faults import InvalidInput
from lotwise_schemas.moments import Moments
from lotwise_schemas.sheets import Column
from lotwise_schemas.sheets.cells.grid import Row as Cells
from lotwise_schemas.sheets.cells.values import cell_text
from lotwise_schemas.sheets.tables.contents import sheet_key
from lotwise_schemas.sheets.tables.reading import AT_FAULT, Reading
from lotwise_schemas.sheets.tables.table import Table
from lotwise_schemas.studies.fits import suspicions
from lotwise_schemas.studies.fits.asides import data_rows
from lotwise_schemas.studies.fits.headers import HEADERS, every_header, header_key
from lotwise_schemas.studies.fits.layout import Layout
from lotwise_schemas.studies.fits.length import check_rows
from lotwise_schemas.studies.fits.rows import Row
from lotwise_schemas.studies.fits.states import BLANK, ask_about
from lotwise_schemas.studies.limits import MAX_HISTORY_ROWS

_NUMBERS = ("time", "entry", "count")


def find_layout(reading: Reading, events: Mapping[str, str], columns: Mapping[str, str]) -> Layout:
    """The table in the book, without its totals and notes, and what its columns are."""
    layout = Layout(find_table(reading, columns), events, columns)
    table = layout.table
    table.rows = data_rows(layout)
    layout.texts.cache_clear()
    check_rows(len(table.rows))
    if not table.rows:
        raise layout.refusal(0, "empty", "The history needs at least one row.")
    suspicions.examine(layout)
    table.at = layout.at
    table.others = {n: text for n, text in layout.headers.items() if n not in layout.at.values()}
    table.columns = [Column(name, "number" if name in _NUMBERS else "id") for name in layout.at]
    table.finish_header(unread=list(table.others.values()))
    return layout


def find_table(reading: Reading, own: Mapping[str, str]) -> Table:
    """Of several sheets, the one called history, or else the one with its columns."""
    history = [tab for tab in reading.tabs if sheet_key(tab.name) == sheet_key("history")]
    sought = [Column(key) for key in every_header(own)]
    tables = [
        Table(reading, tab, sought, pointer="", most_rows=MAX_HISTORY_ROWS)
        for tab in history or reading.tabs
    ]
    merits = {table: _merit(table, own) for table in tables if not table.is_blank}
    if not merits:
        raise InvalidInput.because("empty", "The input is empty.")
    best = [table for table, merit in merits.items() if merit == max(merits.values())]
    if best[1:] and merits[best[0]]:
        names = listed((quote(table.grid.name) for table in best[:5]), "and")
        detail = f"The sheets {names} could each be the history. Call one of them history."
        raise InvalidInput.because("repeated_sheet", detail)
    return best[0]


def _merit(table: Table, own: Mapping[str, str]) -> int:
    keys = {header_key(cell_text(cell, table.grid)) for cell in table.header.cells}
    has = {name for name, known in HEADERS.items() if not keys.isdisjoint(known)}
    has |= {name for header, name in own.items() if header_key(header) in keys}
    return 2 * bool(has & {"time", "date"}) + bool(has & {"event", "censored"})


def log_rows(layout: Layout) -> list[Row]:
    at, table = layout.at, layout.table
    moments = Moments(layout.texts(at["date"]) if "date" in at else ())
    rows = []
    for position, (cells, row) in enumerate(table.records()):
        clock, day = row.pop("clock", None), row.get("date")
        if isinstance(day, str):
            try:
                row["date"] = moments.read(f"{day} {clock}" if isinstance(clock, str) else day)
            except InvalidInput as error:
                code, detail = error.faults[0].code, error.faults[0].detail
                _refuse(table, cells, row, f"/{position}/date", code, f"date {detail}")
        for name in ("machine", "date" if "date" in at else "time"):
            if name in at and name not in row:
                detail = f"{name} is required."
                _refuse(table, cells, row, f"/{position}/{name}", "missing_field", detail)
        rows.append(row)
    return suspicions.with_one_clock(layout, rows)


def lifetime_rows(layout: Layout) -> list[Row]:
    """`censored` is the reverse of `event`."""
    table = layout.table
    states = dict(_states(layout))
    rows = []
    for position, (cells, row) in enumerate(table.records()):
        row.pop("machine", None)
        said = {name: _state(table, cells, row, f"/{position}", name, states) for name in states}
        row.pop("censored", None)
        if set(said.values()) == {True, False}:
            detail = "censored means still running, so it must be the reverse of event."
            spot = table.spot(table.at["censored"], cells)
            table.reading.refuse(spot.fault("conflicting_fields", f"/{position}/censored", detail))
        if said:
            row["event"] = next((each for each in said.values() if each is not None), AT_FAULT)
        rows.append(row)
    return rows


def _states(layout: Layout) -> Iterator[tuple[str, dict[str, bool]]]:
    for name in (name for name in ("event", "censored") if name in layout.at):
        events = layout.events(name)
        if not events.words and {"event", "censored"} <= layout.at.keys():
            continue
        states = events.states(reverse=name == "censored")
        if not events.words and BLANK not in states:
            states[BLANK] = True
        suspicions.note_states(layout, name, events, states)
        yield name, states


def _state(
    table: Table,
    cells: Cells,
    row: Row,
    pointer: str,
    name: str,
    states: Mapping[str, Mapping[str, bool]],
) -> bool | None:
    if (cell := row.get(name, BLANK)) is AT_FAULT:
        return None
    word = word_key(cell)
    # Of two columns, one may be left empty.
    is_spare = not word and len(states) > 1 and any(each in row for each in states)
    if word not in states[name] and not is_spare:
        _refuse(table, cells, row, f"{pointer}/{name}", "unknown_event", ask_about(word))
    return None if is_spare else states[name].get(word)


def _refuse(table: Table, cells: Cells, row: Row, pointer: str, code: str, detail: str) -> None:
    name = pointer.rpartition("/")[2]
    row[name] = AT_FAULT
    table.reading.refuse(table.spot(table.at[name], cells).fault(code, pointer, detail))
