"""What every kind of workbook has in common: from stored values and their formats to a grid."""

import re
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from datetime import date, datetime, time
from functools import lru_cache, partial

from openpyxl.utils.datetime import MAC_EPOCH, WINDOWS_EPOCH, from_excel

from lotwise import Notice
from lotwise_schemas.faults import InvalidInput, SheetFault, Unreadable
from lotwise_schemas.sheets.cells.grid import (
    Cell,
    Grid,
    IsHeader,
    Percent,
    Row,
    Shown,
    Tab,
    Unusable,
)
from lotwise_schemas.sheets.cells.text import trim
from lotwise_schemas.sheets.formats.merged import Area, fill_merged
from lotwise_schemas.sheets.formats.openpyxl_internals import shows_date, shows_duration

LAST_COLUMN = 16_384
UNSAVED = Unusable(
    "unsaved_formula",
    "is a formula with no saved value. Open the workbook in Excel or LibreOffice, recalculate "
    "it and save it.",
)
_ERRORS = {
    0: "#NULL!", 7: "#DIV/0!", 15: "#VALUE!", 23: "#REF!", 29: "#NAME?", 36: "#NUM!", 42: "#N/A",
}  # fmt: skip
_LITERALS = re.compile(r'\[.*?\]|".*?"|[\\_*].')

RowsOf = Callable[[list[Area], list[Notice]], Iterator[Row]]
"""Gives a sheet's rows, and by their end has added its merged areas and what it assumed."""


def workbook_tab(name: str, rows_of: RowsOf, *, hidden: bool = False) -> Tab:
    return Tab(name, partial(_grid, name, rows_of), hidden)


def _grid(name: str, rows_of: RowsOf, _is_header: IsHeader) -> Grid:
    notices: list[Notice] = []

    def rows() -> Iterator[Row]:
        """Merged cells are known only at the end, and mend the rows already given."""
        filled: dict[int, Row] = {}
        areas: list[Area] = []
        with blaming_the_file(name):
            for row in rows_of(areas, notices):
                if row.cells:
                    filled[row.number] = row
                yield row
        notices.extend(fill_merged(name, filled, areas))

    return Grid(name, rows(), notices=notices)


@contextmanager
def blaming_the_file(sheet: str | None) -> Iterator[None]:
    try:
        yield
    except (InvalidInput, MemoryError):
        raise
    except Exception as error:  # No library has one exception for a damaged file.
        detail = "The workbook is damaged. Open it in Excel or LibreOffice and save it as .xlsx."
        raise Unreadable([SheetFault("invalid_workbook", "", detail, sheet, None)]) from error


def locked() -> Unreadable:
    detail = "The workbook has a password. Save a copy without one."
    return Unreadable.because("unsupported_format", detail)


def past_limit(sheet: str | None, detail: str) -> InvalidInput:
    return InvalidInput([SheetFault("limit_exceeded", "", detail, sheet, None)])


def place(cells: list[Cell], column: int, cell: Cell) -> None:
    """A row is as long as its last cell with something in it."""
    if cell is None:
        return
    if column == len(cells):
        cells.append(cell)
        return
    if not 0 <= column < LAST_COLUMN:
        raise ValueError("No sheet has this column.")
    cells += [None] * (column + 1 - len(cells))
    cells[column] = cell


def text_cell(text: str) -> Cell:
    return trim(text) or None


def error_cell(error: str | int) -> Unusable:
    """From its text, or its code in a binary file."""
    shown = _ERRORS.get(error, "#VALUE!") if isinstance(error, int) else error[:40]
    return Unusable("cell_error", f"is the error {shown}. Mend its formula.")


def number_cell(value: float, shown_as: str) -> Cell:
    if shown_as.startswith("00") and not shown_as.strip("0") and value % 1 == 0:
        return Shown(str(int(value)).zfill(len(shown_as)), value)
    return Percent(value) if "%" in shown_as and "%" in _codes(shown_as) else value


def serial_cell(value: float, shown_as: str, *, from_1904: bool) -> Cell:
    """A binary file's number, which is a date if it is shown as one."""
    if not shows_date(shown_as):
        return number_cell(whole_if_so(value), shown_as)
    epoch = MAC_EPOCH if from_1904 else WINDOWS_EPOCH
    try:
        return date_cell(from_excel(value, epoch, timedelta=shows_duration(shown_as)), shown_as)
    except (OverflowError, ValueError):
        return error_cell("#VALUE!")


def whole_if_so(value: float) -> float:
    """As an .xlsx file has it, so that the same plant is the same JSON."""
    return int(value) if value % 1 == 0 and abs(value) < 1e15 else value


def date_cell(moment: object, shown_as: str) -> Shown:
    if isinstance(moment, datetime) and moment.time() == time():
        moment = moment.date()
    if type(moment) is date and moment.day == 1:
        codes = _codes(shown_as)
        if "y" in codes and "d" not in codes:
            return Shown(moment.isoformat()[:7])
    return Shown(str(moment))


@lru_cache(maxsize=256)
def _codes(shown_as: str) -> str:
    return _LITERALS.sub("", shown_as[:255].lower())
