"""A sheet as a table: where its header is, what each column holds, and its rows as records."""

from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from typing import Any

from lotwise.checks.inputs.wording import listed, quote
from lotwise_schemas.moments import is_date
from lotwise_schemas.sheets.cells.grid import Cell, Row, Spot, Tab
from lotwise_schemas.sheets.cells.ids import Ids
from lotwise_schemas.sheets.cells.numbers import figure_in
from lotwise_schemas.sheets.cells.sheet import Column
from lotwise_schemas.sheets.cells.values import cell_text
from lotwise_schemas.sheets.tables.asides import Asides, IsKnown
from lotwise_schemas.sheets.tables.header_row import split_at_header
from lotwise_schemas.sheets.tables.judging import MAX_JUDGED, Judge
from lotwise_schemas.sheets.tables.matching import Ground, Match, Matcher
from lotwise_schemas.sheets.tables.own_names import HOW_TO_SAY
from lotwise_schemas.sheets.tables.reading import AT_FAULT, Reading
from lotwise_schemas.sheets.words.asides import is_nothing

Record = dict[str, Any]
IdsFor = Callable[[str, Record], Ids | None]
"""The ids that a column may name, given what has been read of its row."""

_WEIGHTS = {Ground.SAID: 4, Ground.NAME: 4, Ground.ALIAS: 3, Ground.VAGUE: 3, Ground.SENSE: 2}
_SAMPLE = 200


