"""The days that a period's id may mean, so that it is known again after Excel made it a date."""

import re
from collections.abc import Iterator

Day = tuple[int | None, int, int]
"""The last two digits of the year if there is one, the month, and the day."""

_MONTHS = (
    "jan ene gen sty led",
    "feb fév fev lut úno",
    "mar mär mrz maa mrt bře",
    "apr avr abr kwi dub",
    "may mai mag mei maj kvě",
    "jun juin giu cze",
    "jul juil lug lip",
    "aug aoû ago sie srp",
    "sep set wrz zář",
    "oct okt ott out paź říj",
    "nov lis",
    "dec dez déc dic gru pros",
)
_MIDNIGHT = re.compile(r"[T ](0?0:00(:00)?|12:00(:00)? AM)$")
_SHAPE = re.compile(r"(\d{1,4}|[^\W\d_]{3,10})([-/., ]+(\d{1,4}|[^\W\d_]{3,10})){1,2}\.?")


def days_meant(text: str) -> set[Day]:
    """Every reading of the text as a date. A month stands for its first day."""
    text = _MIDNIGHT.sub("", text)
    if not _SHAPE.fullmatch(text):
        return set()
    # Split first, since a Turkish İ in lower case is a letter and a mark.
    parts = [part.lower() for part in re.findall(r"\w+", text)]
    return {day for day in _readings(parts) if 1 <= day[1] <= 12 and 1 <= day[2] <= 31}


def _readings(parts: list[str]) -> Iterator[Day]:
    orders = ("ymd", "dmy", "mdy") if len(parts) == 3 else ("ym", "my", "md", "dm")
    for order in orders:
        given = dict(zip(order, parts, strict=True))
        year, day = given.get("y"), given.get("d", "1")
        if not day.isdecimal():
            continue
        # A year of two digits does not lead a day and a month.
        lengths = (4,) if order == "ymd" else (2, 4)
        if year is None or (year.isdecimal() and len(year) in lengths):
            yield None if year is None else int(year) % 100, month_number(given["m"]), int(day)


def month_number(word: str) -> int:
    """0 if it names no month."""
    if word.isdecimal():
        return int(word)
    named = (n for n, names in enumerate(_MONTHS, 1) if word.startswith(tuple(names.split())))
    return next(named, 0)
