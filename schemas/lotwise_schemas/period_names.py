"""The days that periods cover by their ids alone, such as `2027-01` or `2027-W14`."""

import calendar
import re
from collections.abc import Sequence
from contextlib import suppress
from datetime import date, timedelta
from itertools import pairwise
from typing import Literal

from lotwise.cycle.calendar import Span, spans
from lotwise.data.problem import Period
from lotwise_schemas.dates import month_number
from lotwise_schemas.faults import InvalidInput
from lotwise_schemas.moments import Moments, is_date

Naming = Literal["months", "quarters", "ISO weeks", "first days"]

WEEK_WORD = (
    r"(?:[ck]?w|wk|week|woche|s|sem|semaine|semana|sett|settimana|v|vecka|uke|uge|vko|viikko"
    r"|t|tydz|tydzie[nń]|t[yý]den)"
)
_DAYS = {"day": (1, 2, 3), "week": (7,), "month": (28, 29, 30, 31)}
_PARTS = re.compile(r"\d+|[^\W\d_]+")


def calendar_by_ids(ids: Sequence[str]) -> tuple[Naming, tuple[Span, ...]] | None:
    """If every id names its days, and all in the same way. They are in the order given."""
    named = [_named(each) for each in ids]
    if len(kinds := {each and each[0] for each in named}) == 1 and (kind := kinds.pop()):
        return kind, tuple(each[1] for each in named if each)
    if ids and all(map(is_date, ids)):
        with suppress(InvalidInput):
            moments = Moments(ids)
            days = [date.fromordinal(moments.read(each).toordinal()) for each in ids]
            if is_rising(days):
                return "first days", spans([Period(id="", start=day) for day in days])
            return "first days", tuple(Span(day, day) for day in days)
    return None


def is_rising(days: Sequence[date]) -> bool:
    return all(one < later for one, later in pairwise(days))


def first_out_of_order(ids: Sequence[str]) -> tuple[bool, int | None]:
    """Whether the ids have an order of time, and the position of the first that is against it."""
    if dated := calendar_by_ids(ids):
        numbers = [span.first.toordinal() for span in dated[1]]
    elif not (numbers := _numbered(ids)):
        return False, None
    falls = [n for n in range(1, len(numbers)) if numbers[n] < numbers[n - 1]]
    if len(falls) == 1 and not dated and numbers[-1] < numbers[0]:
        last, first = numbers[falls[0] - 1], numbers[falls[0]]
        if first <= 2 and (last >= 12 or (last == 4 and ids[0][:1] in "Qq")):
            return True, None  # A new year.
    return True, falls[0] if falls else None


def _numbered(ids: Sequence[str]) -> list[int]:
    if all(months := [month_number(each.lower()) * each.isalpha() for each in ids]):
        return months
    found = [each for name in ids if (each := re.fullmatch(r"(\D*?)(\d{1,9})", name))]
    is_alike = len(found) == len(ids) and len({each[1] for each in found}) == 1
    return [int(each[2]) for each in found] if is_alike else []


def usual_length(ids: Sequence[str], starts: Sequence[date]) -> str | None:
    """`day`, `week` or `month`, if the periods' starts or ids show that each is one."""
    dated = calendar_by_ids(ids)
    starts = starts or [span.first for span in (dated[1] if dated else ())]
    if steps := {(later - one).days for one, later in pairwise(starts)}:
        usual = (name for name, days in _DAYS.items() if steps <= set(days))
        return next(usual, None)
    if all(re.fullmatch(r"(?i)([ck]?w|wk|week) ?\d\d?", each) for each in ids):
        return "week"
    return "month" if all(month_number(each.lower()) for each in ids) else None


def _named(text: str) -> tuple[Naming, Span] | None:
    parts = _PARTS.findall(text[:40].lower())
    years = [part for part in parts if re.fullmatch(r"(19|20|21)\d\d", part)]
    if len(years) != 1:
        return None
    year, rest = int(years[0]), " ".join(part for part in parts if part != years[0])
    with suppress(ValueError):
        if found := re.fullmatch(r"q ([1-4])", rest):
            return "quarters", _months(year, 3 * int(found[1]) - 2, 3)
        # T1 may be a term, and S1 a half year.
        if found := re.fullmatch(rf"(?![ts] [1-4]$){WEEK_WORD} (\d\d?)", rest):
            monday = date.fromisocalendar(year, int(found[1]), 1)
            return "ISO weeks", Span(monday, monday + timedelta(6))
        if found := re.fullmatch(r"(?:m )?(\d\d?|[^\W\d]{3,12})", rest):
            return "months", _months(year, month_number(found[1]), 1)
    return None


def _months(year: int, first: int, count: int) -> Span:
    start, last = date(year, first, 1), first + count - 1
    return Span(start, date(year, last, calendar.monthrange(year, last)[1]))
