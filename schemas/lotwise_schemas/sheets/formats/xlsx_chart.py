"""A wall chart as a sheet: made to be printed, with its headers on every page."""

import math
import textwrap
from functools import partial
from typing import Any

from lotwise_schemas.sheets.cells.sheet import Sheet, WallChart
from lotwise_schemas.sheets.cells.text import write_text
from lotwise_schemas.sheets.formats.xlsx_page import (
    HEADER,
    HEADING,
    Exact,
    Styles,
    fit_row,
    set_up_printing,
)

_RULED = {"border": 1, "border_color": "#B8C2CC", "valign": "vcenter", "indent": 1}
_NARROWEST, _WIDEST, _WIDEST_NAME = 11, 20, 40
_CHARACTERS_ON_PAPER = 220
_WRAPPED_AT = 11
_LONGEST_TEXT = 2_000


def write_chart(page: Any, sheet: Sheet, chart: WallChart, styles: Styles) -> None:
    header = [[column.name for column in sheet.columns], *([chart.dates] if chart.dates else [])]
    rows = [*header, *sheet.rows]
    widths = _widths(rows, sheet.keys)
    for position, width in enumerate(widths):
        page.set_column(position, position, width)
    for number, row in enumerate(rows):
        look = HEADING if number - len(header) in sheet.headings else {}
        look = _RULED | (HEADER | {"bold": not number} if number < len(header) else look)
        _write_row(page, number, row, widths, sheet.keys, partial(styles, **look))
    note = styles(align="left", font_color="#5A6672", italic=True, num_format="@")
    for number, line in enumerate(textwrap.wrap(chart.note, max(sum(widths), 60)), len(rows) + 1):
        page.write_string(number, 0, line, note)
    page.freeze_panes(len(header), sheet.keys)
    page.hide_gridlines(2)
    names, periods = sum(widths[: sheet.keys]), sum(widths[sheet.keys :])
    set_up_printing(page, math.ceil(periods / (_CHARACTERS_ON_PAPER - names)), chart.title)
    page.set_margins(left=0.4, right=0.4)
    page.repeat_rows(0, len(header) - 1)
    page.repeat_columns(0, sheet.keys - 1)
    # Nothing reads it back, so an edit here would be lost. There is no password.
    page.protect("", dict.fromkeys(("format_cells", "format_columns", "format_rows"), True))


def _widths(rows: list[Any], keys: int) -> list[int]:
    """All periods are equally wide, and wrap their words so that a quarter fits on a page."""
    names = [max(len(row[position] or "") for row in rows) + 3 for position in range(keys)]
    cells = {cell for row in rows for cell in row[keys:] if cell is not None}
    period = min(max(max(map(_length, cells)) + 3, _NARROWEST), _WIDEST)
    return [min(each, _WIDEST_NAME) for each in names] + [period] * (len(rows[0]) - keys)


def _length(cell: str | float) -> int:
    if isinstance(cell, str):
        return max([min(len(cell), _WRAPPED_AT), *map(len, cell.split())])
    return len(f"{cell:,.2f}")


def _write_row(
    page: Any, number: int, row: Any, widths: list[int], keys: int, styles: Styles
) -> None:
    lines = 1
    for position, cell in enumerate(row):
        align = "left" if position < keys else "right"
        if isinstance(cell, str):
            text = write_text(cell[:_LONGEST_TEXT], in_csv=False)
            if len(text) > (room := widths[position] - 3):
                lines = max(lines, len(textwrap.wrap(text, room)))
            look = styles(align=align, num_format="@", text_wrap=True)
            page.write_string(number, position, text, look)
        elif cell is None:
            page.write_blank(number, position, None, styles(align=align))
        else:
            look = styles(align=align, num_format=_number_format(cell))
            page.write_number(number, position, Exact(cell), look)
    fit_row(page, number, lines)


def _number_format(units: float) -> str:
    if units < 1:
        return "0.0##" if units >= 0.01 else "General"
    is_whole = units % 1 == 0 or (units >= 100 and round(units, 2) != units)
    return "#,##0" if is_whole else "#,##0.0#"
