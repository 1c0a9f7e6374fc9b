"""From an OpenDocument spreadsheet to cells, as a stream.

The libraries that read it lose error cells or percentages, or spell out a row that the file
repeats a million times.
"""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from datetime import datetime, timedelta
from functools import partial
from zipfile import ZipFile

from defusedxml.ElementTree import XMLParser

from lotwise import Notice
from lotwise_schemas.limits import MAX_CELLS, MAX_FILES
from lotwise_schemas.sheets.cells.grid import Cell, Percent, Row, Tab
from lotwise_schemas.sheets.formats import stored
from lotwise_schemas.sheets.formats.merged import Area

_OFFICE, _TABLE, _TEXT, _STYLE = (
    f"{{urn:oasis:names:tc:opendocument:xmlns:{name}:1.0}}"
    for name in ("office", "table", "text", "style")
)
_KIND_IN_CALC = "{urn:org:documentfoundation:names:experimental:calc:xmlns:calcext:1.0}value-type"
_CELLS = (f"{_TABLE}table-cell", f"{_TABLE}covered-table-cell")
_INLINE = {f"{_TEXT}tab": "\t", f"{_TEXT}line-break": "\n"}
_DURATION = re.compile(r"(-?)P(?:(\d+)D)?T?(?:(\d+)H)?(?:(\d+)M)?(?:([\d.]+)S)?")
_MONTH = re.compile(r"[^\W\d]+\.?[-/ ]\d\d|\D*(\d\d?\D+)?\d{4}\D*|\d{4}\D+\d\d?\D*|\d\d[-/]\d\d")
_LONGEST_TEXT = 2**20
_DEEPEST = 100
_MOST_PIECES_IN_TAG = 16
# What a row or a merged area takes in memory, in cells.
_OVERHEAD = 8

_Attributes = dict[str, str]


def read_ods(archive: ZipFile) -> list[Tab]:
    with stored.blaming_the_file(None):
        manifest = "META-INF/manifest.xml"
        if "content.xml" not in archive.namelist() or (
            manifest in archive.namelist() and b"encryption-data" in archive.read(manifest)
        ):
            raise stored.locked()
        content = _Content()
        parser = XMLParser(target=content)
        with archive.open("content.xml") as file:
            for piece in iter(partial(file.read, 2**20), b""):
                content.pieces_in_tag += 1
                if content.pieces_in_tag > _MOST_PIECES_IN_TAG:
                    raise ValueError("A tag has no end.")
                parser.feed(piece)
        parser.close()
    return [stored.workbook_tab(s.name, s.rows, hidden=s.hidden) for s in content.sheets]


@dataclass
class _Sheet:
    name: str
    hidden: bool
    runs: list[tuple[int, int, list[Cell]]] = field(default_factory=list)
    """The number of a row, how often it stands there, and its cells."""
    areas: list[Area] = field(default_factory=list)

    def rows(self, areas: list[Area], _notices: list[Notice]) -> Iterator[Row]:
        areas += self.areas
        for first, count, cells in self.runs:
            yield from (Row(number, cells.copy()) for number in range(first, first + count))


