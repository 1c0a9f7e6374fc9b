"""A header taken apart: the name in it, its unit, and whether it is about an order's lines."""

import re
from collections.abc import Iterator
from functools import lru_cache
from typing import NamedTuple

from lotwise_schemas.sheets.words.lexicon import notions_in
from lotwise_schemas.sheets.words.names import name_key, words_of
from lotwise_schemas.sheets.words.units import TIME_WORDS, TOKEN, Measure, Unit, read_unit

_BRACKETS = re.compile(r"\s*[(\[]([^()\[\]]*)[)\]]\W*$")
_NO_UNIT = re.compile(r"|optional|required|01|0to1|share|iso|[dtjgmyar]{6,8}")
_LONGEST = 80
_MOST_UNIT_WORDS = 7


class Heading(NamedTuple):
    name: str
    unit: Unit | None = None

    def unit_for(self, measure: Measure | None) -> Unit | None:
        """With the unit of time that the name itself may hold, as `Setup minutes` does."""
        implied = next(filter(None, map(_time_in, words_of(self.name))), None)
        if measure != "time" or not implied or (self.unit and self.unit.of):
            return self.unit
        return Unit(f"{implied}s", {"time": implied}, self.unit.per if self.unit else {})


def _time_in(word: str) -> str | None:
    endings = (word[start:] for start in range(len(word) - 3))
    units = map(TIME_WORDS.get, (word,) if word in ("h", "hr", "hrs", "uur") else endings)
    return next((each for each in units if each in ("minute", "hour", "day")), None)


@lru_cache(maxsize=4096)
def headings(text: str) -> tuple[Heading, ...]:
    """Each way to take it, the one with the most of it as a unit first."""
    text = _own_part(text[:_LONGEST])
    found = _BRACKETS.search(text)
    if found and _NO_UNIT.fullmatch(name_key(found[1])) and not read_unit(found[1]):
        text = text[: found.start()]
    return (*_with_units(text), Heading(text))


def _with_units(text: str) -> Iterator[Heading]:
    for token in list(TOKEN.finditer(text))[-_MOST_UNIT_WORDS:]:
        name, rest = text[: token.start()], text[token.start() :]
        is_cut_inside = re.search(r"[(\[].*\w", name) and not re.search(r"[)\]]", name)
        if not is_cut_inside and (unit := read_unit(rest.rstrip(" )]"))):
            yield Heading(name.rstrip(" ([,_"), unit)


def unit_in_brackets(text: str) -> Unit | None:
    found = _BRACKETS.search(text[:_LONGEST])
    return read_unit(found[1]) if found else None


def is_of_lines(text: str) -> bool:
    """As `Order Lines/Product` in Odoo, and `Item Code (Items)` in ERPNext."""
    return _own_part(text[:_LONGEST]) != text[:_LONGEST]


@lru_cache(maxsize=4096)
def _own_part(text: str) -> str:
    table, stroke, rest = text.partition("/")
    if stroke and _names_lines(table):
        return rest
    found = _BRACKETS.search(text)
    return text[: found.start()] if found and _names_lines(found[1]) else text


def _names_lines(name: str) -> bool:
    notions, is_whole = notions_in(name)
    is_items = name_key(name) in ("items", "salesorderitem")
    return is_items or (is_whole and {"line"} <= notions <= {"line", "order", "sales"})
