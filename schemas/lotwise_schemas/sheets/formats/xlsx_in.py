"""From the bytes of a workbook to cells."""

import re
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cached_property, partial
from typing import IO

from openpyxl.utils.escape import unescape

from lotwise import Notice
from lotwise_schemas.sheets.cells.grid import (
    Cell,
    Row,
    Tab,
)
from lotwise_schemas.sheets.formats.merged import Area
from lotwise_schemas.sheets.formats.openpyxl_internals import (
    SheetParser,
    StoredCell,
    StoredWorkbook,
)
from lotwise_schemas.sheets.formats.stored import (
    UNSAVED,
    blaming_the_file,
    date_cell,
    error_cell,
    number_cell,
    past_limit,
    place,
    text_cell,
    workbook_tab,
)

_NEVER_CALCULATED = re.compile(rb'fullCalcOnLoad="(1|true)"')
# The parser holds a whole row in memory. One that fills every column is a tenth of this.
_MAX_ROW_BYTES = 8 * 2**20


def read_xlsx(data: bytes) -> list[Tab]:
    # About parts of the file, such as styles and extensions, that are of no interest here.
    warnings.filterwarnings("ignore", module=r"openpyxl\.")
    with blaming_the_file(None):
        return _Workbook(data).tabs()


class _Workbook:
    def __init__(self, data: bytes) -> None:
        self.stored = StoredWorkbook(data)
        self.never_calculated = bool(_NEVER_CALCULATED.search(self.stored.main_part))

    def tabs(self) -> list[Tab]:
        names, hidden = self.stored.sheet_names, self.stored.hidden
        return [workbook_tab(n, partial(self._rows, n), hidden=n in hidden) for n in names]

    def _rows(self, name: str, areas: list[Area], _notices: list[Notice]) -> Iterator[Row]:
        """Whether formulas have values is known only at the end, and mends the rows given."""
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
                    rows[number].cells[column - 1] = UNSAVED
            areas += parser.merged()

    @contextmanager
    def _parsing(self, name: str) -> Iterator[SheetParser]:
        with self.stored.open(name) as xml:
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
        place(cells, each.column - 1, _cell(each))
    return cells


def _cell(stored: StoredCell) -> Cell:
    value = stored.value
    if value is None:
        return UNSAVED if stored.is_unsaved else None
    if stored.is_error:
        return error_cell(str(value))
    if isinstance(value, str):
        return text_cell(unescape(value))
    if isinstance(value, bool):
        return value
    if isinstance(value, int | float):
        return number_cell(value, stored.number_format)
    return date_cell(value, stored.number_format)


class _Metered:
    def __init__(self, name: str, xml: IO[bytes]) -> None:
        self.name, self.xml, self.since_row = name, xml, 0

    def start_row(self) -> None:
        self.since_row = 0

    def read(self, size: int) -> bytes:
        self.since_row += size
        if self.since_row > _MAX_ROW_BYTES:
            detail = f"A row is larger than the limit of {_MAX_ROW_BYTES // 2**20} MiB."
            raise past_limit(self.name, detail)
        return self.xml.read(size)
