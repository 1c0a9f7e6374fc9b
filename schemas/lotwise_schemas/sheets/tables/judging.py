"""What is said of a table's header: the columns that are refused, skipped or taken on trust."""

from collections.abc import Collection, Mapping
from dataclasses import replace
from typing import TYPE_CHECKING

from lotwise.checks.inputs.wording import listed, quote
from lotwise_schemas.sheets.cells.grid import Percent, Row, Unusable
from lotwise_schemas.sheets.cells.numbers import figure_in
from lotwise_schemas.sheets.cells.sheet import Column
from lotwise_schemas.sheets.tables.matching import Ground
from lotwise_schemas.sheets.words.headings import headings
from lotwise_schemas.sheets.words.names import name_key, nearly
from lotwise_schemas.sheets.words.senses import is_unrelated, likeness_to, rank_as

if TYPE_CHECKING:
    from lotwise_schemas.sheets.tables.table import Table

KEEP_AS_NOTE = "To keep it as a note, start its name with #."
# No table is wider, and judging a header takes a millisecond.
MAX_JUDGED = 500
_NOT_ZERO = "123456789"


def did_you_mean(text: str, noun: str, columns: list[Column], *, in_unit: bool = False) -> str:
    names = listed((quote(column.name) for column in columns), "or")
    unit = f" That is in {columns[0].measure}." if in_unit else ""
    return f"{quote(text)} is not a known {noun}. Did you mean {names}?{unit} {KEEP_AS_NOTE}"


