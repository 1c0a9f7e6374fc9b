"""The rows of a table that are no data: totals and notes.

A row is skipped only on good evidence, and with a warning. One that could be either is refused.
"""

import re
from bisect import bisect_left
from collections import Counter
from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import cache, cached_property
from typing import Literal

from lotwise.checks.inputs.wording import quote
from lotwise_schemas.dates import month_number
from lotwise_schemas.sheets.cells.grid import Cell, Grid, Row, Spot, Unusable
from lotwise_schemas.sheets.cells.numbers import figure_in
from lotwise_schemas.sheets.cells.values import cell_text
from lotwise_schemas.sheets.tables.reading import Reading
from lotwise_schemas.sheets.tables.sums import Agreement, Sums
from lotwise_schemas.sheets.words.asides import TOTAL, opens_a_note
from lotwise_schemas.sheets.words.lexicon import notions_in

IsKnown = Callable[[str], bool]
Verdict = Literal["total", "note", "total?", "note?", "kept", None]

# Odoo heads each group of an export with its name, its count and its sums.
_GROUP = re.compile(r".+ \(\d+\)")
_LONGEST = 200
_NESTED = 20
_PROSE_WORDS = 3


def warn_skipped(reading: Reading, spot: Spot, what: str, text: str = "") -> None:
    shown = f", {quote(text)}," if text else ""
    message = f"{spot.sheet}: row {spot.row}{shown} is taken as a {what}, and skipped."
    reading.warn(f"skipped_{what}", message)


