"""The days that periods cover. They date orders and sort demand, and never change capacity."""

from bisect import bisect_right
from collections.abc import Collection, Sequence
from datetime import date, timedelta
from itertools import pairwise
from typing import NamedTuple, get_args

from lotwise.data.problem import Period, Weekday

WEEKDAYS: tuple[Weekday, ...] = get_args(Weekday)
_LONE_PERIOD_DAYS = 7


class Span(NamedTuple):
    """A period's first and last day, both included."""

    first: date
    last: date

    @property
    def length(self) -> int:
        return (self.last - self.first).days + 1

    def days(self) -> list[date]:
        return [self.first + timedelta(day) for day in range(self.length)]


def spans(periods: Sequence[Period]) -> tuple[Span, ...]:
    """One for each period, or none if they have no dates.

    A period with no `end` lasts until the next starts. The last is then as long as the one before,
    and an only period is a week.
    """
    starts = [period.start for period in periods if period.start is not None]
    if not starts or len(starts) < len(periods):
        return ()
    lengths = [(later - start).days for start, later in pairwise(starts)]
    lengths.append(lengths[-1] if lengths else _LONE_PERIOD_DAYS)
    return tuple(
        Span(start, period.end or days_after(start, length - 1))
        for period, start, length in zip(periods, starts, lengths, strict=True)
    )


def days_after(day: date, days: int) -> date:
    """No later than the last date there is."""
    return day + timedelta(min(days, (date.max - day).days))


def position_of(day: date, calendar: Sequence[Span]) -> int:
    """The period that a day counts in: -1 before the first, `len(calendar)` after the last.

    A day between one period's `end` and the next one's start counts in the earlier.
    """
    if day > calendar[-1].last:
        return len(calendar)
    return bisect_right(calendar, day, key=lambda span: span.first) - 1


def working_days(
    span: Span, weekdays: Collection[Weekday], holidays: Collection[date]
) -> list[date]:
    """The span's days on which the plant works."""
    return [
        day for day in span.days() if WEEKDAYS[day.weekday()] in weekdays and day not in holidays
    ]
