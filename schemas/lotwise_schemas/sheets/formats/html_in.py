"""From a web page to cells. Many an ERP's "export to Excel" is one, with the name of a workbook."""

from collections.abc import Iterator
from html.parser import HTMLParser

from lotwise import Notice
from lotwise_schemas.faults import SheetFault, Unreadable
from lotwise_schemas.sheets.cells.grid import Grid, IsHeader, Row
from lotwise_schemas.sheets.formats import stored
from lotwise_schemas.sheets.formats.encodings import decode
from lotwise_schemas.sheets.formats.merged import Area

_PIECE = 2**16
_MOST_PIECES_IN_TAG = 32


def read_html(name: str, data: bytes, encoding: str | None, is_header: IsHeader) -> Grid:
    """All of its tables, one below the other, as Excel opens it."""
    text, assumed = decode(name, data, encoding)

    def rows(areas: list[Area], notices: list[Notice]) -> Iterator[Row]:
        notices += assumed
        page = _Page(areas)
        for start in range(0, len(text), _PIECE):
            # The parser reads what is unfinished again with each piece.
            page.pieces_in_tag += 1
            if page.pieces_in_tag > _MOST_PIECES_IN_TAG:
                raise ValueError("A tag or a comment has no end.")
            page.feed(text[start : start + _PIECE])
            yield from page.take_rows()
        page.end_row()
        yield from page.take_rows()
        if page.row.number == 1:
            detail = (
                "This is a web page with no table in it, whatever its name. If Excel opens it, "
                "save it there as .xlsx."
            )
            raise Unreadable([SheetFault("unsupported_format", "", detail, name or None, None)])

    return stored.workbook_tab(name, rows).open(is_header)


class _Page(HTMLParser):
    def __init__(self, areas: list[Area]) -> None:
        super().__init__()
        self.row = Row(1, [])
        self.pieces_in_tag = 0
        self._rows: list[Row] = []
        self._areas, self._column = areas, 0
        self._covered: dict[int, Area] = {}
        self._cell: Area | None = None
        self._text: list[str] = []
        self._in_code = False

    def take_rows(self) -> list[Row]:
        rows, self._rows = self._rows, []
        return rows

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        self.pieces_in_tag = 0
        self._in_code = tag in ("script", "style")
        if tag in ("td", "th"):
            self._start_cell(dict(attrs))
        elif tag in ("tr", "table"):
            self.end_row()
        elif tag in ("br", "p", "div"):
            self.handle_data(" ")

    def handle_endtag(self, tag: str) -> None:
        self._in_code = False
        if tag in ("td", "th"):
            self._end_cell()
        elif tag in ("tr", "table"):
            self.end_row()
        if tag == "table":
            self._covered.clear()

    def handle_data(self, data: str) -> None:
        if self._cell and not self._in_code:
            self._text.append(data)

    def _start_cell(self, attributes: dict[str, str | None]) -> None:
        self._end_cell()
        top = self.row.number
        while (above := self._covered.get(self._column)) and above.bottom >= top:
            self._column = above.right + 1
        down, across = (_span(attributes.get(each)) for each in ("rowspan", "colspan"))
        self._cell = Area(top, self._column, top + down - 1, self._column + across - 1)
        if down * across > 1:
            self._areas.append(self._cell)
            self._covered[self._column] = self._cell
        self._column += across

    def _end_cell(self) -> None:
        if self._cell:
            text = " ".join("".join(self._text).split())
            stored.place(self.row.cells, self._cell.left, stored.text_cell(text))
        self._cell, self._text = None, []

    def end_row(self) -> None:
        self._end_cell()
        if self._column:
            self._rows.append(self.row)
            self.row, self._column = Row(self.row.number + 1, []), 0


def _span(text: str | None) -> int:
    return max(int(text), 1) if text and text.isdecimal() and len(text) < 6 else 1
