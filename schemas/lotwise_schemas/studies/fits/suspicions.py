"""What a history's table may mean otherwise than it is read: each is a refusal or a warning."""

import re
from collections import defaultdict
from collections.abc import Mapping
from itertools import pairwise
from statistics import median

from lotwise.checks.inputs.wording import listed, quote
from lotwise.studies.fits.words import HOW_TO_MAP, quoted, word_key
from lotwise_schemas.faults import InvalidInput
from lotwise_schemas.sheets.tables.reading import AT_FAULT
from lotwise_schemas.studies.fits.headers import COUNTS, PLAIN, header_key, header_unit
from lotwise_schemas.studies.fits.layout import HOW_TO_NAME, Layout
from lotwise_schemas.studies.fits.rows import Row
from lotwise_schemas.studies.fits.states import BLANK, FAILED, NO, RUNNING, YES, Events

_THOUSANDS_OR_NOT = re.compile(r"[1-9]\d{0,2}\.\d{3}")
_USUAL_COUNT = 20
_NOT_DONE = re.compile(
    r"cancell?ed|can|void|rejected|open|planned|scheduled|draft|storniert|offen|geplant|annulée?"
)


def examine(layout: Layout) -> None:
    """Raises `InvalidInput`."""
    _note_columns(layout)
    _check_thousands(layout)
    _check_units(layout)
    if layout.is_log:
        _check_one_machine(layout)
        _note_undone(layout)
    else:
        _check_quantity(layout)
        _note_hours_so_far(layout)


def _warn(layout: Layout, code: str, message: str) -> None:
    layout.table.reading.warn(code, f"{layout.table.grid.name}: {message}")


def _note_columns(layout: Layout) -> None:
    guessed = [
        f"{quote(layout.headers[position])} as {'the time of day' if name == 'clock' else name}"
        for name, position in layout.at.items()
        if name not in layout.said and header_key(layout.headers[position]) not in (name, *PLAIN)
    ]
    if guessed:
        _warn(layout, "assumed_column", f"it reads the column {listed(guessed, 'and')}.")
    if skipped := [layout.headers[position] for position in sorted(layout.free)]:
        _warn(layout, "skipped_column", f"these columns are skipped: {quoted(skipped, 20)}.")
    if not layout.at.keys() & {"event", "censored"}:
        message = (
            "there is no column event, so every row is a failure, and no unit is still running."
        )
        _warn(layout, "assumed_event", message)


def note_states(layout: Layout, name: str, events: Events, states: Mapping[str, bool]) -> None:
    plain = (YES | NO | FAILED | RUNNING) - {"x"} | events.said.keys()
    meanings = [
        f"{quote(word) if word else 'an empty cell'} as {'failed' if failed else 'still running'}"
        for word, failed in sorted(states.items(), reverse=True)
        if word not in plain and events.counts[word]
    ]
    if meanings:
        header = quote(layout.headers[layout.at[name]])
        _warn(layout, "assumed_event", f"under {header}, it reads {listed(meanings, 'and')}.")


def _check_thousands(layout: Layout) -> None:
    """Nothing settles 1.200 beside 950, and lifetimes are not a thousand times apart."""
    cells = [
        (row, position, cell)
        for position in (layout.at[name] for name in ("time", "entry") if name in layout.at)
        for row in layout.table.rows
        if isinstance(cell := row.at(position), str)
    ]
    doubtful = [each for each in cells if _THOUSANDS_OR_NOT.fullmatch(each[2])]
    wholes = [int(cell) for _, _, cell in cells if cell.isdecimal() and len(cell) < 20]
    if not doubtful or len(doubtful) + len(wholes) < len(cells):
        return
    row, position, text = doubtful[0]
    spot, thousands = layout.table.spot(position, row), text.replace(".", "")
    others = [whole for whole in wholes if whole]
    if others and median(others) > 10 * median(float(cell) for _, _, cell in doubtful):
        detail = (
            f"This is {quote(text)}, which beside {others[0]} could be {thousands} or {text}. "
            f"Write {thousands} or {text}0."
        )
        raise InvalidInput([spot.fault("ambiguous_number", "", detail)])
    message = f"{spot}: {text} is read as a decimal. If it means {thousands}, take the points out."
    layout.table.reading.warn("assumed_decimal", message)


