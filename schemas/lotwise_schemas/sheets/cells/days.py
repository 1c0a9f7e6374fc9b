"""Dates and weekdays in a cell, as the text that JSON has for them."""

import re
from typing import get_args

from lotwise.data.problem import Weekday
from lotwise_schemas.moments import Moments, is_date
from lotwise_schemas.sheets.cells.text import trim

_WEEK: tuple[str, ...] = get_args(Weekday)
_NAMES = (
    "monday montag lundi lunes lunedì maandag",
    "tuesday dienstag mardi martes martedì dinsdag",
    "wednesday mittwoch mercredi miércoles mercoledì woensdag",
    "thursday donnerstag jeudi jueves giovedì donderdag",
    "friday freitag vendredi viernes venerdì vrijdag",
    "saturday samstag samedi sábado sabato zaterdag",
    "sunday sonntag dimanche domingo domenica zondag",
)
_RANGE = re.compile(r"\s*(?:[-–]|\b(?:to|bis|au|à|a)\b)\s*")


def read_date(text: str, moments: Moments) -> str:
    """A month, as a cell that shows no day has it, is its first day."""
    day = f"{text}-01" if re.fullmatch(r"\d{4}-\d\d", text) else text
    return moments.read(day).isoformat()[:10]


def read_dates(text: str) -> list[str]:
    marks = r"[;|\n]" if re.search(r"[;|\n]", text) else ","
    parts = [text] if is_date(text) else re.split(marks, text.strip("[]"))
    days = [day for part in parts if (day := trim(part).strip('"'))]
    moments = Moments(days)
    return [read_date(day, moments) for day in days]


def read_weekdays(text: str) -> list[str]:
    """Such as `Mon-Fri, Sun`. What names no one day is left for the schema to refuse."""
    days: list[str] = []
    for part in re.findall(r"[\w-]+", _RANGE.sub("-", text[:200].lower())):
        ends = [_weekday(word) for word in part.split("-")]
        if len(ends) == 2 and set(ends) <= set(_WEEK):
            first, last = map(_WEEK.index, ends)
            ends = [_WEEK[(first + step) % 7] for step in range((last - first) % 7 + 1)]
        days += ends
    return list(dict.fromkeys(days))


def _weekday(word: str) -> str:
    if word in tuple("1234567"):
        return _WEEK[int(word) - 1]
    for language in zip(*(names.split() for names in _NAMES), strict=True):
        fits = [day for day, name in zip(_WEEK, language, strict=True) if name.startswith(word)]
        if len(fits) == 1 and len(word) > 1:
            return fits[0]
    return word
