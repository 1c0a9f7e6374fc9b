"""From the bytes of an Excel 97-2003 workbook to cells."""

import io
from collections.abc import Iterator
from functools import partial
from typing import Any

import xlrd
from xlrd.biffh import XLRDError
from xlrd.compdoc import CompDoc

from lotwise import Notice
from lotwise_schemas.faults import Unreadable
from lotwise_schemas.sheets.cells.grid import Cell, Row, Spot, Tab
from lotwise_schemas.sheets.formats import stored
from lotwise_schemas.sheets.formats.merged import Area
from lotwise_schemas.sheets.formats.openpyxl_internals import built_in_format


def read_xls(data: bytes) -> list[Tab]:
    with stored.blaming_the_file(None):
        return _Workbook(data).tabs()


class _Workbook:
    def __init__(self, data: bytes) -> None:
        log = io.StringIO()  # Or xlrd would write to standard output.
        streams = _streams(CompDoc(data, logfile=log)) if data.startswith(b"\xd0\xcf") else set()
        # Every spreadsheet program writes this stream, and libraries that cannot calculate do not.
        self.is_calculated = "\x05summaryinformation" in streams
        try:
            self.book: Any = xlrd.open_workbook(
                file_contents=data,
                logfile=log,
                formatting_info=True,
                on_demand=True,
                ragged_rows=True,
            )
        except XLRDError as error:
            if "encrypted" in str(error):
                raise stored.locked() from None
            raise
        self.formats = [self._format(each.format_key) for each in self.book.xf_list]

    def _format(self, key: int) -> str:
        found = self.book.format_map.get(key)
        return (found and found.format_str) or built_in_format(key)

    def tabs(self) -> list[Tab]:
        # Its public interface tells whether a sheet is hidden only by reading all of it.
        hidden = self.book._sheet_visibility
        return [
            stored.workbook_tab(name, partial(self._rows, at), hidden=bool(hidden[at]))
            for at, name in enumerate(self.book.sheet_names())
        ]

    def _rows(self, at: int, areas: list[Area], notices: list[Notice]) -> Iterator[Row]:
        sheet = self.book.sheet_by_index(at)
        areas += (
            Area(top + 1, left, end, right - 1) for top, end, left, right in sheet.merged_cells
        )
        for number in range(sheet.nrows):
            cells: list[Cell] = []
            for column, each in enumerate(sheet.row(number)):
                stored.place(cells, column, self._cell(each))
                if each.ctype == xlrd.XL_CELL_TEXT and not (
                    each.value or notices or self.is_calculated
                ):
                    notices.append(_may_be_unsaved(Spot(sheet.name, number + 1, column)))
            yield Row(number + 1, cells)
        if self.book.on_demand:
            self.book.unload_sheet(at)

    def _cell(self, cell: Any) -> Cell:
        match cell.ctype:
            case xlrd.XL_CELL_TEXT:
                return stored.text_cell(cell.value)
            case xlrd.XL_CELL_NUMBER | xlrd.XL_CELL_DATE:
                shown_as = self.formats[cell.xf_index]
                return stored.serial_cell(cell.value, shown_as, from_1904=bool(self.book.datemode))
            case xlrd.XL_CELL_BOOLEAN:
                return bool(cell.value)
            case xlrd.XL_CELL_ERROR:
                return stored.error_cell(cell.value)
        return None


def _streams(file: Any) -> set[str]:
    """The names of the file's parts, once it is known to be a workbook that can be opened."""
    names = {each.name.lower() for each in file.dirlist}
    if "encryptedpackage" in names:
        raise stored.locked()
    if not names & {"workbook", "book"}:
        detail = "This is an Office file, but not a workbook."
        raise Unreadable.because("unsupported_format", detail)
    for each in file.dirlist:
        if each.name.lower() in ("workbook", "book") and each.tot_size < file.min_size_std_stream:
            _follow(file.SSAT, each.first_SID)
    return names


def _follow(chain: list[int], sector: int) -> None:
    """xlrd would follow a short stream that runs in a circle until memory ran out."""
    for _ in range(len(chain) + 1):
        if sector < 0:
            return
        sector = chain[sector]
    raise ValueError("The stream has no end.")


def _may_be_unsaved(spot: Spot) -> Notice:
    message = (
        f"{spot} may be a formula with no saved value, and is read as empty, as are others like "
        "it. If so, open the workbook in Excel or LibreOffice and save it."
    )
    return Notice(code="doubtful_formula", message=message)