class _Content:
    """What the XML parser calls. All sheets are in one file, so all are read at once."""

    def __init__(self) -> None:
        self.sheets: list[_Sheet] = []
        self.pieces_in_tag = 0
        self._hidden_styles: set[str] = set()
        self._style = ""
        self._open: list[_Attributes] = []
        self._row, self._column = Row(1, []), 0
        self._cells_left = MAX_CELLS
        # The depth of the cell that is open, and of the part of it that is not its text.
        self._cell_at = self._aside_at = 0
        self._text: list[str] = []
        self._length = 0

    def start(self, tag: str, attributes: _Attributes) -> None:
        self._open.append(attributes)
        self.pieces_in_tag = 0
        if len(self._open) > _DEEPEST or len(self.sheets) > MAX_FILES:
            raise ValueError("The XML is nested too deeply, or has too many sheets.")
        if self._cell_at:
            self._start_in_cell(tag, attributes)
        elif tag in _CELLS:
            self._cell_at, self._text, self._length = len(self._open), [], 0
        elif tag == f"{_TABLE}table":
            hidden = attributes.get(f"{_TABLE}style-name") in self._hidden_styles
            self.sheets.append(_Sheet(attributes.get(f"{_TABLE}name", ""), hidden))
            self._row = Row(1, [])
        elif tag == f"{_STYLE}style":
            self._style = attributes.get(f"{_STYLE}name", "")
        elif tag == f"{_STYLE}table-properties" and attributes.get(f"{_TABLE}display") == "false":
            self._hidden_styles.add(self._style)

    def _start_in_cell(self, tag: str, attributes: _Attributes) -> None:
        if not tag.startswith(_TEXT):  # A comment, or a drawing.
            self._aside_at = self._aside_at or len(self._open)
        elif tag == f"{_TEXT}s":
            self.data(" " * min(_count(attributes, f"{_TEXT}c"), _LONGEST_TEXT + 1))
        elif tag == f"{_TEXT}p":
            self.data("\n" if self._text else "")
        elif tag in _INLINE:
            self.data(_INLINE[tag])

    def data(self, text: str) -> None:
        if 0 < self._cell_at < len(self._open) and not self._aside_at:
            self._text.append(text)
            self._length += len(text)
            if self._length > _LONGEST_TEXT:
                raise ValueError("A cell's text is too long.")

    def end(self, tag: str) -> None:
        depth, attributes = len(self._open), self._open.pop()
        if depth == self._aside_at:
            self._aside_at = 0
        elif depth == self._cell_at:
            self._cell_at = 0
            self._end_cell(attributes)
        elif tag == f"{_TABLE}table-row" and not self._cell_at:
            count = _count(attributes, f"{_TABLE}number-rows-repeated")
            if self._row.cells:
                self._cells_left -= _OVERHEAD
                self.sheets[-1].runs.append((self._row.number, count, self._row.cells))
            self._row, self._column = Row(self._row.number + count, []), 0

    def _end_cell(self, attributes: _Attributes) -> None:
        first, top = self._column, self._row.number
        self._column += _count(attributes, f"{_TABLE}number-columns-repeated")
        if (cell := _cell(attributes, "".join(self._text) if self._text else None)) is None:
            return
        # Text that the file gives as a count of spaces takes room too.
        self._cells_left -= self._column - len(self._row.cells) + self._length // 100
        if self._cells_left < 0 or self._column > stored.LAST_COLUMN:
            detail = (
                f"The sheets have more than {MAX_CELLS:,} cells, or {stored.LAST_COLUMN:,} "
                "columns, which is the limit."
            )
            raise stored.past_limit(self.sheets[-1].name, detail)
        stored.place(self._row.cells, first, cell)
        self._row.cells.extend([cell] * (self._column - first - 1))
        down = _count(attributes, f"{_TABLE}number-rows-spanned")
        across = _count(attributes, f"{_TABLE}number-columns-spanned")
        if down * across > 1:
            self._cells_left -= _OVERHEAD
            self.sheets[-1].areas.append(Area(top, first, top + down - 1, first + across - 1))


def _count(attributes: _Attributes, name: str) -> int:
    return max(int(attributes[name]), 1) if name in attributes else 1


def _cell(attributes: _Attributes, text: str | None) -> Cell:
    """A formula whose value is the empty text has a paragraph, and one with no value has none."""
    shown = text or ""
    kind = attributes.get(f"{_OFFICE}value-type")
    if attributes.get(_KIND_IN_CALC) == "error" or kind == "error":
        return stored.error_cell(shown)
    match kind:
        case "float" | "currency":
            number = stored.whole_if_so(float(attributes[f"{_OFFICE}value"]))
            is_padded = shown.startswith("0") and shown.isdecimal() and number >= 0
            return stored.number_cell(number, "0" * len(shown) if is_padded else "")
        case "percentage":
            return Percent(attributes[f"{_OFFICE}value"])
        case "boolean":
            return attributes[f"{_OFFICE}boolean-value"] == "true"
        case "date":
            moment = datetime.fromisoformat(attributes[f"{_OFFICE}date-value"])
            return stored.date_cell(moment, "yyyy-mm" if _MONTH.fullmatch(shown[:40]) else "")
        case "time":
            return stored.date_cell(_duration(attributes[f"{_OFFICE}time-value"]), "")
        case None if f"{_TABLE}formula" in attributes and text is None:
            return stored.UNSAVED
    return stored.text_cell(attributes.get(f"{_OFFICE}string-value") or shown)


def _duration(text: str) -> object:
    if not (found := _DURATION.fullmatch(text)):
        raise ValueError("This is no duration.")
    days, hours, minutes, seconds = (float(each or 0) for each in found.groups()[1:])
    span = timedelta(days=days, hours=hours, minutes=minutes, seconds=seconds)
    if found[1] or span.days:
        return -span if found[1] else span
    return (datetime.min + span).time()
