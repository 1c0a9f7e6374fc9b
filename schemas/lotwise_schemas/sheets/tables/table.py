"""A sheet as a table: where its header is, what each column holds, and its rows as records."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import Any

from lotwise.checks.inputs.wording import listed, quote
from lotwise_schemas.sheets.cells.grid import Row, Spot, Tab, Unusable
from lotwise_schemas.sheets.cells.ids import Ids
from lotwise_schemas.sheets.cells.names import is_note, name_key, nearly
from lotwise_schemas.sheets.cells.sheet import Column
from lotwise_schemas.sheets.cells.values import cell_text
from lotwise_schemas.sheets.tables.reading import AT_FAULT, TITLE_ROWS, Reading

Record = dict[str, Any]
IdsFor = Callable[[str, Record], Ids | None]
"""The ids that a column may name, given what has been read of its row."""

KEEP_AS_NOTE = "To keep it as a note, start its name with #."
# No table is wider, and judging a header takes a millisecond.
_MAX_JUDGED = 500


class Table:
    """Finds the known columns. The caller may take some `others` before `finish_header`."""

    def __init__(
        self,
        reading: Reading,
        tab: Tab,
        columns: Sequence[Column],
        *,
        pointer: str,
        most_rows: int,
        why: str = "",
        periods: Ids | None = None,
    ) -> None:
        self.reading, self.columns, self.pointer, self._periods = reading, columns, pointer, periods
        self._names = {name_key(column.name): column.name for column in columns}
        self._aliases = {name_key(a): column.name for column in columns for a in column.aliases}
        self.grid = reading.grid(tab, lambda text: bool(self._weigh(text)[1]), most_rows, why)
        rows = list(self.grid.rows)
        self.is_blank = not rows
        start = max(
            range(min(len(rows), TITLE_ROWS)), key=lambda n: self._merit(rows[n]), default=0
        )
        self.header = rows[start] if rows else Row(1, [])
        # A printed export repeats its header on every page.
        self.rows = [row for row in rows[start + 1 :] if row.cells != self.header.cells]
        self.at: dict[str, int] = {}
        self.others = {
            position: cell_text(cell, self.grid)
            for position, cell in enumerate(self.header.cells)
            if cell is not None
        }
        self.misspelt: set[str] = set()
        self._twice: list[tuple[int, str]] = []
        self._claim(self._names)
        self._claim({key: name for key, name in self._aliases.items() if name not in self.at})

    def _weigh(self, text: str) -> tuple[str, int]:
        """What this would name as a header, and how strongly that suggests a header."""
        key = name_key(text)
        if key in self._names:
            return self._names[key], 4
        if key in self._aliases:
            return self._aliases[key], 3
        # Data may look like periods too, so any number of them counts for less than one name.
        return "", 2 * int(bool(self._periods and self._periods.fits(text)))

    def _merit(self, row: Row) -> tuple[int, int]:
        texts = [cell_text(cell, self.grid) for cell in row.cells[:_MAX_JUDGED] if cell is not None]
        weights = dict(sorted(map(self._weigh, texts)))
        return sum(weights.values()), min(len(texts), 2)

    def _claim(self, names: Mapping[str, str]) -> None:
        for position, text in list(self.others.items()):
            if (name := names.get(name_key(text))) and not is_note(text):
                del self.others[position]
                if self.at.setdefault(name, position) != position:
                    self._twice.append((position, name))

    def keep_only(self, columns: Sequence[Column]) -> None:
        """Look for no more than these, now that the header has shown the table's form."""
        self.columns = columns
        for name in self.at.keys() - {column.name for column in columns}:
            position = self.at.pop(name)
            self.others[position] = cell_text(self.header.cells[position], self.grid)

    def spot(self, column: int = 0, row: Row | None = None) -> Spot:
        return Spot(self.grid.name, (row or self.header).number, column)

    def refuse_header(self, position: int, code: str, detail: str) -> None:
        self.reading.refuse(self.spot(position).fault(code, self.pointer, detail))

    def finish_header(
        self, *, misplaced: Mapping[str, str] | None = None, unread: Sequence[str] = ()
    ) -> None:
        """Refuse or skip the other columns, and ask for missing ones.

        `misplaced` says what to do with a column that belongs elsewhere. The `unread` are expected.
        """
        for position, name in self._twice:
            detail = f"{name} has a column already, at {self.spot(self.at[name]).cell}. Keep one."
            self.refuse_header(position, "repeated_column", detail)
        advice = {name_key(name): words for name, words in (misplaced or {}).items()}
        expected = set(map(name_key, unread))
        for position, text in list(self.others.items())[:_MAX_JUDGED]:
            if words := advice.get(name_key(text)):
                self.refuse_header(position, "unknown_field", f"{quote(text)} {words}")
            elif not is_note(text) and name_key(text) not in expected:
                self._judge(position, text)
        self._check_unnamed()
        self.refuse_missing([column for column in self.columns if column.required])

    def refuse_missing(self, columns: Sequence[Column]) -> None:
        for column in columns:
            if column.name not in {*self.at, *self.misspelt}:
                why = "The sheet is empty" if self.is_blank else "Its name must stand above it"
                detail = f"There is no column {column.name}. {why}."
                self.refuse_header(min(self.at.values(), default=0), "missing_column", detail)

    def _judge(self, position: int, text: str) -> None:
        taken = {*self.at, *(column.name for column in self.columns if column.common_words)}
        if isinstance(cell := self.header.cells[position], Unusable):
            self.refuse_header(position, cell.code, f"This header {cell.cause}")
        elif meant := nearly(text, [column.name for column in self.columns], taken):
            self.misspelt.add(meant)
            detail = f"{quote(text)} is not a known column. Did you mean {quote(meant)}?"
            self.refuse_header(position, "unknown_field", f"{detail} {KEEP_AS_NOTE}")
        else:
            message = (
                f"{self.spot(position)}: the column {quote(text)} is not known, and is skipped."
            )
            self.reading.warn("skipped_column", message)

    def _check_unnamed(self) -> None:
        named = {n for n, cell in enumerate(self.header.cells) if cell is not None}
        last, seen = max(named, default=0), set(named)
        for row in self.rows if self.at else ():
            for position, cell in enumerate(row.cells):
                if cell is None or position in seen:
                    continue
                spot = self.spot(position, row)
                if self.grid.is_csv and position > last and self._may_be_split(row, position):
                    detail = (
                        "This row has more cells than the header. A value with "
                        f"{quote(self.grid.delimiter or chr(9))} in it must stand in double quotes."
                    )
                    self.reading.refuse(spot.fault("invalid_csv", self.pointer, detail))
                    break
                seen.add(position)
                self.reading.warn("skipped_column", f"{spot} has no header, and is skipped.")

    def _may_be_split(self, row: Row, position: int) -> bool:
        """A spreadsheet pads the header to the width of a note in the margin; a slip does not."""
        return len(row.cells) > len(self.header.cells) or str(row.cells[position])[0].isdecimal()

    def filled_rows(self) -> Iterator[Row]:
        """Without the rows that hold nothing but a note."""
        read = [
            position
            for position, cell in enumerate(self.header.cells)
            if cell is not None and position not in self.others
        ]
        return (row for row in self.rows if any(row.at(position) is not None for position in read))

    def records(
        self, keys: Sequence[str] = (), ids_for: IdsFor = lambda name, record: None
    ) -> Iterator[tuple[Row, Record]]:
        """Each row with its values, whose places are noted. `keys` must tell the rows apart."""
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
