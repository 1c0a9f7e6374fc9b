"""Numbers as people write them, and which of `.` and `,` an input has as its decimal mark."""

import re
from collections import defaultdict
from contextlib import suppress

from lotwise.checks.inputs.wording import quote
from lotwise_schemas.faults import InvalidInput
from lotwise_schemas.sheets.cells.grid import Cell, Grid, Shown

_CODES = "USD|EUR|GBP|CHF|JPY|CNY|RMB|INR|CAD|AUD|NZD|SEK|NOK|DKK|PLN|CZK|HUF|BRL|MXN|ZAR|TRY|KRW"
CURRENCY = rf"(?:[A-Z]{{0,2}}[$¢£¤¥฿\u20a0-\u20bf￥]|{_CODES}|kr\.?|Fr\.|Rs\.?|zł|Kč|Ft)"
_MINUS = "[-−–]"
_DRESSED = re.compile(
    rf"""
    (?P<before>(?:[+(]|{_MINUS}|{CURRENCY}|\s){{0,8}})
    (?P<digits>[.,]?\d(?:[\d.,'’\s]*\d)?[.,]?)
    (?:[eE](?P<exponent>[-+]?\d{{1,4}}))?
    (?P<after>(?:[%)]|{_MINUS}|{CURRENCY}|\s){{0,8}})
    """,  # noqa: RUF001
    re.VERBOSE,
)
# With the whole numbers, these are nearly all of a large file, so they take a short cut.
_PLAIN_DECIMAL = re.compile(r"\d{1,20}\.(\d{1,2}|\d{4,20})")
# What the Accounting format shows for 0.
_NO_MONEY = re.compile(rf"{CURRENCY}\s*{_MINUS}|{_MINUS}\s*{CURRENCY}")
# 380,- is a round price, and not below zero.
_NO_CENTS = re.compile(r"(?<=\d)(?:([.,])|:)[-–—]{1,2}")
_OTHER = {".": ",", ",": "."}
_NARROW = str.maketrans("\uff0e\uff0c\uff05\uff0d", ".,%-")
_LONGEST = 400


def _written_with(mark: str) -> re.Pattern[str]:
    gap = rf"[{_OTHER[mark]}'’\s]"  # noqa: RUF001
    thousands = rf"[1-9]\d{{0,2}}(?:{gap}\d{{3}})+"
    lakhs = rf"[1-9]\d?(?:{gap}\d\d)+{gap}\d{{3}}"
    return re.compile(rf"(\d*|{thousands}|{lakhs})(?:[{mark}](\d*))?")


_STYLES = {mark: _written_with(mark) for mark in _OTHER}


class Numbers:
    """Reads numbers, and learns the decimal mark from those that can be read in only one way.

    What settles `1,234` may come after it. So the input is read once on trial, and once more if
    `settle` says that a trial reading was wrong or is unfounded.
    """

    def __init__(self, trial_mark: str = ".") -> None:
        self._trial_mark = trial_mark
        self._marks: dict[tuple[str | None, str], set[str]] = defaultdict(set)
        self._tried: dict[tuple[str | None, str], set[str]] = defaultdict(set)
        self._on_trial = True

    def settle(self) -> bool:
        """End the trial. True if the input must be read again."""
        self._on_trial = False
        return any(
            self._mark(sheet, seen) != "." for sheet, all_ in self._tried.items() for seen in all_
        )

    def read(self, text: str, grid: Grid) -> float:
        """The number, or `InvalidInput` with a detail that lacks only its subject."""
        if len(text) < 20 and text.isdecimal():
            return int(text)
        if _PLAIN_DECIMAL.fullmatch(text):
            self._marks[grid.delimiter, grid.name].add(".")
            return float(text)
        whole = _NO_CENTS.sub(lambda found: f"{found[1]}00" if found[1] else "", text)
        found = _DRESSED.fullmatch(whole.translate(_NARROW)) if len(text) < _LONGEST else None
        if found is None:
            if _NO_MONEY.fullmatch(text):
                return 0
            raise _not_a_number(text)
        dress = found["before"] + found["after"]
        minuses = len(re.findall(rf"{_MINUS}|\(", dress))
        if minuses > 1 or dress.count("(") != dress.count(")") or dress.count("%") > 1:
            raise _not_a_number(text)
        digits = self._plain(found["digits"], text, (grid.delimiter, grid.name))
        exponent = int(found["exponent"] or 0) - 2 * dress.count("%")
        number = (
            int(digits) if digits.isdecimal() and not exponent else float(f"{digits}e{exponent}")
        )
        return -number if minuses else number

    def _plain(self, digits: str, text: str, sheet: tuple[str | None, str]) -> str:
        """The digits with a decimal point and nothing between the thousands."""
        readings = {
            mark: re.sub(r"\D", "", found[1]) + (f".{found[2]}" if found[2] else "")
            for mark, style in _STYLES.items()
            if (found := style.fullmatch(digits))
        }
        if not readings:
            raise _not_a_number(text)
        if len(readings) == 1:
            self._marks[sheet].update(readings)
        if len(set(readings.values())) == 1:
            return next(iter(readings.values()))
        seen = "." if "." in digits else ","
        if self._on_trial:
            self._tried[sheet].add(seen)
            return readings[self._trial_mark]
        if mark := self._mark(sheet, seen):
            return readings[mark]
        detail = (
            f"is {quote(text)}, which could be {readings[_OTHER[seen]]} or {readings[seen]}, and "
            f"the other numbers do not settle which. Write {readings[_OTHER[seen]]} or {digits}0."
        )
        raise InvalidInput.because("ambiguous_number", detail)

    def _mark(self, sheet: tuple[str | None, str], seen: str) -> str | None:
        """By the sheet's own numbers, or else by those of the sheets that were saved like it."""
        delimiter = sheet[0]
        alike = (marks for (other, _), marks in self._marks.items() if other == delimiter)
        marks = self._marks.get(sheet) or set().union(*alike)
        if len(marks) == 1:
            return next(iter(marks))
        # Where commas part the cells, or nothing does, a point is a point unless shown otherwise.
        return "." if not marks and seen == "." and delimiter in (",", "") else None


def figure_in(cell: Cell, grid: Grid, mark: str = ".") -> float | None:
    """The number that a cell seems to hold, for a look that leaves no trace in the reading."""
    if isinstance(cell, str):
        with suppress(InvalidInput, OverflowError):
            return float(Numbers(mark).read(cell, grid))
    if isinstance(cell, Shown):
        return cell.number
    return None if isinstance(cell, bool) or not isinstance(cell, int | float) else cell


def _not_a_number(text: str) -> InvalidInput:
    if text.startswith("="):
        detail = f"is the formula {quote(text)}, with no saved value. Give the number."
        return InvalidInput.because("unsaved_formula", detail)
    return InvalidInput.because("wrong_type", f"must be a number, not {quote(text)}.")
