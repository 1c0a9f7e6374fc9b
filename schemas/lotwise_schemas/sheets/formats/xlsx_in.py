"""From the bytes of a workbook to cells.

This drives openpyxl's parser directly. `load_workbook` cannot tell an empty cell from a formula
with no saved value, reads sheets that nobody wants, and trusts a sheet's claim about its size.
"""

import io
import re
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import date, datetime, time
from functools import cached_property, partial
from typing import IO, Any
from xml.etree.ElementTree import Element

from openpyxl.reader.excel import ExcelReader
from openpyxl.styles.numbers import BUILTIN_FORMATS, BUILTIN_FORMATS_MAX_SIZE
from openpyxl.styles.stylesheet import apply_stylesheet
from openpyxl.utils.escape import unescape
from openpyxl.worksheet._reader import FORMULA_TAG, WorkSheetParser

from lotwise_schemas.faults import InvalidInput, SheetFault, Unreadable
from lotwise_schemas.sheets.cells.grid import Cell, Grid, IsHeader, Row, Shown, Tab, Unusable
from lotwise_schemas.sheets.cells.text import trim

_UNSAVED = Unusable(
    "unsaved_formula",
    "is a formula with no saved value. Open the workbook in Excel or LibreOffice, recalculate "
    "it and save it.",
)
_NEVER_CALCULATED = re.compile(rb'fullCalcOnLoad="(1|true)"')
# The parser holds a whole row in memory. One that fills every column is a tenth of this.
_MAX_ROW_BYTES = 8 * 2**20


def read_xlsx(data: bytes) -> list[Tab]:
    # About parts of the file, such as styles and extensions, that are of no interest here.
    warnings.filterwarnings("ignore", module=r"openpyxl\.")
    with _blaming_the_file(None):
        return _Workbook(data).tabs()


@contextmanager
def _blaming_the_file(sheet: str | None) -> Iterator[None]:
    try:
        yield
    except InvalidInput:
        raise
    except Exception as error:  # openpyxl has no one exception for a damaged file.
        detail = "The workbook is damaged. Open it in Excel or LibreOffice and save it as .xlsx."
        raise Unreadable([SheetFault("invalid_workbook", "", detail, sheet, None)]) from error


class _Workbook:
    def __init__(self, data: bytes) -> None:
        self.file: Any = ExcelReader(io.BytesIO(data), data_only=True, keep_links=False)
        self.file.read_manifest()
        self.file.read_strings()
        self.file.read_workbook()
        book: Any = self.file.wb
        apply_stylesheet(self.file.archive, book)
        self.formats = [self._format(style.numFmtId) for style in book._cell_styles]
        main_part = self.file.archive.read(self.file.parser.workbook_part_name)
        self.never_calculated = bool(_NEVER_CALCULATED.search(main_part))
        self.parts = {
            sheet.name: part.target
            for sheet, part in self.file.parser.find_sheets()
            if part.Type.endswith("/worksheet")
        }

    def tabs(self) -> list[Tab]:
        return [Tab(name, partial(self._open, name)) for name in self.parts]

    def _format(self, number: int) -> str:
        if number < BUILTIN_FORMATS_MAX_SIZE:
            return BUILTIN_FORMATS.get(number, "")
        return str(self.file.wb._number_formats[number - BUILTIN_FORMATS_MAX_SIZE])

    def _open(self, name: str, is_header: IsHeader) -> Grid:
        return Grid(name, self._rows(name))

    def _rows(self, name: str) -> Iterator[Row]:
        """Merged cells and formulas are known only at the end, and mend the rows already given."""
        rows: dict[int, Row] = {}
        with self._parsing(name) as parser:
            for number, found in parser.parse():
                row = Row(number, self._cells(found))
                if row.cells:
                    rows[number] = row
                yield row
            if parser.zero_formulas and not parser.has_results and self._has_only_placeholders:
                for number, column in parser.zero_formulas:
                    rows[number].cells[column - 1] = _UNSAVED
            _fill_merged(rows, parser.merged_cells)

    @contextmanager
    def _parsing(self, name: str) -> Iterator["_Parser"]:
        with _blaming_the_file(name), self.file.archive.open(self.parts[name]) as xml:
            yield _Parser(_Metered(name, xml), self.file)

    @cached_property
    def _has_only_placeholders(self) -> bool:
        """Libraries that cannot calculate save 0 for every formula."""
        for name in self.parts if self.never_calculated else ():
            with self._parsing(name) as parser:
                if any(parser.has_results for _ in parser.parse()):
                    return False
        return self.never_calculated

    def _cells(self, found: list[dict[str, Any]]) -> list[Cell]:
        cells: list[Cell] = []
        for each in found:
            if each["value"] is not None and (cell := self._cell(each)) is not None:
                cells += [None] * (each["column"] - len(cells))
                cells[each["column"] - 1] = cell
        return cells

    def _cell(self, found: dict[str, Any]) -> Cell:
        value, style = found["value"], found["style_id"] or 0
        if found["data_type"] == "e":
            return Unusable("cell_error", f"is the error {value}. Mend its formula.")
        if isinstance(value, str):
            return trim(unescape(value)) or None
        if isinstance(value, bool | Unusable):
            return value
        shown_as = self.formats[style] if style < len(self.formats) else ""
        if not isinstance(value, int | float):
            return Shown(_date_text(value, shown_as))
        if shown_as.startswith("00") and not shown_as.strip("0") and value == int(value):
            return Shown(str(int(value)).zfill(len(shown_as)), value)
        return value


