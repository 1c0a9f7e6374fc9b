"""Rules for dates and weekdays, and for the dates of a problem's periods."""

import datetime
import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from typing import Any

from lotwise.checks.inputs.faults import Fault, Refusal
from lotwise.checks.inputs.form import Draft
from lotwise.checks.inputs.index import Placed
from lotwise.checks.inputs.lists import ListOf
from lotwise.checks.inputs.values import Choice
from lotwise.checks.inputs.wording import quote
from lotwise.data.problem import Weekday

_ISO = re.compile(r"\d{4}-\d\d-\d\d([T ]\d.{0,30})?")


class Day:
    """A date, or its text as in ISO 8601. A time of day is dropped."""

    def read(self, value: Any, subject: str) -> datetime.date:
        with suppress(TypeError, ValueError):
            if isinstance(value, datetime.date):
                return datetime.date(value.year, value.month, value.day)
            if isinstance(value, str) and _ISO.fullmatch(value):
                return datetime.datetime.fromisoformat(value).date()
        raise Refusal.of_type(subject, "a date such as 2027-04-05", value)


class DayOfWeek(Choice):
    """A weekday's name or its start, in any case, or its ISO number: 1 is Monday."""

    def __init__(self) -> None:
        super().__init__(Weekday)

    def read(self, value: Any, subject: str) -> str:
        if type(value) is int and 1 <= value <= len(self.words):
            return self.words[value - 1]
        if isinstance(value, str) and len(value) > 1:
            value = next((day for day in self.words if day.startswith(value.lower())), value)
        return super().read(value, subject)


class Weekdays(ListOf):
    def read(self, value: Any, subject: str) -> Any:
        if isinstance(value, list | tuple) and not value:
            detail = f"{subject} needs at least one day. For Monday to Friday, leave it out."
            raise Refusal.because("empty", detail)
        return super().read(value, subject)


def period_dates(periods: Sequence[Draft]) -> Placed:
    """All periods have a start or none has, the starts rise, and no two periods share a day."""
    is_dated = any(period.get("start") for period in periods)
    before: Draft = {}
    for position, period in enumerate(periods):
        if period.get("start"):
            yield from ((position, fault) for fault in _out_of_order(before, period))
            before = period
        elif "start" in period and (is_dated or period.get("end")):
            why = "other periods have one" if is_dated else "it has an end"
            detail = f"start is required, since {why}. Give every period a start, or none."
            yield position, Fault("missing_field", "/start", detail)


def _out_of_order(before: Draft, period: Draft) -> Iterator[Fault]:
    start, end, other = period["start"], period.get("end"), quote(str(before.get("id", "")))
    if end and end < start:
        detail = f"end is {end}, before its start, {start}. The end is its last day."
        yield Fault("conflicting_fields", "/end", detail)
    if before and start <= before["start"]:
        detail = (
            f"start is {start}, but the period before it, {other}, starts on {before['start']}. "
            "List the periods in the order of time, each with a later start."
        )
        yield Fault("conflicting_fields", "/start", detail)
    elif before.get("end") and start <= before["end"]:
        detail = (
            f"start is {start}, so it overlaps {other}, whose last day is {before['end']}. "
            "End that period earlier, or leave its end out."
        )
        yield Fault("conflicting_fields", "/start", detail)