class Judge:
    def __init__(self, table: "Table") -> None:
        self.table, self.reading = table, table.reading

    def with_units(self) -> list[Column]:
        """The table's columns, once the units in their headers are checked."""
        table, columns = self.table, []
        for column in table.columns:
            match = table.matches.get(column.name) if column.name in table.at else None
            if match and match.unit:
                position = table.at[column.name]
                self.reading.check_unit(match.unit, column, table.spot(position), table.pointer)
                if "percent" in match.unit.of:
                    self._check_percentages(column, position)
                    column = replace(column, in_percent=True)
            columns.append(column)
        return columns

    def _check_percentages(self, column: Column, position: int) -> None:
        cells = self.table.sample(position)
        bare = [cell for cell in cells if not isinstance(cell, Percent) and "%" not in str(cell)]
        largest = max((figure_in(cell, self.table.grid) or 0 for cell in bare), default=0)
        if 0 < largest <= 1:
            detail = (
                f"Under {quote(self.table.heading(position))}, {largest:g} could be {largest:g}% "
                f"or {100 * largest:g}%. Write each {column.name} with its % sign."
            )
            self.table.refuse_header(position, "ambiguous_number", detail)

    def others(
        self, misplaced: Mapping[str, str], unread: Collection[str], unused: Mapping[str, str]
    ) -> None:
        table = self.table
        for position, name in table.twice:
            first = f"{quote(table.heading(table.at[name]))} at {table.spot(table.at[name]).cell}"
            detail = f"{quote(table.heading(position))} is {name}, and so is {first}. Keep one."
            table.refuse_header(position, "repeated_column", f"{detail} {KEEP_AS_NOTE}")
        self._tell_of_guesses()
        expected = set(map(name_key, unread))
        for position, text in list(table.others.items())[:MAX_JUDGED]:
            if table.matcher.is_ignored(text):
                continue
            if why := next((why for sense, why in unused.items() if _says(sense, text)), None):
                self._skip(position, text, f"is skipped. {why}")
            elif advice := self._advice(position, text, misplaced):
                table.refuse_header(position, "unknown_field", f"{quote(text)} {advice}")
            elif name_key(text) not in expected:
                self._judge(position, text)
        self._check_unnamed()

    def _tell_of_guesses(self) -> None:
        table = self.table
        guesses = [
            f"{quote(text) if (text := table.heading(position)) else table.spot(position).cell} "
            f"as {name}"
            for name, position in sorted(table.at.items(), key=lambda each: each[1])
            if name in table.matches and table.matches[name].ground in (Ground.SENSE, Ground.CELLS)
        ]
        if guesses:
            message = f"{table.grid.name}: it reads the column {listed(guesses, 'and')}."
            self.reading.warn("assumed_column", message)

    def _advice(self, position: int, text: str, misplaced: Mapping[str, str]) -> str | None:
        for name, advice in misplaced.items():
            if name_key(name) == name_key(text):
                return advice
        for name, advice in misplaced.items() if not self.table.matcher.matches(text) else ():
            is_plain = likeness_to(name, text) > 1 and _says(name, text)
            if is_plain and self.table.has_digits(position, _NOT_ZERO):
                return f"is {name}, which {advice} {KEEP_AS_NOTE}"
        return None

    def _judge(self, position: int, text: str) -> None:
        table = self.table
        if isinstance(cell := table.header.cells[position], Unusable):
            table.refuse_header(position, cell.code, f"This header {cell.cause}")
        elif meant := self._meant(position, text):
            table.misspelt.update(column.name for column in meant[0])
            detail = did_you_mean(text, "column", meant[0], in_unit=meant[1])
            table.refuse_header(position, "unknown_field", detail)
        else:
            self._skip(position, text, "is not known, and is skipped.")

    def _meant(self, position: int, text: str) -> tuple[list[Column], bool] | None:
        """The columns that it may be, and whether only its unit stands in the way."""
        table = self.table
        if is_unrelated(text):
            return None
        by_name = {column.name: column for column in table.columns}
        has_figures = table.has_digits(position, _NOT_ZERO)
        # A template's empty column does not make one that was added beside it a mere remark.
        taken = {
            name
            for name, at in table.at.items()
            if name not in by_name or not has_figures or table.sample(at)
        }
        if (fits := table.matcher.matches(text)) and fits.keys() <= taken:
            return None  # A better header took its column.
        if has_figures and (column := table.matcher.in_another_unit(text, taken)):
            return [column], True
        common = (column.name for column in table.columns if column.common_words)
        if name := nearly(text, list(by_name), {*table.at, *common}):
            return [by_name[name]], False
        vague = {name for name, match in table.matches.items() if match.ground is Ground.VAGUE}
        sure = [by_name[name] for name in fits if name not in taken]
        maybe = sure or table.matcher.may_be(text, taken - vague)
        figures = [column for column in maybe if column.measure or column.within]
        return (figures, False) if figures and has_figures else None

    def _skip(self, position: int, text: str, fate: str) -> None:
        message = f"{self.table.spot(position)}: the column {quote(text)} {fate}"
        self.reading.warn("skipped_column", message)

    def _check_unnamed(self) -> None:
        table = self.table
        named = {n for n, cell in enumerate(table.header.cells) if cell is not None}
        last, seen = max(named, default=0), {*named, *table.at.values()}
        for row in table.rows if table.at else ():
            for position, cell in enumerate(row.cells):
                if cell is None or position in seen:
                    continue
                spot = table.spot(position, row)
                if table.grid.is_csv and position > last and self._may_be_split(row, position):
                    mark = quote(table.grid.delimiter or "\t")
                    detail = (
                        f"This row has more cells than the header. A value with {mark} in it must "
                        "stand in double quotes."
                    )
                    self.reading.refuse(spot.fault("invalid_csv", table.pointer, detail))
                    break
                seen.add(position)
                self.reading.warn("skipped_column", f"{spot} has no header, and is skipped.")

    def _may_be_split(self, row: Row, position: int) -> bool:
        """A spreadsheet pads the header to the width of a note in the margin; a slip does not."""
        is_longer = len(row.cells) > len(self.table.header.cells)
        return is_longer or str(row.cells[position])[0].isdecimal()


def _says(sense: str, text: str) -> bool:
    return any(rank_as(sense, each.name) is not None for each in headings(text))
