"""A log's words for its events, and its names for machines."""

import re
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping
from difflib import get_close_matches
from functools import lru_cache
from unicodedata import normalize

from lotwise.data.result import Notice
from lotwise.studies.fits.data import UnfitInputError

BREAKDOWN, SHIFT, START, END, IGNORE = -1, -2, -3, -4, -5
"""The codes of events. A PM's is the position of its level."""
KINDS = {"breakdown": BREAKDOWN, "shift": SHIFT, "start": START, "end": END, "ignore": IGNORE}

MAX_LEVELS = 50
HOW_TO_MAP = "--event WORD=KIND (`events` in Python and over HTTP)"

# A log whose repairs are taken for PM gives a confident and wrong fit.
_LIKE_A_REPAIR = (
    *("break", "fail", "fault", "repair", "correct", "emergenc", "unplanned", "drift"),
    *("störung", "ausfall", "reparat", "defe", "panne", "répar", "aver", "fall", "guasto"),
    *("storing", "awari", "poruch"),
)


@lru_cache(maxsize=4096)
def word_key(word: str) -> str:
    """The same whatever the letter case and the spacing."""
    return " ".join(normalize("NFKC", word).lower().split())


def natural(name: str) -> tuple[str, str]:
    """A key that sorts P2 before P10."""
    return re.sub(r"\d+", lambda digits: digits[0].zfill(20), name), name


def quoted(words: Iterable[str], most: int = 8) -> str:
    shown = [f'"{word[:60]}"' for word in words]
    more = f" and {len(shown) - most:,} more" if len(shown) > most else ""
    return ", ".join(shown[:most]) + more


def usual_spellings(names: Iterable[str]) -> dict[str, str]:
    """For each name, the commonest of its spellings."""
    counts = Counter(names)
    usual: dict[str, str] = {}
    for name in sorted(counts, key=lambda name: (-counts[name], name)):
        usual.setdefault(word_key(name), name.strip())
    return {name: usual[word_key(name)] for name in counts}


class Words:
    """The code of each word, once `events` has said what the log's own words stand for."""

    def __init__(self, words: Iterable[str], events: Mapping[str, str]) -> None:
        self._events = {word_key(word): word_key(kind) for word, kind in events.items()}
        self._keys = {word: word_key(word) for word in dict.fromkeys(words)}
        kinds = {word: self._events.get(key, key) for word, key in self._keys.items()}
        self.levels = sorted(set(kinds.values()) - KINDS.keys())
        self._check(set(kinds.values()))
        codes = KINDS | {level: position for position, level in enumerate(self.levels)}
        self.codes = {word: codes[kind] for word, kind in kinds.items()}

    def _check(self, kinds: set[str]) -> None:
        if not all(self._events.values()):
            raise UnfitInputError("empty", "events", "Each word in events needs a kind.")
        if not kinds & {"breakdown", "shift"}:
            detail = (
                f"The log has no breakdown and no shift. Its events are {quoted(sorted(kinds))}. "
                f"Say which of them is a breakdown with {HOW_TO_MAP}, where KIND is breakdown, "
                "shift, start, end, ignore or a PM level."
            )
            raise UnfitInputError("no_failures", "history", detail)
        if len(self.levels) > MAX_LEVELS:
            detail = (
                f"The log's events name {len(self.levels):,} PM levels, such as "
                f"{quoted(self.levels, 3)}; the limit is {MAX_LEVELS}. The event must be the type "
                f"of work, not its description. Words can be joined with {HOW_TO_MAP}."
            )
            raise UnfitInputError("limit_exceeded", "history", detail)

    def doubts(self) -> Iterator[Notice]:
        for word in sorted(self._events.keys() - self._keys.values()):
            message = f"No row of the log has the event {quoted([word])}."
            yield Notice(code="unused_event", message=message)
        meant = {kind for word, kind in self._events.items() if word == kind}
        for level in (level for level in self.levels if level not in meant):
            is_repair = any(stem in level for stem in _LIKE_A_REPAIR)
            if is_repair or get_close_matches(level, KINDS, cutoff=0.8):
                message = (
                    f"{quoted([level])} is taken as a PM level. If it is a breakdown, a shift or "
                    f"something to ignore, say so with {HOW_TO_MAP}."
                )
                yield Notice(code="doubtful_level", message=message)
