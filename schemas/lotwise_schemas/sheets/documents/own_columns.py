"""A user's list of what their own headers mean: in a file, in a request, or in the book itself."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from functools import cache
from typing import Any

from lotwise.checks.inputs.wording import did_you_mean, quote
from lotwise_schemas.faults import Fault, InvalidInput, pointer_to
from lotwise_schemas.json_text import read_json
from lotwise_schemas.notices import Loaded
from lotwise_schemas.sheets.cells.grid import Source, Tab
from lotwise_schemas.sheets.cells.sheet import Column
from lotwise_schemas.sheets.documents import problem_layout, result_layout
from lotwise_schemas.sheets.formats.book import is_json, open_book
from lotwise_schemas.sheets.tables.contents import sheet_key
from lotwise_schemas.sheets.tables.own_names import IGNORE, stating
from lotwise_schemas.sheets.tables.reading import Reading
from lotwise_schemas.sheets.tables.table import Table
from lotwise_schemas.sheets.words.names import name_key

SHEET = "columns"
_MOST = 1_000
_COLUMNS = (
    Column("header", "text", required=True),
    Column("name", "text", required=True, aliases=("means", "meaning", "field")),
    Column("sheet", "text"),
)
# Of order lines and of actuals.
_OTHERS = ("date", "open_quantity", "delivered", "status", "uom", "stock", "backlog", "age")


@cache
def _names() -> dict[str, str]:
    tables = (problem_layout.SETTINGS, *problem_layout.TABLES.values())
    names = (
        *(column.name for columns in tables for column in columns),
        *(*problem_layout.PROBLEM_SHEETS, *result_layout.RESULT_SHEETS, *_OTHERS, IGNORE),
    )
    return {name_key(name): name for name in names}


def _known(header: str, name: object) -> str:
    if isinstance(name, str) and name_key(name) in _names():
        return _names()[name_key(name)]
    hint = did_you_mean(str(name), _names().values()) or f" Give a field, a sheet or {IGNORE}."
    detail = f"{quote(header)} cannot stand for {quote(str(name))}, which is not known.{hint}"
    raise InvalidInput([Fault("unknown_field", pointer_to(header), detail)])


def load_columns(data: object) -> dict[str, str]:
    """From JSON data, such as `{"Menge": "quantity"}`. Raises `InvalidInput`."""
    if not isinstance(data, Mapping) or len(data) > _MOST:
        detail = f'It must be an object such as {{"Menge": "quantity"}}, of {_MOST:,} at the most.'
        raise InvalidInput.because("wrong_type", detail)
    return {str(header): _known(str(header), name) for header, name in data.items()}


@contextmanager
def own_columns(columns: Mapping[str, str]) -> Iterator[None]:
    """Within this, readers of sheets take each of these headers for the field that it maps to.

    A header may also be a sheet's name, or `SHEET!HEADER`. `ignore` skips it in silence.
    """
    with stating(load_columns(columns)):
        yield


def read_columns(source: Source) -> Loaded[dict[str, str]]:
    """From JSON, or a table with the columns `header` and `name`. Raises `InvalidInput`."""
    if isinstance(source, bytes) and is_json(source):
        return Loaded(read_json(source, load_columns))
    reading = Reading(open_book(source, SHEET))
    tab = _tab_of(reading) or next(iter(reading.tabs), None)
    if tab is None:
        raise InvalidInput.because("missing_sheet", f"There is no sheet called {SHEET}.")
    return reading.run(lambda _: _gather(reading, _table(reading, tab)), dict)


def take_own_columns(reading: Reading) -> None:
    """If the book has such a sheet, it holds for the book's other sheets."""
    if (tab := _tab_of(reading)) and (table := _table(reading, tab)).at.keys() >= {"header"}:
        reading.own_names.add(_gather(reading, table))
        reading.used.add(tab)


def _tab_of(reading: Reading) -> Tab | None:
    tabs = (*reading.tabs, *reading.hidden)
    return next((tab for tab in tabs if sheet_key(tab.name) == sheet_key(SHEET)), None)


def _table(reading: Reading, tab: Tab) -> Table:
    return Table(reading, tab, _COLUMNS, pointer=f"/{SHEET}", most_rows=_MOST)


def _gather(reading: Reading, table: Table) -> dict[str, Any]:
    table.finish_header()
    columns: dict[str, str] = {}
    for row, record in table.records() if "name" in table.at else ():
        if not isinstance(header := record.get("header"), str):
            continue
        header = f"{record['sheet']}!{header}" if "sheet" in record else header
        spot = table.spot(table.at["name"], row)
        try:
            name = _known(header, record.get("name", ""))
        except InvalidInput as error:
            reading.refuse(spot.fault("unknown_field", table.pointer, error.faults[0].detail))
            continue
        if columns.setdefault(header, name) != name:
            detail = f"{quote(header)} is {columns[header]} already. Keep one, or give its sheet."
            reading.refuse(spot.fault("repeated_key", table.pointer, detail))
    return columns
