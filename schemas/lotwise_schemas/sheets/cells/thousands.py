"""Figures such as `4.200`, which the file's decimal mark makes 4.2 and a planner may mean as 4200.

A column pasted from another country's export has its own marks, so the other numbers of the file
do not settle it. What does is whether the file pads its decimals with zeros.
"""

import re
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

from lotwise.checks.inputs.wording import quote
from lotwise_schemas.sheets.cells.grid import Spot
from lotwise_schemas.sheets.cells.sheet import Column

_FIGURE = re.compile(r"\d[\d.,'’]*\d|\d")  # noqa: RUF001
_TWO_WAYS = re.compile(r"[1-9]\d{0,2}[.,]\d{3}")
_PADDED = re.compile(r".*[.,]\d\d0")
_NEVER_THOUSANDS = (None, "share", "count", "number")
# A column of these with three decimals throughout is more likely formatted so than in thousands.
_OFTEN_SMALL = ("time", "money per unit", "money per unit and period")
_DWARFED = 50


class Doubt(NamedTuple):
    spot: Spot
    pointer: str
    detail: str
    is_fault: bool


class _Seen(NamedTuple):
    spot: Spot
    pointer: str
    text: str
    value: float


@dataclass
class _Figures:
    """Those of one field in one sheet."""

    two_ways: list[_Seen] = field(default_factory=list)
    has_others: bool = False
    has_decimals: bool = False
    largest: float = 0


class Thousands:
    def __init__(self) -> None:
        self._fields: dict[tuple[str, str, str | None], _Figures] = defaultdict(_Figures)
        self._padded: set[str] = set()
        self._has_unpadded = False

    def see(self, cell: str, value: object, column: Column, spot: Spot, pointer: str) -> None:
        """Note how a cell of text was read."""
        figures = self._fields[spot.sheet, column.name, column.measure]
        texts = [cell] if cell.isdecimal() else _FIGURE.findall(cell) * ("%" not in cell)
        for text, each in zip(texts, value if isinstance(value, list) else [value], strict=False):
            if not isinstance(each, int | float):
                continue
            if abs(each) < 1000 and _TWO_WAYS.fullmatch(text):
                figures.two_ways.append(_Seen(spot, pointer, text, abs(each)))
                continue
            figures.has_others |= bool(each)
            figures.largest = max(figures.largest, each)
            if text.isdecimal():
                continue
            if (_PADDED.fullmatch(text) and int(re.sub(r"\D", "", text)) != abs(each)) or not each:
                self._padded.add(spot.sheet)
            elif each % 1:
                figures.has_decimals = True
                self._has_unpadded |= not re.search(r"[.,]\d{3}$", text)

    def doubts(self) -> Iterator[Doubt]:
        """One for each field in a sheet, since one change of format mends it."""
        units = (each for (_, _, measure), each in self._fields.items() if measure == "units")
        largest = max((each.largest for each in units), default=0)
        for (sheet, name, measure), figures in self._fields.items():
            is_padded = sheet in self._padded or (self._padded and not self._has_unpadded)
            if measure in _NEVER_THOUSANDS or not figures.two_ways or is_padded:
                continue
            is_many = len(figures.two_ways) > 1
            if round_ones := [each for each in figures.two_ways if each.text.endswith("0")]:
                is_format = measure in _OFTEN_SMALL and is_many and not figures.has_others
                yield _doubt(name, round_ones[0], is_fault=not is_format)
            elif measure == "units" and not figures.has_decimals and figures.largest < 1000:
                is_dwarfed = largest > _DWARFED * max(each.value for each in figures.two_ways)
                if is_many or is_dwarfed:
                    yield _doubt(name, figures.two_ways[0], is_fault=is_many and is_dwarfed)


def _doubt(name: str, seen: _Seen, *, is_fault: bool) -> Doubt:
    whole, text = re.sub(r"\D", "", seen.text), seen.text
    decimal = text.rstrip("0").rstrip(".,") if text.endswith("0") else f"{text}0"
    detail = (
        f"{name} is {quote(text)}, which could be {whole} or {seen.value:g}. Write {whole} or "
        f"{decimal}, and likewise for the others like it."
        if is_fault
        else f"{name} {text} is read as a decimal. If it means {whole}, write that."
    )
    return Doubt(seen.spot, seen.pointer, detail, is_fault)
