"""A column of dates as exports write them, with or without the time of day."""

import datetime
import re
from collections.abc import Iterable

from lotwise.checks.inputs.wording import quote
from lotwise_schemas.dates import days_meant
from lotwise_schemas.faults import InvalidInput

_CLOCK = re.compile(
    r"(?:^|[T ,]+)(\d{1,2}):(\d\d)(?::(\d\d)(?:[.,]\d{1,9})?)? ?(?:([AP])\.?M\.?|Uhr)? ?"
    r"(Z|UTC|[+-]\d\d(?::?\d\d)?)?$",
    re.IGNORECASE,
)
_YEAR_FIRST = re.compile(r"(\d{4})[-/.年] ?(\d{1,2})[-/.月] ?(\d{1,2})[.日]?|(\d{4})(\d\d)(\d\d)")
_YEAR_LAST = re.compile(r"(\d{1,2})([-/.]) ?(\d{1,2})\2 ?(\d{4}|\d\d)\.?")
_WEEKDAY = re.compile(
    r"^(?:(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*|mo|di|mi|do|fr|sa|so)[.,]* ", re.I
)
# A date that has lost its format shows as its number of days, here from 1982 to 2091.
_SERIAL = re.compile(r"[3-6]\d{4}(?:[.,]\d+)?")
_SERIAL_ZERO = datetime.datetime(1899, 12, 30)
_LONGEST = 60


def is_clock(text: str) -> bool:
    return len(text) < _LONGEST and bool(_CLOCK.fullmatch(text))


def is_date(text: str) -> bool:
    """Whether this can only be a date, and is no mere number."""
    day = _split(text)[0]
    named = bool(re.search(r"[^\W\d]", day) and _named(day))
    return named or (
        not day.isdecimal() and bool(_YEAR_FIRST.fullmatch(day) or _YEAR_LAST.fullmatch(day))
    )


class Moments:
    """Whether the day or the month comes first is settled by the whole column."""

    def __init__(self, texts: Iterable[str]) -> None:
        days = {_split(text)[0] for text in set(texts)}
        found = [each for day in days if (each := _YEAR_LAST.fullmatch(day))]
        day_first = any(int(each[1]) > 12 for each in found)
        month_first = any(int(each[3]) > 12 for each in found)
        by_points = not month_first and all(each[2] == "." for each in found)
        self._is_day_first = day_first or by_points
        self._is_settled = day_first != month_first or by_points
        self._days: dict[str, datetime.date] = {}

    def read(self, text: str) -> datetime.date:
        """The moment, or `InvalidInput` with a detail that lacks only its subject."""
        day, clock = _split(text)
        try:
            if _SERIAL.fullmatch(text):
                seconds = round(float(text.replace(",", ".")) * 86_400)
                return _SERIAL_ZERO + datetime.timedelta(seconds=seconds)
            if day not in self._days:
                self._days[day] = self._day(day)
            return _at(self._days[day], clock) if clock else self._days[day]
        except (ValueError, OverflowError):
            detail = f"must be a date such as 2026-03-17, not {quote(text)}."
            raise InvalidInput.because("wrong_type", detail) from None

    def _day(self, text: str) -> datetime.date:
        if found := _YEAR_FIRST.fullmatch(text):
            return datetime.date(*map(int, filter(None, found.groups())))
        if found := _YEAR_LAST.fullmatch(text):
            first, second, year = int(found[1]), int(found[3]), _year(int(found[4]))
            if not self._is_settled and first != second and max(first, second) <= 12:
                detail = (
                    f"is {quote(text)}, and the other dates do not settle whether the day or the "
                    f"month comes first. Write {year}-{second:02}-{first:02} or "
                    f"{year}-{first:02}-{second:02}."
                )
                raise InvalidInput.because("ambiguous_date", detail)
            is_day_first = first > 12 or (self._is_day_first and second <= 12)
            return datetime.date(year, *((second, first) if is_day_first else (first, second)))
        [(year, month, day)] = _named(text)
        return datetime.date(year, month, day)


def _split(text: str) -> tuple[str, re.Match[str] | None]:
    """The day, and the time of day."""
    text = _WEEKDAY.sub("", text[:_LONGEST])
    clock = _CLOCK.search(text) if ":" in text else None
    return (text[: clock.start()] if clock else text), clock


def _named(text: str) -> list[tuple[int, int, int]]:
    """The readings of a whole date that spells its month."""
    whole = len(re.findall(r"\w+", text)) == 3
    return [(_year(y), m, d) for y, m, d in days_meant(text) if y is not None and whole]


def _year(year: int) -> int:
    return year if year >= 100 else year + (1900 if year >= 70 else 2000)


def _at(day: datetime.date, clock: re.Match[str]) -> datetime.datetime:
    hour, half, zone = int(clock[1]), (clock[4] or "").upper(), (clock[5] or "").upper()
    if half and hour <= 12:
        hour = hour % 12 + 12 * (half == "P")
    text = f"{hour:02}:{clock[2]}:{clock[3] or '00'}{zone.replace('UTC', 'Z')}"
    return datetime.datetime.combine(day, datetime.time.fromisoformat(text))
