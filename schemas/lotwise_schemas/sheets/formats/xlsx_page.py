"""What the sheets of a workbook share as they are written."""

import math
from collections.abc import Callable
from typing import Any

from lotwise_schemas.faults import InvalidInput

HEADER = {"bold": True, "font_color": "#FFFFFF", "bg_color": "#1F3A5F", "num_format": "@"}
HEADING = {"bold": True, "bg_color": "#E3EAF3"}
_LONGEST_CELL = 32_767
_LINE_POINTS = 15
_TALLEST_POINTS = 400

Styles = Callable[..., Any]


class Exact(float):
    """XlsxWriter formats a number to 16 digits, and some need 17 to come back the same."""

    def __format__(self, spec: str) -> str:
        return float.__repr__(self).removesuffix(".0")


def style(book: Any, **look: object) -> Any:
    # The indent keeps a column of text off a column of numbers before it.
    return book.add_format({"valign": "top", "indent": int(look["align"] == "left"), **look})


def fit_row(page: Any, row: int, lines: int) -> None:
    """Excel does not fit a row to wrapped text that it has not seen typed."""
    if lines > 1:
        page.set_row(row, min(lines * _LINE_POINTS, _TALLEST_POINTS))


def lines_of(text: str, room: int) -> int:
    if len(text) > _LONGEST_CELL:
        detail = f"A cell would pass Excel's limit of {_LONGEST_CELL:,} characters."
        raise InvalidInput.because("limit_exceeded", detail)
    return math.ceil(len(text) / room)


def set_up_printing(page: Any, pages_across: int, title: str = "") -> None:
    page.set_landscape()
    page.fit_to_pages(pages_across, 0)
    # An ampersand starts a code, and Excel takes 255 characters.
    printable = "".join(each for each in title if each.isprintable())[:120]
    page.set_header("&L" + (printable.replace("&", "&&") or "&A"))
    page.set_footer("&R&P / &N")
