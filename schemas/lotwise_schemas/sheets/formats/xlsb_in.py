"""From a binary workbook to cells. The records are those of Microsoft's specification [MS-XLSB].

The libraries that read it lose error cells, number formats or merged cells.
"""

import io
import posixpath
from collections.abc import Iterator
from functools import partial
from struct import unpack, unpack_from
from zipfile import ZipFile

from defusedxml.ElementTree import fromstring

from lotwise import Notice
from lotwise_schemas.limits import MAX_CELLS
from lotwise_schemas.sheets.cells.grid import Cell, Row, Tab
from lotwise_schemas.sheets.formats import stored
from lotwise_schemas.sheets.formats.merged import Area
from lotwise_schemas.sheets.formats.openpyxl_internals import built_in_format

_ROW, _BLANK, _RK, _ERROR, _BOOL, _REAL, _TEXT, _SHARED_TEXT = range(8)
_FORMULAS = {8: _TEXT, 9: _REAL, 10: _BOOL, 11: _ERROR}
# The kinds from _BLANK to _SHARED_TEXT, for the cell after the last, and so without a column.
_SHORT_CELLS = range(12, 19)
_STRING, _FORMAT, _STYLE, _RICH_TEXT = 19, 44, 47, 62
_PROPERTIES, _SHEET, _MERGED, _BEGIN_CELL_STYLES, _END_CELL_STYLES = 153, 156, 176, 617, 618
_LONGEST_RECORD = 2**20
_MOST_HELD = 2_000_000


def read_xlsb(archive: ZipFile) -> list[Tab]:
    with stored.blaming_the_file(None):
        return _Workbook(archive).tabs


class _Workbook:
    def __init__(self, archive: ZipFile) -> None:
        self.archive, self.from_1904 = archive, False
        self.tabs: list[Tab] = []
        self.texts: list[Cell] = []
        self.formats: list[str] = []
        sheets = {}
        for link in fromstring(archive.read("xl/_rels/workbook.bin.rels")):
            part = posixpath.join("xl", link.attrib["Target"]).lstrip("/")
            match link.attrib["Type"].rpartition("/")[2]:
                case "worksheet":
                    sheets[link.attrib["Id"]] = part
                case "sharedStrings":
                    items = (data for kind, data in self._records(part) if kind == _STRING)
                    self.texts = [stored.text_cell(_text(data, 1)[0]) for data in items]
                case "styles":
                    self._read_formats(part)
        self._find_sheets(sheets)

    def _find_sheets(self, parts: dict[str, str]) -> None:
        for kind, data in self._records("xl/workbook.bin"):
            if kind == _PROPERTIES:
                self.from_1904 = bool(data[0] & 1)
            elif kind == _SHEET:
                link, end = _text(data, 8)
                if link in parts:
                    rows_of = partial(self._rows, parts[link])
                    name = _text(data, end)[0]
                    self.tabs.append(stored.workbook_tab(name, rows_of, hidden=bool(data[0])))

    def _read_formats(self, part: str) -> None:
        own, of_cells = {}, False
        for kind, data in self._records(part):
            if kind == _FORMAT:
                own[unpack_from("<H", data)[0]] = _text(data, 2)[0]
            elif kind in (_BEGIN_CELL_STYLES, _END_CELL_STYLES):
                of_cells = kind == _BEGIN_CELL_STYLES
            elif kind == _STYLE and of_cells:
                (key,) = unpack_from("<H", data, 2)
                self.formats.append(own.get(key) or built_in_format(key))

    def _rows(self, part: str, areas: list[Area], _notices: list[Notice]) -> Iterator[Row]:
        row, column = Row(1, []), -1
        for kind, data in self._records(part, MAX_CELLS):
            if kind == _ROW:
                yield row
                row, column = Row(unpack_from("<I", data)[0] + 1, []), -1
            elif kind < _SHORT_CELLS.start or kind == _RICH_TEXT:
                (column,) = unpack_from("<I", data)
                stored.place(row.cells, column, self._cell(_FORMULAS.get(kind, kind), data[4:]))
            elif kind in _SHORT_CELLS:
                column += 1
                stored.place(row.cells, column, self._cell(kind - _SHORT_CELLS.start + 1, data))
            elif kind == _MERGED:
                top, bottom, left, right = unpack_from("<4I", data)
                areas.append(Area(top + 1, left, bottom + 1, right))
                if len(areas) > _MOST_HELD:
                    raise ValueError("It has more merged areas than any sheet.")
        yield row

    def _cell(self, kind: int, data: bytes) -> Cell:
        """`data` has four bytes of style, and then the value."""
        if kind in (_RK, _REAL):
            value = _rk(data[4:8]) if kind == _RK else unpack_from("<d", data, 4)[0]
            style = int.from_bytes(data[:3], "little")
            shown_as = self.formats[style] if style < len(self.formats) else ""
            return stored.serial_cell(value, shown_as, from_1904=self.from_1904)
        if kind == _SHARED_TEXT:
            return self.texts[int(unpack_from("<I", data, 4)[0])]
        if kind in (_TEXT, _RICH_TEXT):
            return stored.text_cell(_text(data, 4 if kind == _TEXT else 5)[0])
        if kind == _ERROR:
            return stored.error_cell(data[4])
        return bool(data[4]) if kind == _BOOL else None

    def _records(self, part: str, most: int = _MOST_HELD) -> Iterator[tuple[int, bytes]]:
        with io.BufferedReader(self.archive.open(part)) as file:  # type: ignore[type-var]
            for _ in range(most):
                if not file.peek(1):
                    return
                kind, size = _short_number(file, 2), _short_number(file, 4)
                if size > _LONGEST_RECORD or len(data := file.read(size)) < size:
                    raise ValueError("A record is too long, or cut off.")
                yield kind, data
        raise stored.past_limit(None, f"It has more than the limit of {most:,} cells or texts.")


def _short_number(file: io.BufferedIOBase, most_bytes: int) -> int:
    """Seven bits a byte, for as long as the eighth is set."""
    number = 0
    for shift in range(0, 7 * most_bytes, 7):
        (byte,) = file.read(1)
        number |= (byte & 0x7F) << shift
        if byte < 0x80:
            break
    return number


def _text(data: bytes, start: int) -> tuple[str, int]:
    """The text that starts here with its length, and where it ends."""
    length = max(unpack_from("<i", data, start)[0], 0)
    end = start + 4 + 2 * length
    return data[start + 4 : end].decode("utf-16-le", "replace"), end


def _rk(data: bytes) -> float:
    """Thirty bits of an integer or of a float, and two that say which, and whether in cents."""
    (bits,) = unpack("<i", data)
    value = (
        bits >> 2 if bits & 2 else unpack("<d", bytes([0, 0, 0, 0, data[0] & 0xFC]) + data[1:])[0]
    )
    return float(value / 100 if bits & 1 else value)
