"""How a workbook shows a column: its number format and its width. No value is rounded."""

import math
import statistics
from collections.abc import Iterable, Sequence
from typing import Any

from lotwise_schemas.sheets.cells.sheet import Column

_NARROWEST, _WIDEST_VALUE, _WIDEST = 7, 36, 80
_MARGIN = 3
_MOST_DECIMALS = 6


def number_format(column: Column, values: Sequence[Any], *, rounded: bool) -> str:
    if column.kind in ("id", "ids", "text", "counts", "json", "date", "dates", "weekdays"):
        # What is typed here stays as typed: 007 keeps its zeros, and 1-3 is not a date.
        return "@"
    sizes = [abs(each) for each in values if isinstance(each, int | float) and each]
    if not rounded:
        in_tenths = all(round(size, 3) == size for size in sizes)
        return "0.0%" if column.format == "share" and in_tenths else "General"
    if column.format == "share":
        percentages = [100 * size for size in sizes]
        return f"0{_decimals(max(_needed(percentages, digits=3), 1))}%"
    if column.format == "whole" or not sizes:
        return {"whole": "#,##0", "money": "#,##0.00"}.get(column.format or "", "General")
    decimals = _needed(sizes, digits=4)
    if column.format == "money":
        return f"#,##0{_decimals(max(decimals, 2))}"
    if max(sizes) >= 1e15 or statistics.median(sizes) < 1e-4:
        return "General"
    if all(float(f"{size:.9g}") == size for size in sizes):
        # Short as they are.
        return "General"
    return f"#,##0{_decimals(decimals)}"


def _needed(sizes: Sequence[float], *, digits: int) -> int:
    """The decimals that give a typical value this many digits, less any that are always 0."""
    if not sizes:
        return 0
    typical = statistics.median(sizes)
    decimals = min(max(digits - 1 - math.floor(math.log10(typical)), 0), _MOST_DECIMALS)
    while decimals and all(math.isclose(size, round(size, decimals - 1)) for size in sizes):
        decimals -= 1
    return decimals


def _decimals(count: int) -> str:
    return "." + "0" * count if count else ""


def width(column: Column, cells: Iterable[tuple[str | float | None, str]]) -> int:
    """In characters, for these cells in their formats. Longer text is wrapped."""
    longest = max((_shown_length(*each) for each in set(cells)), default=0)
    widest = _WIDEST_VALUE if column.kind == "any" else _WIDEST
    return min(max(len(column.name), longest, _NARROWEST), widest) + _MARGIN


def _shown_length(cell: str | float | None, shown_as: str) -> int:
    if cell is None or isinstance(cell, str):
        return len(cell or "")
    if shown_as in ("General", "@"):
        return len(f"{cell:.10g}")
    decimals = len(shown_as.partition(".")[2])
    return len(f"{cell * (100 if shown_as.endswith('%') else 1):,.{decimals}f}")
