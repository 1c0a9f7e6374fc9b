"""Knowing an id again after a spreadsheet has been at it."""

import re
from collections import defaultdict
from collections.abc import Hashable, Iterable, Iterator
from decimal import Decimal
from functools import cached_property
from itertools import chain
from unicodedata import normalize

from lotwise.checks.inputs.wording import did_you_mean, listed, quote
from lotwise_schemas.dates import days_meant
from lotwise_schemas.faults import InvalidInput
from lotwise_schemas.period_names import WEEK_WORD
from lotwise_schemas.sheets.words.names import plain

_NUMBER = re.compile(r"\d{1,25}(\.\d{1,25})?")
_PARTS = re.compile(r"\d+(?:\.\d+)?|[^\W\d_]+|[^\w\s./-]|^-")
# As Odoo and ERPNext show a product: `[CR-20] Crate`, and `CR-20: Crate`.
_CODE_AND_NAME = re.compile(r"\[([^\]]+)\] (.+)|([^:]+): .+")
_LONGEST = 80
# Looking for the nearest of thousands of ids is slow, and the first few make the point.
_MAX_HINTS = 10


class Ids:
    """The ids of one table. Another spelling stands for one of them only if it fits no other."""

    def __init__(
        self, known: Iterable[object], also: Iterable[tuple[str, str]] = (), *, weeks: bool = False
    ) -> None:
        """`also` has other names, each with its id. With `weeks`, `KW 14` may be `W14`."""
        self._also, self._weeks = list(also), weeks
        self.positions = {each: n for n, each in enumerate(known) if isinstance(each, str)}
        self._fits: dict[str, list[str]] = {}
        self._hints_left = _MAX_HINTS

    def match(self, text: str) -> str:
        """The id that is meant, or else the text as it is."""
        fits = self.fits(text)
        if len(fits) > 1:
            detail = f"is {quote(text)}, which could be {listed(map(quote, fits[:5]), 'or')}."
            raise InvalidInput.because("ambiguous_id", f"{detail} Write it as it is spelt there.")
        return fits[0] if fits else text

    def fits(self, text: str) -> list[str]:
        if text in self.positions:
            return [text]
        if text not in self._fits:
            sought = chain(_sought(text), self._sought_loosely(text))
            found = ({i for key in keys for i in self._by_key.get(key, ())} for keys in sought)
            self._fits[text] = sorted(next(filter(None, found), ()))
        return self._fits[text]

    def _sought_loosely(self, text: str) -> Iterator[Iterable[Hashable]]:
        yield [self._parts(text)]
        yield [("also", _spelling(text)), *(("also", day) for day in days_meant(text))]
        if shown := _CODE_AND_NAME.fullmatch(text[:_LONGEST]):
            for part in filter(None, shown.groups()):
                yield [_spelling(part)]
                yield [("also", _spelling(part))]

    def _parts(self, text: str) -> Hashable:
        """The same for `IM-280` and `im 280`, and for `W1` and `W01`."""
        parts = _PARTS.findall(plain(text)) if len(text) < _LONGEST else [text]
        if self._weeks and len(parts) == 2 and re.fullmatch(WEEK_WORD, parts[0]):
            parts = parts[1:]
        return "parts", *(re.sub(r"^0+(?=\d)", "", part) for part in parts or [text])

    def no_such(self, noun: str, text: str) -> str:
        self._hints_left -= 1
        hint = did_you_mean(text, self.positions) if self._hints_left >= 0 else ""
        return f"There is no {noun} {quote(text)}.{hint}"

    @cached_property
    def _by_key(self) -> dict[Hashable, list[str]]:
        by_key: dict[Hashable, list[str]] = defaultdict(list)
        for known in self.positions:
            days = days_meant(known)
            in_any_year = {("any year", *day[1:]) for day in days if day[0] is not None}
            for key in {_spelling(known), self._parts(known), *days, *in_any_year}:
                by_key[key].append(known)
        for name, known in self._also:
            for key in (_spelling(name), *days_meant(name)):
                by_key["also", key].append(known)
        return by_key


def _sought(text: str) -> Iterator[Iterable[Hashable]]:
    """What to look for, surest first."""
    yield [_spelling(text)]
    days = days_meant(text)
    yield days
    # Excel gives "3 Mar" the year in which it was typed.
    yield [("any year" if year is None else None, month, day) for year, month, day in days]


def period_ids(periods: Iterable[tuple[object, object]]) -> Ids:
    """From each period's id and its start, by which a column may be headed too."""
    pairs = list(periods)
    starts = [(str(start), name) for name, start in pairs if start and isinstance(name, str)]
    return Ids((name for name, _ in pairs), starts, weeks=True)


def _spelling(text: str) -> Hashable:
    if _NUMBER.fullmatch(text):
        return Decimal(text)
    return " ".join(normalize("NFKC", text).casefold().replace("_", " ").split())
