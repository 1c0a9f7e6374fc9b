"""Users' values, as a fault's detail shows them."""

import json
from collections.abc import Iterable, Mapping
from difflib import get_close_matches
from unicodedata import normalize

_LONGEST = 60


def encodable(text: str) -> str:
    """The text with lone surrogates spelt out, since no encoding can carry them."""
    return text.encode("utf-8", "backslashreplace").decode("utf-8")


def quote(text: str) -> str:
    short = text if len(text) <= _LONGEST else text[:_LONGEST] + "…"
    return encodable(json.dumps(short, ensure_ascii=False))


def show(value: object) -> str:
    """Any value in a few words, however large it is."""
    match value:
        case None | bool():
            return json.dumps(value)
        case str():
            return f"the text {quote(value)}"
        case int() if abs(value) >= 10**20:
            return "a number of more than 20 digits"
        case int():
            return str(value)
        case float():
            return json.dumps(value).removesuffix(".0")
        case Mapping():
            return "an object"
        case list() | tuple():
            return "a list"
    return f"a value of type {type(value).__name__}"


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}" + ("" if count == 1 else "s")


def listed(items: Iterable[object], last_word: str) -> str:
    *others, last = map(str, items)
    return f"{', '.join(others)} {last_word} {last}" if others else last


def did_you_mean(word: str, known: Iterable[str]) -> str:
    """A sentence, with a space before it, that offers the nearest name. Empty if none is near."""
    by_spelling = {_plain(name).casefold(): name for name in known}
    nearest = get_close_matches(_plain(word).strip().casefold(), by_spelling, n=1)
    if not nearest:
        return ""
    name = by_spelling[nearest[0]]
    if len(word) < _LONGEST and _plain(name) == _plain(word):
        return f" It looks like {quote(name)}, but is not spelt with the same characters."
    return f" Did you mean {quote(name)}?"


def _plain(name: str) -> str:
    """Without what the eye cannot tell apart, such as the two ways to encode an accent."""
    return normalize("NFKC", name[:_LONGEST])
