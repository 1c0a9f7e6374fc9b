"""One plain table, such as a machine's history, from a file in any form."""

from collections.abc import Callable, Sequence
from typing import TypeVar

from lotwise.checks.inputs.wording import listed, quote
from lotwise_schemas.faults import InvalidInput
from lotwise_schemas.notices import Loaded
from lotwise_schemas.sheets.cells.grid import Source
from lotwise_schemas.sheets.cells.sheet import Column
from lotwise_schemas.sheets.formats.book import open_book
from lotwise_schemas.sheets.tables.contents import sheet_key
from lotwise_schemas.sheets.tables.reading import AT_FAULT, Reading
from lotwise_schemas.sheets.tables.table import Record, Table

_Value = TypeVar("_Value")


def read_table(
    source: Source,
    columns: Sequence[Column],
    load: Callable[[list[Record]], _Value],
    *,
    name: str = "history",
    most_rows: int = 1_000_000,
) -> Loaded[_Value]:
    """`load(rows)`, whose faults, with pointers such as `/3/time`, are given their cells.

    Of several sheets, it reads the one called `name`, or else the one with the required columns.
    """
    required = {column.name for column in columns if column.required}

    def gather(reading: Reading) -> list[Record]:
        named = [tab for tab in reading.tabs if sheet_key(tab.name) == sheet_key(name)]
        tabs = named or reading.tabs
        tables = [Table(reading, tab, columns, pointer="", most_rows=most_rows) for tab in tabs]
        filled = [table for table in tables if not table.is_blank]
        fitting = [table for table in filled if required <= table.at.keys()] or filled[:1]
        if not fitting:
            raise InvalidInput.because("empty", "The input is empty.")
        if len(fitting) > 1:
            names = listed((quote(table.grid.name) for table in fitting[:5]), "and")
            detail = f"The sheets {names} could each be the {name}. Call one of them {name}."
            raise InvalidInput.because("repeated_sheet", detail)
        (table,) = fitting
        table.finish_header()
        records = [record for _, record in table.records()]
        return records if required <= table.at.keys() else AT_FAULT

    return Reading(open_book(source, name)).run(gather, load)
