"""The one place that reaches below openpyxl's public interface: its reader and its sheet parser.

`load_workbook` cannot tell an empty cell from a formula with no saved value, reads sheets that
nobody wants, and trusts a sheet's claim about its size. So the package's metadata holds openpyxl
to one minor version, and `test_openpyxl_internals.py` fails when what is used here changes.
"""

import io
from collections.abc import Callable, Iterator
from functools import lru_cache
from typing import IO, Any, NamedTuple
from xml.etree.ElementTree import Element

from openpyxl.reader.excel import ExcelReader
from openpyxl.styles.numbers import (
    BUILTIN_FORMATS,
    BUILTIN_FORMATS_MAX_SIZE,
    is_date_format,
    is_timedelta_format,
)
from openpyxl.styles.stylesheet import apply_stylesheet
from openpyxl.worksheet._reader import FORMULA_TAG, INLINE_STRING, VALUE_TAG, WorkSheetParser

from lotwise_schemas.sheets.formats.merged import Area
from lotwise_schemas.sheets.formats.strict import TransitionalZip, is_strict

_SHOWN = (None, "visible")
_EAST_ASIAN_DATES = (*range(27, 37), *range(50, 59))

shows_date = lru_cache(maxsize=256)(is_date_format)
shows_duration = lru_cache(maxsize=256)(is_timedelta_format)


def built_in_format(number: int) -> str:
    return "yyyy-mm-dd" if number in _EAST_ASIAN_DATES else BUILTIN_FORMATS.get(number, "")


class StoredCell(NamedTuple):
    """A cell as the file has it. Columns count from 1."""

    column: int
    value: Any
    number_format: str
    is_error: bool
    is_formula: bool
    is_unsaved: bool
    """A formula with no saved value, as opposed to one whose value is the empty text."""


class StoredWorkbook:
    """All of a workbook but its sheets, which are read one by one if they are wanted."""

    def __init__(self, data: bytes) -> None:
        file: Any = ExcelReader(io.BytesIO(data), data_only=True, keep_links=False)
        if is_strict(file.archive):
            file.archive = TransitionalZip(io.BytesIO(data))
        file.read_manifest()
        file.read_strings()
        file.read_workbook()
        apply_stylesheet(file.archive, file.wb)
        self._file = file
        self._formats = [self._format(style.numFmtId) for style in file.wb._cell_styles]
        sheets = [each for each in file.parser.find_sheets() if each[1].Type.endswith("/worksheet")]
        self._parts = {sheet.name: part.target for sheet, part in sheets}
        self.hidden: set[str] = {sheet.name for sheet, _ in sheets if sheet.state not in _SHOWN}
        self.sheet_names: list[str] = list(self._parts)
        self.main_part: bytes = file.archive.read(file.parser.workbook_part_name)

    def _format(self, number: int) -> str:
        if number < BUILTIN_FORMATS_MAX_SIZE:
            return BUILTIN_FORMATS.get(number, "")
        return str(self._file.wb._number_formats[number - BUILTIN_FORMATS_MAX_SIZE])

    def open(self, name: str) -> IO[bytes]:
        """The sheet's XML, for `parser`."""
        xml: IO[bytes] = self._file.archive.open(self._parts[name])
        return xml

    def parser(self, xml: Any, on_row: Callable[[], None]) -> "SheetParser":
        return SheetParser(xml, self._file, self._formats, on_row)


class SheetParser(WorkSheetParser):
    def __init__(self, xml: Any, file: Any, formats: list[str], on_row: Callable[[], None]) -> None:
        super().__init__(
            xml,
            file.shared_strings,
            data_only=True,
            epoch=file.wb.epoch,
            date_formats=file.wb._date_formats,
            timedelta_formats=file.wb._timedelta_formats,
        )
        self._formats, self._on_row = formats, on_row

    def rows(self) -> Iterator[tuple[int, list[StoredCell]]]:
        """Each row's number and cells, as a stream."""
        stream: Any = self.parse()
        yield from stream

    def merged(self) -> list[Area]:
        """Known once all rows are read."""
        merged: Any = self.merged_cells
        areas = merged.mergeCell if merged else ()
        return [Area(a.min_row, a.min_col - 1, a.max_row, a.max_col - 1) for a in areas]

    def parse_row(self, row: Any) -> Any:
        self._on_row()
        return super().parse_row(row)

    def parse_cell(self, element: Element) -> Any:
        if element.get("t") == "inlineStr":
            _as_plain_text(element)
        cell: dict[str, Any] = super().parse_cell(element)
        value, kind, style = cell["value"], cell["data_type"], cell["style_id"] or 0
        shown_as = self._formats[style] if style < len(self._formats) else ""
        is_formula = element.find(FORMULA_TAG) is not None
        is_unsaved = is_formula and value is None and kind != "str"
        return StoredCell(cell["column"], value, shown_as, kind == "e", is_formula, is_unsaved)


def _as_plain_text(cell: Element) -> None:
    """A large plan has its ids inline, which openpyxl takes for rich text and reads slowly."""
    inline = cell.find(INLINE_STRING)
    if inline is not None and len(cell) == len(inline) == 1 and inline[0].tag.endswith("}t"):
        cell.set("t", "str")
        inline.tag, inline.text = VALUE_TAG, inline[0].text