class Asides:
    """`keys` has each column that names a row, with what it may name. In `own` it defines an id."""

    def __init__(
        self,
        reading: Reading,
        grid: Grid,
        rows: Sequence[Row],
        keys: Mapping[int, IsKnown],
        figures: Sequence[int],
        *,
        own: int | None,
        pointer: str,
    ) -> None:
        self.reading, self.grid, self.rows, self.pointer = reading, grid, rows, pointer
        self.figures, self.own = figures, own
        self.keys = {position: cache(self._test(test)) for position, test in keys.items()}

    def _test(self, is_known: IsKnown) -> Callable[[Cell], bool]:
        # An error in a name is refused where the name is read.
        return lambda cell: (
            isinstance(cell, Unusable) or bool((text := self._text(cell)) and is_known(text))
        )

    def _text(self, cell: Cell) -> str:
        return cell_text(cell, self.grid)

    def data(self) -> list[Row]:
        suspects = range(len(self.rows)) if self.own is not None else self._unnamed
        kept = self.reading.set_aside.kept
        gone = {
            index
            for index in suspects
            if (self.grid.name, self.rows[index].number) not in kept and self._settle(index)
        }
        return [row for index, row in enumerate(self.rows) if index not in gone]

    @cached_property
    def _unnamed(self) -> list[int]:
        return [index for index, row in enumerate(self.rows) if not self._is_named(row)]

    def _is_named(self, row: Row) -> bool:
        return all(is_known(row.at(position)) for position, is_known in self.keys.items())

    def _settle(self, index: int) -> bool:
        """Whether the row is taken out."""
        row = self.rows[index]
        own_id = self._text(row.at(self.own)) if self.own is not None else ""
        own_id = own_id if self._is_named(row) else ""
        verdict = self._of_own(index, own_id) if own_id else self._of_unnamed(index)
        if verdict is None:
            return False
        position, text = self._label(row)
        spot, noun = Spot(self.grid.name, row.number, position), self.pointer[1:].rstrip("s")
        if verdict == "kept":
            message = f"{spot}: {quote(text)} is no sum of other rows, so it is read as a {noun}."
            self.reading.warn("kept_total", message)
            return False
        line = self.grid.name, row.number
        self.reading.set_aside.add(line, own_id, is_total=verdict.startswith("total"))
        if verdict == "total?":
            detail = (
                f"This row, {quote(text)}, looks like a total, but neither its name nor its "
                "figures settle that. If it is one, take it out. If not, give it another name."
            )
            self.reading.refuse(spot.fault("ambiguous_total", self.pointer, detail))
        elif verdict == "note?":
            detail = (
                f"{quote(text)} could be a note or a {noun}. If it is a note, start it with #. "
                "If not, give its length."
            )
            self.reading.refuse(spot.fault("ambiguous_note", self.pointer, detail))
        else:
            warn_skipped(self.reading, spot, verdict, text)
        return True

    def _label(self, row: Row) -> tuple[int, str]:
        texts = [(n, self._text(cell)) for n, cell in enumerate(row.cells) if cell is not None]
        totals = (each for each in texts if TOTAL.search(each[1][:_LONGEST]))
        return next(totals, next((each for each in texts if each[0] == self.own), texts[0]))

    def _of_unnamed(self, index: int) -> Verdict:
        """Such a row cannot be data, so what is neither total nor note is refused as it is read."""
        row = self.rows[index]
        text = self._label(row)[1][:_LONGEST]
        known = [n for n, is_known in self.keys.items() if is_known(row.at(n))]
        is_labelled = bool(TOTAL.search(text))
        if not self._has_figures(row):
            return "total" if is_labelled else None if known else self._as_note(row, text)
        found = self._agreement(index)
        is_sum = found.is_whole and found.sums > 0
        if is_labelled:
            return "total" if found.is_whole else None if known else "total?"
        if known or not is_sum:
            return None
        is_blank = all(row.at(position) is None for position in self.keys)
        is_plain = found.summands > 1 and (is_blank or found.sums > 2)
        return "total" if is_plain or _GROUP.fullmatch(text) else None

    def _as_note(self, row: Row, text: str) -> Verdict:
        cells = [cell for n in (*self.keys, *self.figures) if (cell := row.at(n)) is not None]
        if any(isinstance(cell, Unusable) for cell in cells):
            return None
        names = sum(row.at(position) is not None for position in self.keys)
        is_lone = len(cells) == 1 and (names or " " in self._text(cells[0]))
        is_prose = names < 2 and len(text.split()) >= _PROSE_WORDS
        return "note" if is_lone or is_prose or opens_a_note(text) else None

    def _of_own(self, index: int, text: str) -> Verdict:
        row = self.rows[index]
        if TOTAL.search(text[:_LONGEST]):
            return self._of_labelled(index, text)
        if not self._has_figures(row):
            return self._of_bare(index, text) if len(self.keys) == 1 else None
        is_last = index == self._last_with_figures
        # A quarter may well follow three months, but W14-W17 does not follow W17.
        is_range = re.split(r" ?(?:[-–]|\.\.| to )", text)[0] == self._first_id
        if not is_last or (re.search(r"\d", text) and not is_range) or month_number(text.lower()):
            return None
        # A total in a language that is not known here.
        found = self._agreement(index)
        evidence = found.sums > 2 or (self._is_of_periods and found.summands > 2)
        return "total?" if not found.means and found.is_whole and evidence else None

    def _of_labelled(self, index: int, text: str) -> Verdict:
        is_plain = self._is_plain_label(text)
        if not self._has_figures(self.rows[index]):
            return "total" if is_plain else None
        found = self._agreement(index)
        if found.is_whole:
            return "total" if is_plain or min(found.sums, found.summands) > 1 else "total?"
        is_stale = found.summands > 1 and found.sums >= found.misses > 0
        if is_stale or (is_plain and self._is_of_periods):
            return "total?"
        return "kept" if is_plain else None

    def _is_plain_label(self, text: str) -> bool:
        """`Total`, `All products total` or `IM-280 total`, unlike a product `Total Care`."""
        rest = TOTAL.sub(" ", text[:_LONGEST]).strip(" :-=*()")
        rest = re.sub(r"(?i)\b(all|alle|grand|général|general|geral)\b", " ", rest)
        return notions_in(rest)[1] or rest.strip() in self._groups

    @cached_property
    def _groups(self) -> set[str]:
        others = [n for n in range(max(len(row.cells) for row in self.rows)) if n != self.own]
        return {self._text(row.at(n)) for row in self.rows for n in others[:_NESTED]}

    def _of_bare(self, index: int, text: str) -> Verdict:
        """A row may well have nothing but its id, so it must also be unlike the others."""
        row, (usual, count, has_figures) = self.rows[index], self._usual
        filled = sum(row.at(position) is not None for position in self.figures)
        words = len(text.split())
        if _shape(text) in usual or (filled and words < _PROSE_WORDS and not opens_a_note(text)):
            return None
        is_longer = words > max((len(shape.split()) for shape in usual), default=0)
        is_apart = has_figures or (index > 0 and self.rows[index - 1].number < row.number - 1)
        if opens_a_note(text) or (is_longer and (is_apart or words >= _PROSE_WORDS)):
            return "note"
        if not self._is_of_periods:
            return "note" if has_figures and not re.search(r"\d", text) else None
        is_odd = is_apart or is_longer or not re.search(r"\d", text)
        return "note?" if len(usual) == 1 < count and is_odd else None

    @cached_property
    def _usual(self) -> tuple[set[str], int, bool]:
        """The shapes of the ids that are not in doubt, how many have them, and if with figures."""
        full = [row for row in self.rows if self._has_figures(row)]
        ids = (self._text(row.at(self.own or 0)) for row in full or self.rows)
        shapes = Counter(_shape(each) for each in ids if not TOTAL.search(each[:_LONGEST]))
        usual = dict(shapes.most_common(None if full else 1))
        return set(usual), sum(usual.values()), bool(full)

    @cached_property
    def _first_id(self) -> str:
        return self._text(self.rows[0].at(self.own or 0))

    @property
    def _is_of_periods(self) -> bool:
        """No other sheet need name a period, so a false one would not show."""
        return self.pointer == "/periods"

    @cached_property
    def _last_with_figures(self) -> int:
        last = (n for n in reversed(range(len(self.rows))) if self._has_figures(self.rows[n]))
        return next(last, 0)

    def _has_figures(self, row: Row) -> bool:
        cells = (row.at(position) for position in self.figures)
        return any(figure_in(cell, self.grid) is not None for cell in cells)

    @cached_property
    def _breaks(self) -> list[int]:
        """The rows that no total counts."""
        if self.own is None:
            return self._unnamed
        ids = enumerate(self._text(row.at(self.own)) for row in self.rows)
        totals = (
            n for n, each in ids if TOTAL.search(each[:_LONGEST]) and self._is_plain_label(each)
        )
        return sorted({*self._unnamed, *totals})

    @cached_property
    def _sums(self) -> Sums:
        return Sums(self.grid, self.rows, self.figures, self._breaks)

    def _agreement(self, index: int) -> Agreement:
        return self._sums.best(index, set(self._spans(index)))

    def _spans(self, index: int) -> Iterator[tuple[int, int]]:
        """The rows that it could sum: those above or below it, as far as some break."""
        at = bisect_left(self._breaks, index)
        before, after = self._breaks[max(at - _NESTED, 0) : at], self._breaks[at : at + _NESTED]
        yield from ((start, index) for start in (0, *before))
        yield from ((index + 1, end) for end in (*after, len(self.rows)) if end > index)
        floor = before[-1] if before else 0
        for position in self.keys if index else ():
            start, name = index - 1, self.rows[index - 1].at(position)
            while start > floor and self.rows[start - 1].at(position) == name:
                start -= 1
            if position != self.own:
                yield start, index


def _shape(text: str) -> str:
    """The same for W9 and W14."""
    return re.sub(r"\d+", "9", re.sub(r"[^\W\d]+", "a", text[:_LONGEST]))
