"""The rows of a history's table that are no data: totals and notes."""

import math
import re
from collections.abc import Iterator
from itertools import accumulate, compress

from lotwise.studies.fits.words import word_key
from lotwise_schemas.faults import InvalidInput
from lotwise_schemas.moments import is_date
from lotwise_schemas.sheets.cells.grid import Row
from lotwise_schemas.sheets.cells.numbers import figure_in
from lotwise_schemas.sheets.tables.asides import warn_skipped
from lotwise_schemas.sheets.words.asides import TOTAL
from lotwise_schemas.studies.fits.layout import Layout
from lotwise_schemas.studies.fits.states import BLANK, KNOWN, LOG_WORDS

_NO_DATUM = re.compile(r"[^\W\d]{2}|[#*]")
# The sum of fewer lifetimes is too often another by chance.
_LEAST_SUMMED = 3


def data_rows(layout: Layout) -> list[Row]:
    """The table's rows without its totals and notes, each of which gets a warning."""
    table = layout.table
    skipped = dict(_notes(layout))
    if "time" in layout.at:
        skipped |= _totals(layout, skipped)
    for index, what in sorted(skipped.items()):
        warn_skipped(table.reading, table.spot(row=table.rows[index]), what)
    return [row for index, row in enumerate(table.rows) if index not in skipped]


def _events(layout: Layout) -> list[str] | None:
    position = layout.at.get("event", layout.at.get("censored"))
    return None if position is None else layout.texts(position)


def _is_labelled(layout: Layout, index: int) -> bool:
    cells = layout.table.rows[index].cells
    return any(isinstance(cell, str) and TOTAL.search(cell[:100]) for cell in cells)


def _notes(layout: Layout) -> Iterator[tuple[int, str]]:
    """Rows with no time and no event. A row that lacks only one of them is at fault."""
    whens = [layout.texts(layout.at[name]) for name in ("time", "date") if name in layout.at]
    dated = [any(map(_may_be_when, texts)) for texts in zip(*whens, strict=True)]
    last = max((index for index, has in enumerate(dated) if has), default=len(dated))
    events = _events(layout)
    machines = layout.texts(layout.at["machine"]) if "machine" in layout.at else None
    words, names = (set(compress(each or (), dated)) - {BLANK} for each in (events, machines))
    for index in (index for index, has in enumerate(dated) if not has):
        is_total, text = _is_labelled(layout, index), whens[0][index]
        if events is None:
            is_aside = is_total or not text or index > last or " " in text or text[0] in "#*"
        else:
            is_event = events[index] in words or word_key(events[index]) in LOG_WORDS
            if machines and not is_total and not _is_figure(events[index]):
                is_event |= machines[index] in names or (index < last and bool(machines[index]))
            is_aside = not is_event or bool(TOTAL.match(text))
        if is_aside and any(dated):
            yield index, "total" if is_total else "note"


def _may_be_when(text: str) -> bool:
    """Anything but words. A slip such as 12O is a time at fault, and so is an error's code."""
    if not text or text[0].isdecimal():
        return bool(text) and not re.match(r"\d+\)? +[^\W\d]{4}\D*$", text)
    is_code = text[0] == "#" and text.isupper() and " " not in text
    return is_code or is_date(text) or not _NO_DATUM.search(text)


def _totals(layout: Layout, notes: dict[int, str]) -> dict[int, str]:
    """Rows with a time that sums those above them, or with a total's label and no event."""
    times = [0.0 if index in notes else time for index, time in enumerate(_times(layout))]
    events, found = _events(layout), {}
    counts = layout.events("event" if "event" in layout.at else "censored").counts
    sums, block, skipped = [0.0, *accumulate(times)], 0, 0.0
    last = max(set(range(len(times))) - notes.keys(), default=0)
    for index, time in enumerate(times):
        if not time:
            continue
        spans = (sums[index] - sums[block], sums[index] - skipped)
        is_sum = index > 1 and any(math.isclose(time, span, rel_tol=1e-6) for span in spans)
        word = None if events is None else word_key(events[index])
        is_odd = word is not None and counts[word] <= 2 and word not in KNOWN and _is_figure(word)
        if is_sum or is_odd or not word:
            is_labelled = _is_labelled(layout, index)
            if is_sum + is_odd + is_labelled > 1 or (is_sum and not word and _is_gap(counts)):
                found[index], block, skipped = "total", index + 1, skipped + time
            elif not word and index == last and index >= _LEAST_SUMMED and (is_sum or is_labelled):
                _ask(layout, index)
    return found


def _is_figure(word: str) -> bool:
    return not word or word[0].isdecimal()


def _is_gap(counts: dict[str, int]) -> bool:
    """Whether a blank event stands for no state, since both are written out."""
    return len(counts.keys() - {BLANK}) > 1


def _ask(layout: Layout, index: int) -> None:
    spot = layout.table.spot(layout.at["time"], layout.table.rows[index])
    detail = (
        "This row looks like a total of those above. If it is, take it out. If it is a lifetime, "
        "move it up."
    )
    raise InvalidInput([spot.fault("ambiguous_total", "", detail)])


def _times(layout: Layout) -> Iterator[float]:
    """0 for what is no number. That is refused later, by a reading that learns the decimal mark."""
    table = layout.table
    return (figure_in(row.at(layout.at["time"]), table.grid) or 0.0 for row in table.rows)
