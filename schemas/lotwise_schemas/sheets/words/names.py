"""Headers and sheet names: which known name one is, or nearly is."""

import re
from collections.abc import Collection
from difflib import SequenceMatcher
from functools import lru_cache
from unicodedata import normalize

_LONGEST = 80
_ACCENTS = re.compile("[\u0300-\u036f]")
_STROKES = str.maketrans({"ł": "l", "ø": "o", "æ": "ae", "œ": "oe"})


@lru_cache(maxsize=4096)
def name_key(name: str) -> str:
    """The same for `Holding cost`, `holding_cost` and `HoldingCost`, and without accents."""
    return "".join(words_of(name))


def is_note(name: str) -> bool:
    """Whether its author has marked this column or sheet as not for Lotwise."""
    return name.startswith("#")


def nearly(name: str, known: Collection[str], taken: Collection[str]) -> str | None:
    """The known name that this one probably means.

    Where that name is `taken` by another column or sheet, only a slip of the keys counts:
    `product name` is unrelated beside `product`, and a mistake without it.
    """
    key, words = name_key(name), set(words_of(name))
    likeness = {each: _likeness(key, name_key(each)) for each in known}
    for each in sorted(known, key=likeness.__getitem__, reverse=True) if key else ():
        if likeness[each] >= (0.85 if each in taken else 0.8):
            return each
        own = set(words_of(each))
        if each not in taken and (own <= words or words <= own):
            return each
    return None


def _likeness(one: str, other: str) -> float:
    if sorted(one) == sorted(other) and one[:1] == other[:1]:
        return 0.99  # Two letters changed places.
    return SequenceMatcher(None, one, other).ratio()


def plain(text: str) -> str:
    """In small letters and without accents."""
    return _ACCENTS.sub("", normalize("NFKD", text[:_LONGEST]).casefold()).translate(_STROKES)


def words_of(name: str) -> list[str]:
    # A percent sign changes what the numbers below it mean.
    return re.findall(r"[^\W_]+|%", plain(name))
