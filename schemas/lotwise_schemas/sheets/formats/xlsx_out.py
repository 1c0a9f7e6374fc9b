"""Sheets as a workbook that is ready to hand on."""

import io
import math
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack
from dataclasses import dataclass, replace
from functools import cache, partial
from tempfile import TemporaryDirectory
from typing import Any

from lotwise_schemas.sheets.cells.sheet import Column, Sheet
from lotwise_schemas.sheets.cells.text import write_text
from lotwise_schemas.sheets.cells.values import write_value
from lotwise_schemas.sheets.formats.display import number_format, width
from lotwise_schemas.sheets.formats.xlsx_chart import write_chart
from lotwise_schemas.sheets.formats.xlsx_page import (
    HEADER,
    HEADING,
    Exact,
    Styles,
    fit_row,
    lines_of,
    set_up_printing,
    style,
)

_LAST_ROW = 1_048_575
_ROWS_ON_PAPER, _COLUMNS_ON_PAPER = 30, 14
# Past this, rows go to temporary files as they are written.
_CELLS_IN_MEMORY = 200_000

_Written = tuple[str | float | None, str]
"""What a cell holds, and its number format."""


def write_workbook(sheets: Sequence[Sheet]) -> bytes:
    # Imported here, so that commands which write no workbook do not wait for it.
    from xlsxwriter import Workbook
    from xlsxwriter.exceptions import FileCreateError

    sheets = [sheet for sheet in sheets if sheet.only != "csv"]
    is_large = sum(len(sheet.rows) * len(sheet.columns) for sheet in sheets) > _CELLS_IN_MEMORY
    file = io.BytesIO()
    with ExitStack() as stack:
        options: dict[str, object] = {"in_memory": True}
        if is_large:
            folder = stack.enter_context(TemporaryDirectory(prefix="lotwise-"))
            options = {"constant_memory": True, "tmpdir": folder}
        book = Workbook(file, options)
        styles = cache(partial(style, book))
        for sheet in sheets:
            for part in _within_row_limit(sheet):
                if part.chart:
                    write_chart(book.add_worksheet(part.name), part, part.chart, styles)
                else:
                    _Page(book.add_worksheet(part.name), part, styles).write()
        try:
            book.close()
        except FileCreateError as error:  # Its name for a full disk.
            raise error.args[0] from None
    return file.getvalue()


def _within_row_limit(sheet: Sheet) -> Iterator[Sheet]:
    for number, start in enumerate(range(0, len(sheet.rows) or 1, _LAST_ROW), 1):
        name = sheet.name if number == 1 else f"{sheet.name[:26]} ({number})"
        yield replace(sheet, name=name, rows=sheet.rows[start : start + _LAST_ROW])


@dataclass(frozen=True)
class _Layout:
    """Of a column."""

    align: str
    room: int
    usual: str
    cells: Callable[[], Iterator[_Written]]


class _Page:
    """Written row by row, so that no more than one need be held."""

    def __init__(self, page: Any, sheet: Sheet, styles: Styles) -> None:
        self.page, self.sheet, self.styles = page, sheet, styles

    def write(self) -> None:
        page, sheet = self.page, self.sheet
        layouts = [self._lay_out(position, column) for position, column in enumerate(sheet.columns)]
        if not (sheet.fields or sheet.headings):
            page.autofilter(0, 0, len(sheet.rows), len(sheet.columns) - 1)
            fit_row(page, 0, 2)  # The filter's buttons go below the headers, not over them.
        for row, cells in enumerate(zip(*(each.cells() for each in layouts), strict=True), 1):
            self._write_row(row, cells, layouts)
        page.freeze_panes(1, sheet.keys)
        set_up_printing(page, math.ceil(len(sheet.columns) / _COLUMNS_ON_PAPER))
        page.hide_gridlines(0)
        # Only in a long table: LibreOffice takes a second to save a sheet that repeats anything.
        if len(sheet.rows) > _ROWS_ON_PAPER and sheet.keys:
            page.repeat_rows(0)
            page.repeat_columns(0, sheet.keys - 1)

    def _lay_out(self, position: int, column: Column) -> _Layout:
        format_of = partial(number_format, rounded=self.sheet.rounded)
        values = [row[position] for row in self.sheet.rows]
        usual = format_of(column, values)
        fields = self.sheet.fields if column.kind == "any" else ()
        for row, field in enumerate(fields, 1):
            self._offer_choices(field, position, row, row)
        if not fields:
            self._offer_choices(column, position, 1, _LAST_ROW)

        def cells() -> Iterator[_Written]:
            if fields:
                pairs = zip(fields, values, strict=True)
                return ((write_value(v, f, in_csv=False), format_of(f, [v])) for f, v in pairs)
            # A column of ids has few different ones.
            of_text = cache(partial(write_value, column=column, in_csv=False))
            return (
                (of_text(v) if type(v) is str else write_value(v, column, in_csv=False), usual)
                for v in values
            )

        room = width(column, cells())
        align = "right" if column.kind in ("number", "numbers", "counts", "any") else "left"
        self.page.set_column(position, position, room, self.styles(num_format=usual, align=align))
        self._write_header(position, column, align)
        return _Layout(align, room, usual, cells)

    def _write_row(self, row: int, cells: Sequence[_Written], layouts: Sequence[_Layout]) -> None:
        look = HEADING if row - 1 in self.sheet.headings else {}
        tallest = 1
        for position, ((cell, shown_as), layout) in enumerate(zip(cells, layouts, strict=True)):
            if isinstance(cell, str):
                tallest = max(tallest, lines := lines_of(cell, layout.room))
                # In the Text format it stays text even when someone edits the cell.
                text = self.styles(num_format="@", align=layout.align, text_wrap=lines > 1, **look)
                self.page.write_string(row, position, cell, text)
            elif cell is not None and math.isfinite(cell):
                shown = self.styles(num_format=shown_as, align=layout.align, **look)
                self.page.write_number(row, position, Exact(cell), shown)
            elif look or shown_as != layout.usual:
                shown = self.styles(num_format=shown_as, align=layout.align, **look)
                self.page.write_blank(row, position, None, shown)
        fit_row(self.page, row, tallest)

    def _write_header(self, position: int, column: Column, align: str) -> None:
        look = self.styles(**HEADER, align=align)
        self.page.write_string(0, position, write_text(column.name, in_csv=False), look)
        if column.note:
            lines = sum(math.ceil(len(line) / 45) for line in column.note.split("\n"))
            size = {"width": 300, "height": 16 * lines + 20, "font_size": 9}
            self.page.write_comment(0, position, column.note, size)

    def _offer_choices(self, column: Column, position: int, first: int, last: int) -> None:
        rule: dict[str, object] = {"validate": "list"}
        if column.ids_from:
            # An id that is still to be added to its own sheet is let through.
            source = f"={column.ids_from}!$A$2:$A$5001"
            rule |= {"source": source, "error_type": "warning"}
        elif column.choices or column.kind == "flag":
            rule["source"] = list(column.choices or ("yes", "no"))
        else:
            return
        self.page.data_validation(first, position, last, position, rule)
