"""Sheets as a workbook that is ready to hand on."""

import io
import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import cache
from typing import Any

from lotwise_schemas.faults import InvalidInput
from lotwise_schemas.sheets.display import number_format, shown_length, width
from lotwise_schemas.sheets.sheet import Column, Sheet
from lotwise_schemas.sheets.text import write_text
from lotwise_schemas.sheets.values import write_value

_LAST_ROW = 1_048_575
_LONGEST_CELL = 32_767
_LINE_POINTS = 15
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
        styles = cache(lambda **properties: book.add_format({"valign": "top", **properties}))
        for sheet in sheets:
            for part in _within_row_limit(sheet) if sheet.only != "csv" else ():
                _Page(book.add_worksheet(part.name), part, styles).write()
    return file.getvalue()


def _within_row_limit(sheet: Sheet) -> Iterator[Sheet]:
    for number, start in enumerate(range(0, len(sheet.rows) or 1, _LAST_ROW), 1):
        name = sheet.name if number == 1 else f"{sheet.name[:26]} ({number})"
        yield replace(sheet, name=name, rows=sheet.rows[start : start + _LAST_ROW])


class _Page:
    def __init__(self, page: Any, sheet: Sheet, styles: Any) -> None:
        self.page, self.sheet, self.styles = page, sheet, styles
        self.lines: dict[int, int] = {}

    def write(self) -> None:
        page, sheet = self.page, self.sheet
        for position, column in enumerate(sheet.columns):
            self._write_column(position, column, [row[position] for row in sheet.rows])
        # Excel does not fit a row to wrapped text that it has not seen typed.
        for row, lines in self.lines.items():
            page.set_row(row, min(lines * _LINE_POINTS, 400))
        page.freeze_panes(1, sheet.keys)
        if sheet.prose:
            page.hide_gridlines(2)
        elif not sheet.fields:
            page.autofilter(0, 0, len(sheet.rows), len(sheet.columns) - 1)
        page.set_landscape()
        page.fit_to_pages(math.ceil(len(sheet.columns) / 14), 0)
        page.repeat_rows(0)
        if sheet.keys:
            page.repeat_columns(0, sheet.keys - 1)
        page.set_header("&L&A")
        page.set_footer("&R&P / &N")

    def _write_column(self, position: int, column: Column, values: list[Any]) -> None:
        by_row = self.sheet.fields if position == 1 else ()
        shared = number_format(column, values)
        kinds = by_row or [column] * len(values)
        formats = [number_format(*each) for each in zip(by_row, zip(values), strict=False)]
        formats = formats or [shared] * len(values)
        cells = [write_value(*each, in_csv=False) for each in zip(values, kinds, strict=True)]
        longest = max(
            (shown_length(*each) for each in set(zip(cells, formats, strict=True))), default=0
        )
        room = width(column.name, min(longest, 40) if by_row else longest)
        is_numeric = column.kind in ("number", "numbers", "counts") or bool(by_row)
        align = "right" if is_numeric or column.kind == "any" else "left"
        self.page.set_column(position, position, room, self._style(shared, align))
        self._write_header(position, column, align)
        for row, (cell, shown_as) in enumerate(zip(cells, formats, strict=True), 1):
            self._write_cell(row, position, cell, shown_as, align, room)
        for row, field in enumerate(by_row, 1):
            self._offer_choices(field, position, row, row)
        self._offer_choices(column, position, 1, _LAST_ROW)

    def _style(self, shown_as: str, align: str, **more: object) -> Any:
        # The indent keeps a column of numbers off the column of text that follows it.
        return self.styles(num_format=shown_as, align=align, indent=int(align == "right"), **more)

    def _write_header(self, position: int, column: Column, align: str) -> None:
        style = self.styles(**_HEADER, align=align, indent=2 * (align == "right"))
        self.page.write_string(0, position, write_text(column.name, in_csv=False), style)
        if column.note:
            lines = sum(math.ceil(len(line) / 45) for line in column.note.split("\n"))
            size = {"width": 300, "height": 16 * lines + 20, "font_size": 9}
            self.page.write_comment(0, position, column.note, size)

    def _write_cell(
        self,
        row: int,
        position: int,
        cell: str | float | None,
        shown_as: str,
        align: str,
        room: int,
    ) -> None:
        more = _HEADING if self.sheet.prose and self.sheet.rows[row - 1][0] else {}
        if cell is None:
            if more or self.sheet.fields:
                self.page.write_blank(row, position, None, self._style(shown_as, align, **more))
        elif isinstance(cell, str):
            if len(cell) > _LONGEST_CELL:
                detail = f"A cell would pass Excel's limit of {_LONGEST_CELL:,} characters."
                raise InvalidInput.because("limit_exceeded", detail)
            if len(cell) > room:
                more = {**more, "text_wrap": True}
                self.lines[row] = max(self.lines.get(row, 1), math.ceil(len(cell) / room))
            # As text, it stays text even when someone edits the cell.
            self.page.write_string(row, position, cell, self._style("@", align, **more))
        elif math.isfinite(cell):
            self.page.write_number(row, position, _Exact(cell), self._style(shown_as, align))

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
