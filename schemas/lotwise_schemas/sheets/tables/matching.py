"""Which column a header is, or may be."""

from collections.abc import Collection, Iterator, Sequence
from enum import IntEnum
from functools import cache
from typing import NamedTuple

from lotwise_schemas.sheets.cells.sheet import Column
from lotwise_schemas.sheets.tables.own_names import IGNORE, OwnNames
from lotwise_schemas.sheets.words.headings import Heading, headings, is_of_lines, unit_in_brackets
from lotwise_schemas.sheets.words.names import is_note, name_key
from lotwise_schemas.sheets.words.senses import likeness_to, rank_as
from lotwise_schemas.sheets.words.units import Unit


class Ground(IntEnum):
    """Why a header is taken for a column, the surest first."""

    SAID = 0
    NAME = 1
    ALIAS = 2
    SENSE = 3
    VAGUE = 4
    CELLS = 5


class Match(NamedTuple):
    ground: Ground
    order: tuple[int, ...] = ()
    """Among matches on one ground, the least is the best."""
    unit: Unit | None = None


class Matcher:
    def __init__(self, columns: Sequence[Column], own: OwnNames, sheet: str) -> None:
        self._own, self._sheet = own, sheet
        self._with_senses = [column for column in columns if column.sense]
        self._spelt = {
            name_key(text): (column, ground)
            for ground, texts_of in (
                (Ground.ALIAS, lambda column: column.aliases),
                (Ground.NAME, lambda column: (column.name,)),
                (Ground.VAGUE, lambda column: column.vague),
            )
            for column in columns
            for text in texts_of(column)
        }
        self.matches = cache(self._matches)

    def is_ignored(self, text: str) -> bool:
        return is_note(text) or self._own.meaning(text, self._sheet) == IGNORE

    def _matches(self, text: str) -> dict[str, Match]:
        """By the name of each column that the header would do for."""
        if self.is_ignored(text):
            return {}
        if said := self._spelt.get(name_key(self._own.meaning(text, self._sheet) or "")):
            units = (each.unit_for(said[0].measure) for each in headings(text))
            unit = next((each for each in units if each and each.suits(said[0].measure)), None)
            return {said[0].name: Match(Ground.SAID, (), unit)}
        if spelt := self._spelt.get(name_key(text)):
            # A currency's sign is no part of the key.
            signs = (each.unit for each in headings(text) if name_key(each.name) == name_key(text))
            sign = next((each for each in signs if each and each.suits(spelt[0].measure)), None)
            return {spelt[0].name: Match(spelt[1], (0, 0, 1), sign)}
        found: dict[str, Match] = {}
        barred = set()
        for column, match in self._readings(text):
            if match.unit is None or match.unit.suits(column.measure):
                if column.name not in barred:
                    found.setdefault(column.name, match)
            elif match.unit.per:
                barred.add(column.name)
        return found

    def _readings(self, text: str) -> Iterator[tuple[Column, Match]]:
        for heading in headings(text) if self._with_senses else ():
            for column, ground, rank in self._named(heading):
                order = rank, heading.unit is not None, not is_of_lines(text)
                yield column, Match(ground, order, heading.unit_for(column.measure))

    def _named(self, heading: Heading) -> Iterator[tuple[Column, Ground, int]]:
        if spelt := self._spelt.get(name_key(heading.name)):
            yield *spelt, 0
            return
        for column in self._with_senses:
            ranks = (rank_as(column.sense, name) for name in (heading.name, _spelt_out(heading)))
            if (rank := next((each for each in ranks if each is not None), None)) is not None:
                yield column, Ground.SENSE, rank

    def in_another_unit(self, text: str, taken: Collection[str]) -> Column | None:
        """The column that the header names, though its unit is not one for that column."""
        found = (
            column
            for column, match in self._readings(text)
            if column.measure and match.unit and not match.unit.suits(column.measure)
        )
        return next((column for column in found if column.name not in taken), None)

    def may_be(self, text: str, taken: Collection[str]) -> list[Column]:
        """The columns that its words suggest the most, unless one of those is there already."""
        unit = unit_in_brackets(text)
        likeness = {
            column: likeness_to(column.sense, text)
            for column in self._with_senses
            if unit is None or unit.suits(column.measure)
        }
        most = max(likeness.values(), default=0)
        best = [column for column, each in likeness.items() if each == most > 0]
        return [column for column in best if column.name not in taken]


def _spelt_out(heading: Heading) -> str:
    """With the word that its unit implies: `Changeover (h)` is a time, and `pcs/h` a speed."""
    of, per = (heading.unit.of, heading.unit.per) if heading.unit else ({}, {})
    if of.get("time") in ("minute", "hour"):
        return f"{heading.name} time"
    if heading.name:
        return ""
    return "speed" if "quantity" in of and "time" in per else "cost" * ("money" in of)
