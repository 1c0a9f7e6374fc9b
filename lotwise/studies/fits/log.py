"""A maintenance log, checked and put in order of machine and working time."""

import datetime
import math
from collections.abc import Iterator, Mapping, Sequence
from numbers import Real

import numpy as np

from lotwise.data.arrays import Flags, Floats, Ints, highest
from lotwise.data.result import Notice
from lotwise.studies.fits.data import LogEntry, UnfitInputError
from lotwise.studies.fits.timeline import Timeline
from lotwise.studies.fits.words import (
    BREAKDOWN,
    END,
    IGNORE,
    SHIFT,
    START,
    Words,
    natural,
    quoted,
    usual_spellings,
    word_key,
)

_EPOCH = datetime.datetime(2000, 1, 1)
_WEEK = datetime.timedelta(weeks=1)
_LARGEST = 1e30


class Log:
    """Raises `UnfitInputError`. `notes` says what was assumed."""

    def __init__(
        self,
        entries: Sequence[LogEntry],
        *,
        events: Mapping[str, str],
        time_per_week: float | None,
        start_ages: Mapping[str, float],
        until: datetime.date | None,
    ) -> None:
        _check_names(entries)
        words = Words((entry.event for entry in entries), events)
        names = usual_spellings(entry.machine for entry in entries)
        self.machines, self.levels = sorted(set(names.values()), key=natural), words.levels
        self.notes = list(words.doubts())
        positions = {name: position for position, name in enumerate(self.machines)}
        self._machine: Ints = np.array([positions[names[entry.machine]] for entry in entries])
        self._code: Ints = np.array([words.codes[entry.event] for entry in entries])
        self.is_dated = _is_dated(entries, time_per_week, until)
        self._time = _weeks(entries) if self.is_dated else _times(entries)
        begins, ends = self._watches(until)
        unit = (time_per_week or 1.0) if self.is_dated else 1.0
        order, ages = self._order(), self._start_ages(start_ages)
        machine, time = self._machine[order], (self._time - begins[self._machine])[order] * unit
        code = self._without_openers(self._code[order], (time == 0) & (ages[machine] == 0))
        self.timeline = Timeline(machine, time, code, ages, (ends - begins) * unit)
        self.notes += self._late_starts()

    def _watches(self, until: datetime.date | None) -> tuple[Floats, Floats]:
        """When each machine's watch begins and ends."""
        starts, ends = self._marks(START, "start"), self._marks(END, "end")
        early, late = self._time < starts[self._machine], self._time > ends[self._machine]
        self._refuse(early, "is before its start. Move the start, or take this row out")
        self._refuse(late, "is after its end. Move the end, or take this row out")
        last = highest(self._machine, self._time, len(self.machines))
        if until is not None:
            if _in_weeks(until) + 1 / 7 <= last[np.isnan(ends)].max(initial=-math.inf):
                detail = f"until is {until}, but the log has rows after that day."
                raise UnfitInputError("out_of_range", "until", detail)
            last = np.where(np.isnan(ends), np.maximum(last, _in_weeks(until)), last)
        elif self.is_dated:
            self._note_early_ends(np.isnan(ends) & (last <= last.max() - 1 / 7))
        return np.nan_to_num(starts, nan=self._time.min() if self.is_dated else 0.0), last

    def _marks(self, code: int, word: str) -> Floats:
        """The time of each machine's start or end; NaN if it has none."""
        rows = self._code == code
        marks = np.full(len(self.machines), np.nan)
        marks[self._machine[rows][::-1]] = self._time[rows][::-1]
        self._refuse(rows & (self._time != marks[self._machine]), f"is a second {word}. Keep one")
        return marks

    def _refuse(self, rows: Flags, cause: str) -> None:
        if rows.any():
            row = int(rows.argmax())
            detail = f"For machine {quoted([self.machines[self._machine[row]]])}, this {cause}."
            raise UnfitInputError("outside_watch", "date" if self.is_dated else "time", detail, row)

    def _order(self) -> Ints:
        """Rows at one time keep their order, which runs upwards in a log with the newest first."""
        rows = np.flatnonzero(~np.isin(self._code, (START, END)))
        by_machine = rows[np.argsort(self._machine[rows], kind="stable")]
        steps = np.diff(self._time[by_machine])[np.diff(self._machine[by_machine]) == 0]
        if (steps < 0).any() and not (steps > 0).any():
            rows = rows[::-1]
        return rows[np.lexsort((self._time[rows], self._machine[rows]))]

    def _start_ages(self, given: Mapping[str, float]) -> Floats:
        positions = {word_key(name): position for position, name in enumerate(self.machines)}
        ages = np.zeros(len(self.machines))
        for name, age in given.items():
            if word_key(name) not in positions:
                detail = f"The log has no machine {quoted([name])}, only {quoted(self.machines)}."
                raise UnfitInputError("unknown_id", "start_ages", detail)
            if not _is_time(age):
                detail = f"The start age of {quoted([name])} must be a number, and not negative."
                raise UnfitInputError("out_of_range", "start_ages", detail)
            ages[positions[word_key(name)]] = age
        return ages

    def _without_openers(self, code: Ints, is_new: Flags) -> Ints:
        """Wear gives an event at age 0 no chance. It is there because the log begins with it."""
        events = np.isin(code, (BREAKDOWN, SHIFT))
        if not (events & ~is_new).any():
            detail = (
                "The log has no breakdown or shift after its first moment, so there is nothing to "
                "fit. Add each machine's start, and its later events."
            )
            raise UnfitInputError("no_failures", "history", detail)
        if count := int((events & is_new).sum()):
            message = (
                "Breakdowns and quality drifts at the very start of a watch, at age 0, are left "
                f"out: {count:,} in all. To count them, give the machine an earlier start."
            )
            self.notes.append(Notice(code="event_at_start", message=message, amount=count))
        return np.where(events & is_new, IGNORE, code)

    def _note_early_ends(self, machines: Flags) -> None:
        if machines.any():
            names = quoted(self.machines[each] for each in np.flatnonzero(machines))
            message = (
                f"The rows of {names} stop before the log does, and each machine's age is that at "
                "its last row. If they ran on, give them an end, or give the day of the export as "
                "--until (`until`)."
            )
            self.notes.append(Notice(code="early_end", message=message))

    def _late_starts(self) -> Iterator[Notice]:
        """As when the times are a meter's readings, and the log began years after the meter."""
        line, count = self.timeline, len(self.machines)
        first = -highest(line.machine, -line.time, count)
        gaps = np.diff(line.time, prepend=0.0) * (np.diff(line.machine, prepend=-1) == 0)
        is_late = first > 5 * highest(line.machine, gaps, count)
        is_late &= np.bincount(line.machine, minlength=count) >= 10
        is_late[self._machine[self._code == START]] = False
        if is_late.any():
            names = quoted(self.machines[each] for each in np.flatnonzero(is_late))
            message = (
                f"The long time before the first row of {names} counts as work with no event. If "
                "nothing was logged then, add a row with the event start."
            )
            yield Notice(code="late_start", message=message)