def _date_text(moment: object, shown_as: str) -> str:
    if isinstance(moment, datetime) and moment.time() == time():
        moment = moment.date()
    if type(moment) is date and moment.day == 1:
        codes = re.sub(r'\[.*?\]|".*?"', "", shown_as.lower())
        if "y" in codes and "d" not in codes:
            return moment.isoformat()[:7]
    return str(moment)


def _fill_merged(rows: dict[int, Row], merged: Any) -> None:
    """A cell merged downwards, such as a machine beside its PM levels, counts in each row."""
    below: dict[int, tuple[int, Cell]] = {}
    starts: dict[int, list[Any]] = {}
    for area in merged.mergeCell if merged else ():
        if area.min_col == area.max_col:
            starts.setdefault(area.min_row, []).append(area)
    for number, row in rows.items() if starts else ():
        below = {column: each for column, each in below.items() if each[0] >= number}
        for column, (_, cell) in below.items():
            row.cells.extend([None] * (column + 1 - len(row.cells)))
            row.cells[column] = cell
        for area in starts.get(number, ()):
            below[area.min_col - 1] = area.max_row, row.at(area.min_col - 1)


class _Parser(WorkSheetParser):
    def __init__(self, xml: Any, file: Any) -> None:
        super().__init__(
            xml,
            file.shared_strings,
            data_only=True,
            epoch=file.wb.epoch,
            date_formats=file.wb._date_formats,
            timedelta_formats=file.wb._timedelta_formats,
        )
        self.zero_formulas: list[tuple[int, int]] = []
        self.has_results = False
        self.xml = xml

    def parse_row(self, row: Any) -> Any:
        self.xml.since_row = 0
        return super().parse_row(row)

    def parse_cell(self, element: Element) -> dict[str, Any]:
        cell: dict[str, Any] = super().parse_cell(element)
        if element.find(FORMULA_TAG) is not None:
            if cell["value"] is None and cell["data_type"] != "str":
                cell["value"] = _UNSAVED
            elif cell["value"] == 0:
                self.zero_formulas.append((self.row_counter, cell["column"]))
            else:
                self.has_results = True
        return cell


class _Metered:
    def __init__(self, name: str, xml: IO[bytes]) -> None:
        self.name, self.xml, self.since_row = name, xml, 0

    def read(self, size: int) -> bytes:
        self.since_row += size
        if self.since_row > _MAX_ROW_BYTES:
            detail = f"A row is larger than the limit of {_MAX_ROW_BYTES // 2**20} MiB."
            raise InvalidInput([SheetFault("limit_exceeded", "", detail, self.name, None)])
        return self.xml.read(size)