class Table:
    """Finds the known columns. The caller may take some `others` before `finish_header`.

    `across` are the ids that may head columns too, such as the periods of a wide sheet.
    """

    def __init__(
        self,
        reading: Reading,
        tab: Tab,
        columns: Sequence[Column],
        *,
        pointer: str,
        most_rows: int,
        why: str = "",
        across: Ids | None = None,
    ) -> None:
        self.reading, self.columns, self.pointer, self._across = reading, columns, pointer, across
        self.matcher = Matcher(columns, reading.own_names, tab.name)
        self.grid = reading.grid(tab, lambda text: bool(self._weigh(text)[1]), most_rows, why)
        rows = list(self.grid.rows)
        self.is_blank = not rows
        self.header, self.rows = split_at_header(rows, self._merit)
        self.at: dict[str, int] = {}
        self.matches: dict[str, Match] = {}
        self.others = {
            position: cell_text(cell, self.grid)
            for position, cell in enumerate(self.header.cells)
            if cell is not None
        }
        self.misspelt: set[str] = set()
        self.twice: list[tuple[int, str]] = []
        self._claim()

    def _weigh(self, text: str) -> tuple[str, int]:
        """What this would name as a header, and how strongly that suggests a header."""
        found = [(_WEIGHTS[each.ground], name) for name, each in self._matches(text).items()]
        if found:
            return max(found)[::-1]
        # Data may look like periods too, so any number of them counts for less than one name.
        return "", 2 * int(bool(self._across and self._across.fits(text)))

    def _matches(self, text: str) -> Mapping[str, Match]:
        found = self.matcher.matches(text) if not text[:1].isdecimal() else {}
        if found and self._across and self._across.fits(text):
            return {name: each for name, each in found.items() if each.ground <= Ground.ALIAS}
        return found

    def _merit(self, row: Row) -> tuple[int, int]:
        texts = [cell_text(cell, self.grid) for cell in row.cells[:MAX_JUDGED] if cell is not None]
        weights = dict(sorted(map(self._weigh, texts)))
        return sum(weights.values()), min(len(texts), 2)

    def _claim(self) -> None:
        """The best header for each column. Two that are as good are a fault."""
        kinds = {column.name: column.kind for column in self.columns}
        found = [
            (match[:2], position, name, match)
            for position, text in self.others.items()
            for name, match in self._matches(text).items()
            if self._is_borne_out(position, kinds[name], match)
        ]
        for rank, position, name, match in sorted(found, key=lambda each: each[:2]):
            if position not in self.others:
                continue
            if name not in self.at:
                self.take(name, position, match)
            elif rank == self.matches[name][:2]:
                del self.others[position]
                self.twice.append((position, name))

    def _is_borne_out(self, position: int, kind: str, match: Match) -> bool:
        """Whether the cells are of the column's kind, where its header leaves a doubt."""
        if match.ground is Ground.SAID or (match.ground is not Ground.SENSE and kind != "date"):
            return True
        cells = self.sample(position)
        if kind == "date" and match.ground is Ground.SENSE:
            return any(is_date(cell_text(cell, self.grid)) for cell in cells)
        if kind == "date":  # A planner's own start and end may count hours from 0.
            figures = [figure_in(cell, self.grid) for cell in cells]
            return not cells or any(each is None or each > 20_000 for each in figures)
        return kind not in ("number", "numbers") or not cells or self.has_digits(position)

    def take(self, name: str, position: int, match: Match | None = None) -> None:
        self.at[name], self.matches[name] = position, match or Match(Ground.CELLS)
        self.others.pop(position, None)

    def release(self, name: str) -> None:
        position = self.at.pop(name)
        self.matches.pop(name, None)
        self.others[position] = self.heading(position)

    def take_by_cells(self, name: str, ids: Ids) -> None:
        """For a column of ids with no header or an unknown one: the first that mostly has them."""
        width = max((len(row.cells) for row in self.rows[:_SAMPLE]), default=0)
        for position in range(min(width, MAX_JUDGED)) if name not in self.at else ():
            text = self.heading(position)
            if position in self.at.values() or (text and self._is_spoken_for(text)):
                continue
            texts = [cell_text(cell, self.grid) for cell in self.sample(position)]
            if 2 * sum(bool(ids.fits(each)) for each in texts) > len(texts):
                self.take(name, position)
                return

    def _is_spoken_for(self, text: str) -> bool:
        return self.matcher.is_ignored(text) or bool(self._across and self._across.fits(text))

    def heading(self, position: int) -> str:
        return cell_text(self.header.at(position), self.grid)

    def sample(self, position: int) -> list[Cell]:
        """The column's first cells that hold anything."""
        found: list[Cell] = []
        for row in self.rows:
            if (cell := row.at(position)) is not None and not is_nothing(str(cell)):
                found.append(cell)
                if len(found) == _SAMPLE:
                    break
        return found

    def has_digits(self, position: int, among: str = "0123456789") -> bool:
        texts = (cell_text(cell, self.grid) for cell in self.sample(position))
        return any(each in among for text in texts if not text[:2].isalpha() for each in text[:40])

    def keep_only(self, columns: Sequence[Column]) -> None:
        """Look for no more than these, now that the header has shown the table's form."""
        self.columns = columns
        self.matcher = Matcher(columns, self.reading.own_names, self.grid.name)
        for name in self.at.keys() - {column.name for column in columns}:
            self.release(name)

    def spot(self, column: int = 0, row: Row | None = None) -> Spot:
        return Spot(self.grid.name, (row or self.header).number, column)

    def refuse_header(self, position: int, code: str, detail: str) -> None:
        if code == "missing_column" and (name := self.reading.taken_for.get(self.grid.name)):
            detail += f" This sheet is taken for {name}. If it is not, start its name with #."
        self.reading.refuse(self.spot(position).fault(code, self.pointer, detail))

    def finish_header(
        self,
        *,
        misplaced: Mapping[str, str] | None = None,
        unread: Collection[str] = (),
        unused: Mapping[str, str] | None = None,
    ) -> None:
        """Refuse or skip the other columns, and ask for missing ones.

        `misplaced` says what to do with a column that belongs elsewhere. The `unread` are expected.
        `unused` has the senses that are skipped though they look like fields, each with why.
        """
        self.reading.set_aside.headers.add((self.grid.name, self.header.number))
        judge = Judge(self)
        self.columns = judge.with_units()
        judge.others(misplaced or {}, unread, unused or {})
        self.refuse_missing([column for column in self.columns if column.required])

    def refuse_missing(self, columns: Sequence[Column]) -> None:
        for column in columns:
            if column.name not in {*self.at, *self.misspelt}:
                above = f"Its name must stand above it, or {HOW_TO_SAY}"
                why = "The sheet is empty" if self.is_blank else above
                detail = f"There is no column {column.name}. {why}."
                self.refuse_header(min(self.at.values(), default=0), "missing_column", detail)

    def filled_rows(self) -> Iterator[Row]:
        """Without the rows that hold nothing but a note in a column that is not read."""
        read = self._read_positions()
        return (row for row in self.rows if any(row.at(position) is not None for position in read))

    def _read_positions(self) -> list[int]:
        headed = (n for n, cell in enumerate(self.header.cells) if cell is not None)
        return sorted({*self.at.values(), *(n for n in headed if n not in self.others)})

    def drop_asides(self, keys: Mapping[str, Ids | IsKnown | None]) -> None:
        """Take out totals and notes. The `keys` name a row: an `id` with no ids is its own."""
        if not keys or not keys.keys() <= self.at.keys():
            return
        tests = {self.at[name]: _test_for(known) for name, known in keys.items()}
        self.rows = Asides(
            self.reading,
            self.grid,
            list(self.filled_rows()),
            tests,
            [position for position in self._read_positions() if position not in tests],
            own=self.at["id"] if keys.get("id", True) is None else None,
            pointer=self.pointer,
        ).data()

    def records(
        self, keys: Sequence[str] = (), ids_for: IdsFor = lambda name, record: None
    ) -> Iterator[tuple[Row, Record]]:
        """Each row with its values, whose places are noted. `keys` must tell the rows apart."""
        self.drop_asides({key: ids_for(key, {}) for key in keys})
        present = [(each, self.at[each.name]) for each in self.columns if each.name in self.at]
        absent = [
            each
            for each in self.columns
            if each.name not in self.at and (each.required or each.name in self.misspelt)
        ]
        where = {f"/{each.within}": position for each, position in present[::-1] if each.within}
        where |= {each.pointer: position for each, position in present}
        first = present[0][1] if present else 0
        self.reading.places.mark(self.pointer, self.spot(first))
        seen: dict[tuple[Any, ...], int] = {}
        count = 0
        for row in self.filled_rows():
            record: Record = {}
            pointer = f"{self.pointer}/{count}"
            for column, position in present:
                at = row.number, position, pointer + column.pointer
                ids = ids_for(column.name, record)
                value = self.reading.value(row.at(position), column, self.grid, at, ids)
                if value is not None:
                    column.put(record, value)
            for column in absent:
                column.put(record, AT_FAULT)
            if self._is_named_once(row, record, keys, seen):
                self.reading.places.mark(pointer, self.spot(first, row), where)
                count += 1
                yield row, record

    def _is_named_once(
        self, row: Row, record: Record, keys: Sequence[str], seen: dict[tuple[Any, ...], int]
    ) -> bool:
        """Checked here, because a schema would number the rows otherwise than the sheet does."""
        names = tuple(map(record.get, keys))
        if None in names:
            key = keys[names.index(None)]
            spot = self.spot(self.at[key], row)
            self.reading.refuse(spot.fault("missing_field", self.pointer, f"{key} is required."))
            return False
        if keys and AT_FAULT not in names and seen.setdefault(names, row.number) != row.number:
            same = listed((f"{key} {quote(record[key])}" for key in keys), "and")
            detail = f"The row for {same} is given twice: in rows {seen[names]} and {row.number}."
            code = "repeated_id" if keys[-1] == "id" else "repeated_row"
            self.reading.refuse(self.spot(self.at[keys[-1]], row).fault(code, self.pointer, detail))
            return False
        return True


def _test_for(known: Ids | IsKnown | None) -> IsKnown:
    if isinstance(known, Ids):
        # Where their own table could not be read, no row is at fault for that.
        return lambda text: not known.positions or bool(known.fits(text))
    return known or bool