def _check_names(entries: Sequence[LogEntry]) -> None:
    for row, entry in enumerate(entries):
        for field, name in (("machine", entry.machine), ("event", entry.event)):
            if not isinstance(name, str) or not name.strip():
                raise UnfitInputError("missing_field", field, f"{field} must be a word.", row)


def _is_dated(
    entries: Sequence[LogEntry], time_per_week: float | None, until: datetime.date | None
) -> bool:
    """A log with both times and dates goes by its dates if it is told how."""
    if time_per_week is not None and not (_is_time(time_per_week) and time_per_week > 0):
        raise UnfitInputError("out_of_range", "time_per_week", "time_per_week must be above 0.")
    first = entries[0]
    if first.date is not None and time_per_week is not None:
        return True
    if first.date is not None and first.time is None:
        detail = (
            "The log has dates, so it needs the working time in a week, in the problem's unit of "
            "time: --time-per-week (`time_per_week`), such as 80 for two shifts in hours."
        )
        raise UnfitInputError("missing_field", "time_per_week", detail)
    for name, value in (("time_per_week", time_per_week), ("until", until)):
        if value is not None:
            detail = f"{name} is for a log with dates, and this one has working times."
            raise UnfitInputError("conflicting_fields", name, detail)
    return False


def _is_time(value: object) -> bool:
    return isinstance(value, float | int | Real) and 0 <= float(value) <= _LARGEST


def _times(entries: Sequence[LogEntry]) -> Floats:
    for row, entry in enumerate(entries):
        if not _is_time(entry.time):
            detail = "time must be a number, and not negative; or else every row needs a date."
            raise UnfitInputError("out_of_range", "time", detail, row)
    return np.array([entry.time for entry in entries], dtype=float)


def _weeks(entries: Sequence[LogEntry]) -> Floats:
    weeks = []
    for row, entry in enumerate(entries):
        if not isinstance(entry.date, datetime.date):
            detail = "date must be a date, as the log goes by its dates."
            raise UnfitInputError("missing_field", "date", detail, row)
        weeks.append(_in_weeks(entry.date))
    return np.array(weeks)


def _in_weeks(moment: datetime.date) -> float:
    if not isinstance(moment, datetime.datetime):
        return (moment - _EPOCH.date()) / _WEEK
    offset = moment.utcoffset() or datetime.timedelta()
    return (moment.replace(tzinfo=None) - _EPOCH - offset) / _WEEK
