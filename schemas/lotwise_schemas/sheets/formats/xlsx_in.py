"""From the bytes of a workbook to cells."""

import re
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import date, datetime, time
from functools import cached_property, partial
from typing import IO

from openpyxl.utils.escape import unescape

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
from lotwise_schemas.sheets.formats.merged import fill_merged
from lotwise_schemas.sheets.formats.openpyxl_internals import (
    SheetParser,
    StoredCell,
    StoredWorkbook,
)

_UNSAVED = Unusable(
    "unsaved_formula",
    "is a formula with no saved value. Open the workbook in Excel or LibreOffice, recalculate "
    "it and save it.",
)
_NEVER_CALCULATED = re.compile(rb'fullCalcOnLoad="(1|true)"')
_LITERALS = re.compile(r'\[.*?\]|".*?"|[\\_*].')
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
        self.stored = StoredWorkbook(data)
        self.never_calculated = bool(_NEVER_CALCULATED.search(self.stored.main_part))

    def tabs(self) -> list[Tab]:
        names, hidden = self.stored.sheet_names, self.stored.hidden
        return [Tab(name, partial(self._open, name), name in hidden) for name in names]

    def _open(self, name: str, is_header: IsHeader) -> Grid:
        notices: list[Notice] = []
        return Grid(name, self._rows(name, notices), notices=notices)

    def _rows(self, name: str, notices: list[Notice]) -> Iterator[Row]:
        """Merged cells and formulas are known only at the end, and mend the rows already given."""
        rows: dict[int, Row] = {}
        zero_formulas: list[tuple[int, int]] = []
        with self._parsing(name) as parser:
            for number, stored in parser.rows():
                row = Row(number, _cells(stored))
                zero_formulas += (
                    (number, c.column) for c in stored if c.is_formula and c.value == 0
                )
                if row.cells:
                    rows[number] = row
                yield row
            if zero_formulas and self._has_only_placeholders:
                for number, column in zero_formulas:
                    rows[number].cells[column - 1] = _UNSAVED
            notices += fill_merged(name, rows, parser.merged())

    @contextmanager
    def _parsing(self, name: str) -> Iterator[SheetParser]:
        with _blaming_the_file(name), self.stored.open(name) as xml:
            metered = _Metered(name, xml)
            yield self.stored.parser(metered, metered.start_row)

    @cached_property
    def _has_only_placeholders(self) -> bool:
        """Libraries that cannot calculate save 0 for every formula."""
        for name in self.stored.sheet_names if self.never_calculated else ():
            with self._parsing(name) as parser:
                formulas = (c for _, cells in parser.rows() for c in cells if c.is_formula)
                if any(not cell.is_unsaved and cell.value != 0 for cell in formulas):
                    return False
        return self.never_calculated


def _cells(stored: list[StoredCell]) -> list[Cell]:
    cells: list[Cell] = []
    for each in stored:
        if (cell := _cell(each)) is not None:
            cells += [None] * (each.column - len(cells))
            cells[each.column - 1] = cell
    return cells


def _cell(stored: StoredCell) -> Cell:
    value, shown_as = stored.value, stored.number_format
    if value is None:
        return _UNSAVED if stored.is_unsaved else None
    if stored.is_error:
        return Unusable("cell_error", f"is the error {value}. Mend its formula.")
    if isinstance(value, str):
        return trim(unescape(value)) or None
    if isinstance(value, bool):
        return value
    if not isinstance(value, int | float):
        return Shown(_date_text(value, shown_as))
    if shown_as.startswith("00") and not shown_as.strip("0") and value == int(value):
        return Shown(str(int(value)).zfill(len(shown_as)), value)
    return Percent(value) if "%" in shown_as and "%" in _LITERALS.sub("", shown_as) else value


def _date_text(moment: object, shown_as: str) -> str:
    if isinstance(moment, datetime) and moment.time() == time():
        moment = moment.date()
    if type(moment) is date and moment.day == 1:
        codes = _LITERALS.sub("", shown_as.lower())
        if "y" in codes and "d" not in codes:
            return moment.isoformat()[:7]
    return str(moment)


class _Metered:
    def __init__(self, name: str, xml: IO[bytes]) -> None:
        self.name, self.xml, self.since_row = name, xml, 0

    def start_row(self) -> None:
        self.since_row = 0

    def read(self, size: int) -> bytes:
        self.since_row += size
        if self.since_row > _MAX_ROW_BYTES:
            detail = f"A row is larger than the limit of {_MAX_ROW_BYTES // 2**20} MiB."
            raise InvalidInput([SheetFault("limit_exceeded", "", detail, self.name, None)])
        return self.xml.read(size)
