"""Which column of a table is which, and whether it holds lifetimes or a log.

It goes by what the user says, then by the headers, then by the cells. Where those leave a doubt
that would change the fit, it asks.
"""

from collections import Counter
from collections.abc import Callable, Mapping
from functools import cache

from lotwise.checks.inputs.wording import did_you_mean, quote
from lotwise.studies.fits.words import quoted, word_key
from lotwise_schemas.faults import InvalidInput
from lotwise_schemas.moments import is_clock, is_date
from lotwise_schemas.sheets.cells.values import cell_text
from lotwise_schemas.sheets.tables.table import Table
from lotwise_schemas.sheets.words.names import is_note, name_key, nearly
from lotwise_schemas.studies.fits.headers import HEADERS, OWN_TIMES, UNRELATED, header_key
from lotwise_schemas.studies.fits.states import BLANK, KNOWN, LOG_WORDS, Events

HOW_TO_NAME = "--column HEADER=NAME (`columns`)"
_PLAIN_EVENTS = ("failed", "status")
_SAMPLE = 200
WIDEST = 500


class Layout:
    """`at` has the position of each column that is read. Raises `InvalidInput`."""

    def __init__(self, table: Table, events: Mapping[str, str], columns: Mapping[str, str]) -> None:
        self.table, self._events = table, events
        cells = enumerate(table.header.cells[:WIDEST])
        self.headers = {n: cell_text(cell, table.grid) for n, cell in cells if cell is not None}
        self.free = {n: header_key(text) for n, text in self.headers.items() if not is_note(text)}
        self.at: dict[str, int] = {}
        self.texts = cache(self._texts)
        self._take_as_said(columns)
        self.said = set(self.at)
        self._take_events()
        for name in ("machine", "time", "date", "entry"):
            self._take(name)
        self._sort_out_times()
        self.is_log = self._is_log()
        if self.is_log:
            self._finish_log()
        else:
            self._finish_lifetimes()

    def _texts(self, position: int) -> list[str]:
        return [cell_text(row.at(position), self.table.grid) for row in self.table.rows]

    def refusal(self, position: int, code: str, detail: str) -> InvalidInput:
        return InvalidInput([self.table.spot(position).fault(code, "", detail)])

    def release(self, name: str) -> None:
        if (position := self.at.pop(name, None)) is not None:
            self.free[position] = header_key(self.headers[position])

    def _claim(self, name: str, position: int) -> None:
        self.at[name] = position
        self.free.pop(position, None)

    def _take_as_said(self, columns: Mapping[str, str]) -> None:
        for header, name in columns.items():
            found = [n for n, text in self.headers.items() if name_key(text) == name_key(header)]
            found = found or [n for n, key in self.free.items() if key == header_key(header)]
            if not found:
                hint = did_you_mean(header, self.headers.values())
                raise self.refusal(
                    0, "missing_column", f"There is no column {quote(header)}.{hint}"
                )
            if name in self.at:
                detail = f"{name} has a column already, {quote(self.headers[self.at[name]])}."
                raise self.refusal(found[0], "repeated_column", f"{detail} Keep one.")
            self._claim(name, found[0])
            self.at.pop("ignore", None)

    def _take_events(self) -> None:
        """Headers such as Type and Status are common, so their cells must bear them out."""
        self._take(
            "censored", lambda n: self.free[n] in HEADERS["censored"][:2] or self._has_states(n)
        )
        self._take("event", lambda n: self.free[n] == "event")
        if not self._events:
            self._take("event", lambda n: self.free[n] in _PLAIN_EVENTS and self._has_states(n))
        if not self._events and set(self.free.values()).isdisjoint(HEADERS["date"]):
            self._take("event", self._has_states)
        self._take_by_content("event", self._has_the_events)
        if "censored" not in self.at:
            self._take("event")

    def _take(self, name: str, holds: Callable[[int], bool] = lambda _: True) -> None:
        keys = HEADERS[name]
        ranks = {n: keys.index(key) for n, key in self.free.items() if key in keys and holds(n)}
        if name in self.at or not ranks:
            return
        first, *twins = (n for n, rank in ranks.items() if rank == min(ranks.values()))
        if twins:
            detail = f"{name} has a column already, at {self.table.spot(first).cell}. Keep one."
            raise self.refusal(twins[0], "repeated_column", detail)
        self._claim(name, first)

    def _take_by_content(self, name: str, holds: Callable[[int], bool]) -> None:
        """Take the one column that `holds` it."""
        if name in self.at:
            return
        found = list(filter(holds, self.free))
        found = [n for n in found if self.free[n] in HEADERS[name]][:1] or found
        if len(found) > 1:
            names = quoted(self.headers[n] for n in found)
            detail = (
                f"The {name} could be any of the columns {names}. Say which with {HOW_TO_NAME}."
            )
            raise self.refusal(found[0], "ambiguous_column", detail)
        if found:
            self._claim(name, found[0])

    def _has_the_events(self, position: int) -> bool:
        """A lone word in a column of comments does not make it the events."""
        sought = set(map(word_key, self._events)) - {BLANK} or {"breakdown"}
        words = set(self.texts(position))
        is_free = self.free[position] not in (*UNRELATED, *HEADERS["time"], *HEADERS["machine"])
        return is_free and len(words) <= 100 and not sought.isdisjoint(map(word_key, words))

    def _has_states(self, position: int) -> bool:
        return self._mostly(position, lambda text: word_key(text) in KNOWN)

    def _mostly(self, position: int, test: Callable[[str], bool]) -> bool:
        rows = self.table.rows[:_SAMPLE]
        texts = [text for row in rows if (text := cell_text(row.at(position), self.table.grid))]
        return 2 * sum(map(test, texts)) > len(texts)

    def _sort_out_times(self) -> None:
        """A column called time may hold dates, or the time of day beside them."""
        if (time := self.at.get("time")) is None:
            return
        if self._mostly(time, is_clock):
            self.at["clock"] = self.at.pop("time")
        elif self._mostly(time, is_date):
            self.release("date")
            self.at["date"] = self.at.pop("time")

    def events(self, name: str = "event") -> Events:
        return Events.of(self.texts(self.at[name]) if name in self.at else (), self._events)

    def _is_log(self) -> bool:
        if "time" not in self.at:
            self._take_by_content("date", lambda n: self._mostly(n, is_date))
            return "date" in self.at
        machines = Counter(self.texts(self.at["machine"]) if "machine" in self.at else ())
        repeat = any(count > 1 for machine, count in machines.items() if machine)
        is_log = self.events().is_log(machines_repeat=repeat or "date" in self.at)
        return is_log and "event" in self.at and not self.at.keys() & {"entry", "censored"}

    def _finish_log(self) -> None:
        self.release("entry")
        self.release("censored")
        if "time" in self.at and "time" not in self.said:
            self._take_by_content("date", lambda n: self._mostly(n, is_date))
            if "date" in self.at and header_key(self.headers[self.at["time"]]) not in OWN_TIMES:
                self.release("time")
        if "event" not in self.at:
            detail = (
                "This has dates, so it is read as a maintenance log, but it has no column event. "
                "Add one that says breakdown, shift or a PM level in each row, or name it with "
                f"{HOW_TO_NAME}; and give the working time in a week as --time-per-week."
            )
            raise self.refusal(self.at["date"], "missing_column", detail)
        if "machine" not in self.at:
            self._ask_about("machine", "say which machine each row is about", self._has_groups)

    def _finish_lifetimes(self) -> None:
        if "clock" in self.at:
            self.at["time"] = self.at.pop("clock")
        if "time" not in self.at:
            detail = (
                "There is no column time, for the age at each failure, nor date, for a maintenance "
                f"log. Its name must stand above it, or be given with {HOW_TO_NAME}."
            )
            raise self.refusal(min(self.free, default=0), "missing_column", detail)
        self.release("date")
        self._take("count")
        for position in self.free:
            names = ("event", "censored", "entry", "count")
            if meant := nearly(self.headers[position], names, self.at):
                self._ask_about(meant, f"be meant as {meant}", position.__eq__)
        if not self.at.keys() & {"event", "censored"}:
            self._ask_about("event", "say which units failed", self._has_two_states)

    def _has_groups(self, position: int) -> bool:
        texts = self.texts(position)
        return 2 <= len(set(texts) - {BLANK}) <= len(texts) / 2 and not self._is_state(position)

    def _is_state(self, position: int) -> bool:
        return self.free[position] in (*HEADERS["event"], *HEADERS["time"])

    def _has_two_states(self, position: int) -> bool:
        """Up to two rows may be a total or a note."""
        counts = Counter(map(word_key, self.texts(position)))
        commonest = sum(count for _, count in counts.most_common(2))
        words = counts.keys() - {BLANK}
        repeats = 1 < len(counts) < counts.total() and commonest >= counts.total() - 2
        return repeats or (bool(words) and words <= KNOWN | LOG_WORDS)

    def _ask_about(self, name: str, doubt: str, may_be: Callable[[int], bool]) -> None:
        for position in (n for n, key in self.free.items() if key not in UNRELATED and may_be(n)):
            detail = (
                f"The column {quote(self.headers[position])} may {doubt}. If so, call it {name}; "
                f"if not, start its name with #. Or say so with {HOW_TO_NAME}, where NAME is "
                f"{name} or ignore."
            )
            raise self.refusal(position, "ambiguous_column", detail)