def _check_units(layout: Layout) -> None:
    if {"time", "entry"} <= layout.at.keys():
        time, entry = (header_unit(layout.headers[layout.at[name]]) for name in ("time", "entry"))
        if time and entry and time != entry:
            detail = f"entry is in {entry}s, and time in {time}s. Give both in one unit."
            raise layout.refusal(layout.at["entry"], "conflicting_units", detail)


def _check_quantity(layout: Layout) -> None:
    """Units that share a lifetime are few, and not as many in every row."""
    position = layout.at.get("count")
    if position is None or "count" in layout.said or header_key(layout.headers[position]) in COUNTS:
        return
    texts = [text for text in layout.texts(position) if text]
    counts = [int(text) for text in texts if text.isdecimal() and len(text) < 20]
    is_usual = 4 * sum(0 < count <= _USUAL_COUNT for count in counts) >= len(texts)
    if not is_usual or (len(texts) > 1 and len(set(counts)) == 1 and counts[0] != 1):
        detail = (
            f"The column {quote(layout.headers[position])} may be how many units each row stands "
            "for, or what they produced. If it is the first, call it count; if not, start its name "
            f"with #. Or say so with {HOW_TO_NAME}, where NAME is count or ignore."
        )
        raise layout.refusal(position, "ambiguous_column", detail)


def _is_in_order(times: list[float]) -> bool:
    return times in (sorted(times), sorted(times, reverse=True))


def _plain_times(layout: Layout) -> list[float | None]:
    texts = (text.replace(",", ".") for text in layout.texts(layout.at["time"]))
    return [float(text) if re.fullmatch(r"\d+(\.\d+)?", text) else None for text in texts]


def _note_hours_so_far(layout: Layout) -> None:
    if "machine" not in layout.at or "entry" in layout.at:
        return
    by_machine = defaultdict(list)
    for machine, time in zip(layout.texts(layout.at["machine"]), _plain_times(layout), strict=True):
        by_machine[machine].append(time or 0.0)
    if sum(len(times) - 1 for times in by_machine.values()) >= 4 and all(
        map(_is_in_order, by_machine.values())
    ):
        message = (
            "each row is read as a lifetime from new. If the times are each machine's hours so "
            f"far, this is a maintenance log: say which event is a breakdown with {HOW_TO_MAP}."
        )
        _warn(layout, "assumed_lifetimes", message)


def _check_one_machine(layout: Layout) -> None:
    if "machine" in layout.at:
        return
    events = layout.events()
    if "date" not in layout.at and not events.said and events.words == {"breakdown"}:
        times = [time for time in _plain_times(layout) if time is not None]
        if BLANK in events.counts or not _is_in_order(times):
            detail = (
                "These may be lifetimes, or one machine's hours so far. For lifetimes, write 1 for "
                "breakdown or give --event breakdown=failed. For a log, add a column machine."
            )
            raise layout.refusal(layout.at["event"], "ambiguous_column", detail)
    _warn(layout, "assumed_machine", "there is no column machine, so this is one machine's log.")


def _note_undone(layout: Layout) -> None:
    for position in (n for n, key in layout.free.items() if key.endswith(("status", "state"))):
        if words := sorted(filter(_NOT_DONE.fullmatch, map(word_key, set(layout.texts(position))))):
            message = (
                f"rows whose {quote(layout.headers[position])} is {quoted(words)} count like the "
                "others. Take out the work that was not done."
            )
            _warn(layout, "work_not_done", message)


def with_one_clock(layout: Layout, rows: list[Row]) -> list[Row]:
    """Beside dates, a time that does not grow with them is no meter, but a job's length."""
    if not {"time", "date"} <= layout.at.keys() or any(AT_FAULT in row.values() for row in rows):
        return rows
    readings = sorted(
        (word_key(row.get("machine", "")), row["date"].isoformat(), row.get("time", -1))
        for row in rows
    )
    is_meter = all("time" in row for row in rows) and all(
        one[0] != other[0] or one[2] <= other[2] for one, other in pairwise(readings)
    )
    header = quote(layout.headers[layout.at["time"]])
    if is_meter:
        message = f"it goes by {header}, unless --time-per-week says to go by the dates."
    else:
        message = f"{header} has gaps or does not grow with the dates, so it goes by the dates."
        for row in rows:
            row.pop("time", None)
    _warn(layout, "assumed_column", message)
    return rows
