"""Sheets as a workbook that is ready to hand on."""

import io
import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import cache, partial
from typing import Any

from lotwise_schemas.faults import InvalidInput
from lotwise_schemas.sheets.cells.sheet import Column, Sheet
from lotwise_schemas.sheets.cells.text import write_text
from lotwise_schemas.sheets.cells.values import write_value
from lotwise_schemas.sheets.formats.display import number_format, width

_LAST_ROW = 1_048_575
_LONGEST_CELL = 32_767
_LINE_POINTS = 15
_TALLEST_POINTS = 400
_ROWS_ON_PAPER, _COLUMNS_ON_PAPER = 30, 14
_HEADER = {"bold": True, "font_color": "#FFFFFF", "bg_color": "#1F3A5F", "num_format": "@"}
_HEADING = {"bold": True, "bg_color": "#E3EAF3"}


class _Exact(float):
    """XlsxWriter formats a number to 16 digits, and some need 17 to come back the same."""

    def __format__(self, spec: str) -> str:
        return float.__repr__(self).removesuffix(".0")


def write_workbook(sheets: Sequence[Sheet]) -> bytes:
    # Imported here, so that commands which write no workbook do not wait for it.
    from xlsxwriter import Workbook

    file = io.BytesIO()
    with Workbook(file, {"in_memory": True}) as book:
        styles = cache(partial(_style, book))
        for sheet in sheets:
            for part in _within_row_limit(sheet) if sheet.only != "csv" else ():
                _Page(book.add_worksheet(part.name), part, styles).write()
    return file.getvalue()


def _style(book: Any, **look: object) -> Any:
    # The indent keeps a column of text off a column of numbers before it.
    return book.add_format({"valign": "top", "indent": int(look["align"] == "left"), **look})


def _within_row_limit(sheet: Sheet) -> Iterator[Sheet]:
    for number, start in enumerate(range(0, len(sheet.rows) or 1, _LAST_ROW), 1):
        name = sheet.name if number == 1 else f"{sheet.name[:26]} ({number})"
        yield replace(sheet, name=name, rows=sheet.rows[start : start + _LAST_ROW])


class _Page:
    def __init__(self, page: Any, sheet: Sheet, styles: Callable[..., Any]) -> None:
        self.page, self.sheet, self.styles = page, sheet, styles
        self.lines: dict[int, int] = {}

    def write(self) -> None:
        page, sheet = self.page, self.sheet
        for position, column in enumerate(sheet.columns):
            self._write_column(position, column, [row[position] for row in sheet.rows])
        if not (sheet.fields or sheet.headings):
            page.autofilter(0, 0, len(sheet.rows), len(sheet.columns) - 1)
            self.lines[0] = 2  # The filter's buttons go below the headers, not over them.
        # Excel does not fit a row to wrapped text that it has not seen typed.
        for row, lines in self.lines.items():
            page.set_row(row, min(lines * _LINE_POINTS, _TALLEST_POINTS))
        page.freeze_panes(1, sheet.keys)
        self._set_up_printing()

    def _set_up_printing(self) -> None:
        page, sheet = self.page, self.sheet
        page.set_landscape()
        page.fit_to_pages(math.ceil(len(sheet.columns) / _COLUMNS_ON_PAPER), 0)
        page.hide_gridlines(0)
        # Only in a long table: LibreOffice takes a second to save a sheet that repeats anything.
        if len(sheet.rows) > _ROWS_ON_PAPER and sheet.keys:
            page.repeat_rows(0)
            page.repeat_columns(0, sheet.keys - 1)
        page.set_header("&L&A")
        page.set_footer("&R&P / &N")

    def _write_column(self, position: int, column: Column, values: list[Any]) -> None:
        format_of = partial(number_format, rounded=self.sheet.rounded)
        usual = format_of(column, values)
        if self.sheet.fields and column.kind == "any":
            fields = list(zip(self.sheet.fields, values, strict=True))
            cells = [(write_value(v, f, in_csv=False), format_of(f, [v])) for f, v in fields]
            for row, field in enumerate(self.sheet.fields, 1):
                self._offer_choices(field, position, row, row)
        else:
            cells = [(write_value(value, column, in_csv=False), usual) for value in values]
            self._offer_choices(column, position, 1, _LAST_ROW)
        room = width(column, cells)
        align = "right" if column.kind in ("number", "numbers", "counts", "any") else "left"
        self.page.set_column(position, position, room, self.styles(num_format=usual, align=align))
        self._write_header(position, column, align)
        for row, (cell, shown_as) in enumerate(cells, 1):
            look = _HEADING if row - 1 in self.sheet.headings else {}
            if isinstance(cell, str):
                self._write_text(row, position, cell, room, {"align": align, **look})
            elif cell is not None and math.isfinite(cell):
                style = self.styles(num_format=shown_as, align=align, **look)
                self.page.write_number(row, position, _Exact(cell), style)
            elif look or shown_as != usual:
                style = self.styles(num_format=shown_as, align=align, **look)
                self.page.write_blank(row, position, None, style)

    def _write_header(self, position: int, column: Column, align: str) -> None:
        style = self.styles(**_HEADER, align=align)
        self.page.write_string(0, position, write_text(column.name, in_csv=False), style)
        if column.note:
            lines = sum(math.ceil(len(line) / 45) for line in column.note.split("\n"))
            size = {"width": 300, "height": 16 * lines + 20, "font_size": 9}
            self.page.write_comment(0, position, column.note, size)

    def _write_text(
        self, row: int, position: int, text: str, room: int, look: dict[str, object]
    ) -> None:
        if len(text) > _LONGEST_CELL:
            detail = f"A cell would pass Excel's limit of {_LONGEST_CELL:,} characters."
            raise InvalidInput.because("limit_exceeded", detail)
        if len(text) > room:
            look = {**look, "text_wrap": True}
            self.lines[row] = max(self.lines.get(row, 1), math.ceil(len(text) / room))
        # In the Text format it stays text even when someone edits the cell.
        self.page.write_string(row, position, text, self.styles(num_format="@", **look))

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
