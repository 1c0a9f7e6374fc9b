"""What the words of an event column mean: a log's events, or whether each unit failed."""

from collections import Counter
from collections.abc import Collection, Mapping
from dataclasses import dataclass

from lotwise.studies.fits.words import HOW_TO_MAP, quoted, word_key

BLANK = ""


def _words(text: str) -> frozenset[str]:
    return frozenset(word.strip() for word in text.split(","))


FAILED = _words(
    "failed, fail, failure, breakdown, broke, broken, dead, died, ausfall, ausgefallen, defekt, "
    "störung, panne, en panne, défaillance, défaillant, fallo, falla, avería, falha, guasto, "
    "storing, uitval, awaria, porucha"
)
RUNNING = _words(
    "running, still running, censored, right censored, right-censored, suspended, suspension, "
    "survived, survivor, alive, working, in service, not failed, no failure, läuft, in betrieb, "
    "zensiert, intakt, censuré, en marche, en service, censurado, funcionando, in funzione"
)
YES = _words("1, yes, y, true, t, x, ✓, ✔, ja, j, wahr, oui, vrai, sí, si, sì, sim, tak, ano")
NO = _words("0, no, n, false, nein, falsch, non, faux, nee, não, nie, ne")
LOG_WORDS = _words("breakdown, shift, start, end")
# F is false beside T, S is suspended unless it is sí beside N, and C is censored.
_LETTERS = _words("f, s, c")
KNOWN = FAILED | RUNNING | YES | NO | _LETTERS


@dataclass(frozen=True)
class Events:
    """An event column: how often each word occurs, and what the user has said of the words."""

    counts: Counter[str]
    said: Mapping[str, str]

    @classmethod
    def of(cls, cells: Collection[str], events: Mapping[str, str]) -> "Events":
        counts: Counter[str] = Counter()
        for cell, count in Counter(cells).items():
            counts[word_key(cell)] += count
        return cls(counts, {word_key(word): word_key(kind) for word, kind in events.items()})

    @property
    def words(self) -> set[str]:
        return self.counts.keys() - {BLANK}

    def is_log(self, *, machines_repeat: bool) -> bool:
        """Lifetimes need a word for each of two states, and a log has any number of others."""
        if kinds := set(self.said.values()):
            return not kinds & {"failed", "running"}
        if self.words & RUNNING and all(word[0].isdecimal() for word in self.words - KNOWN):
            return False
        if self.words & LOG_WORDS:
            return True
        # One machine's failures may be its lifetimes or its hours so far: as a log, it is asked.
        is_coded = len(self.words & (YES | NO | _LETTERS)) >= max(len(self.words) - 1, 1)
        return machines_repeat and bool(self.words) and not is_coded

    def states(self, *, reverse: bool = False) -> dict[str, bool]:
        """For each word that can be read, whether it failed. With `reverse`, yes is running."""
        found = {word: self._state(word, reverse) for word in self.words}
        states = {word: state for word, state in found.items() if state is not None}
        if self.said.get(BLANK) in ("failed", "running"):
            return states | {BLANK: self.said[BLANK] == "failed"}
        # Where only one state is marked, a blank is the other. Beside both, it is a gap.
        if len(set(states.values())) == 1 and len(states) == len(found):
            states[BLANK] = not next(iter(states.values()))
        return states

    def _state(self, word: str, reverse: bool) -> bool | None:
        if word in self.said:
            return {"failed": True, "breakdown": True, "running": False}.get(self.said[word])
        if word == "f":
            return reverse if self.words & YES else True
        if word == "s" and "n" in self.words:
            return not reverse
        if word in FAILED | RUNNING | _LETTERS:
            return word in FAILED
        return (word in YES) != reverse if word in YES | NO else None


def ask_about(word: str) -> str:
    """What to tell a user whose `word` could not be read."""
    if word == BLANK:
        return "This event is empty, and others are not. Write 1 if it failed, or 0 if it ran on."
    return (
        f"{quoted([word])} could mean that it failed or that it was still running. Write 1 or 0, "
        f"or say which with {HOW_TO_MAP}, where KIND is failed or running; in a maintenance log, "
        "breakdown, shift, start, end, ignore or a PM level."
    )
