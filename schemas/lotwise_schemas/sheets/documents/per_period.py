"""Reading values for each period: from wide sheets, long sheets, and columns like `demand W1`."""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

from lotwise.checks.inputs.limits import MAX_PRODUCT_PERIODS
from lotwise.checks.inputs.wording import did_you_mean, listed, quote
from lotwise_schemas.sheets.cells.grid import Row, Tab
from lotwise_schemas.sheets.cells.ids import Ids
from lotwise_schemas.sheets.cells.sheet import Column
from lotwise_schemas.sheets.cells.values import cell_text
from lotwise_schemas.sheets.documents.amounts import VAGUE_AMOUNTS, check_amounts
from lotwise_schemas.sheets.documents.problem_layout import (
    KEYS,
    OWNERS,
    PER_PERIOD,
    reference,
    series_name,
)
from lotwise_schemas.sheets.documents.series import Series
from lotwise_schemas.sheets.tables.reading import AT_FAULT
from lotwise_schemas.sheets.tables.table import Table
from lotwise_schemas.sheets.words.asides import DASH, TOTAL
from lotwise_schemas.sheets.words.headings import headings

_DASH_FOR_TIME = (
    "working_time is a dash, which could be a shutdown or the usual time. Write 0 for a shutdown, "
    "or leave the cell empty."
)
_NO_SUCH_PAIR = {
    "routings": ("no_routing", "No routing makes this product on this machine."),
    "rosters": ("unknown_id", "This machine has no such row in the sheet rosters."),
}

Wide = list[tuple[int, Column, int]]
"""For each column of one period: its position, its field, and the period's position."""


def sheet_columns(name: str) -> list[Column]:
    """The named columns that the sheet of one field may have."""
    owner = PER_PERIOD[name][0]
    keys = [reference(noun) for noun in OWNERS[owner]]
    if len(keys) == 1:
        keys = [replace(keys[0], aliases=("id", *keys[0].aliases))]
    fields = [
        _as_one_value(column, is_own=each == name)
        for each, (table, column) in PER_PERIOD.items()
        if table == owner
    ]
    return [*keys, replace(reference("period"), required=False), *fields]


def _as_one_value(field: Column, *, is_own: bool) -> Column:
    """In a sheet of demand, a dash is none, and a unit price is that of an order."""
    field = replace(field, kind="number", required=False)
    if field.name == "demand":
        field = replace(field, default=0, sense="ordered" if is_own else "")
    if not is_own:
        return replace(field, sense="") if field.name == "price" else field
    return replace(field, aliases=("quantity", "qty"), vague=VAGUE_AMOUNTS)


def _series_of(table: Table, field: Column) -> str:
    return series_name(table.pointer[1:], field.name)


class PerPeriodReader:
    def __init__(self, series: Series, ids: Mapping[str, Ids]) -> None:
        self.series, self.ids, self.periods = series, ids, ids["period"]
        self.reading, self.tables = series.reading, series.tables

    def take_columns(self, table: Table, name: str) -> Wide:
        """Claim a main table's columns such as `demand W1`."""
        fields = [column for owner, column in PER_PERIOD.values() if owner == name]
        headers = {}
        for position, text in table.others.items():
            for field in fields:
                start = re.escape(field.name).replace("_", r"[\W_]*")
                if found := re.fullmatch(rf"{start}[\s_.:/(\[-]+(.+?)[)\]]?", text, re.IGNORECASE):
                    headers[position] = field, found[1]
        return self._claim(table, headers)

    def _claim(self, table: Table, headers: Mapping[int, tuple[Column, str]]) -> Wide:
        first_at: dict[tuple[str, str], int] = {}
        wide: Wide = []
        for position, (field, text) in headers.items():
            if not (fits := self._period_in(table, position, text, field)):
                continue
            del table.others[position]
            name = _series_of(table, field)
            if len(fits) > 1:
                detail = f"{quote(text)} could be the period {listed(map(quote, fits), 'or')}."
                table.refuse_header(position, "ambiguous_id", detail)
                self.series.unreadable.add(name)
            elif (first := first_at.setdefault((field.name, fits[0]), position)) != position:
                detail = f"The period {quote(fits[0])} is given twice: here and at "
                table.refuse_header(
                    position, "repeated_period", f"{detail}{table.spot(first).cell}."
                )
            else:
                one = _as_one_value(field, is_own=False)
                wide.append((position, one, self.periods.positions[fits[0]]))
                self.series.sheets.setdefault(name, table.spot(position))
        for name in {field.name for _, field, _ in wide}:
            self.series.orders.append([t for _, field, t in wide if field.name == name])
        return wide

    def _period_in(self, table: Table, position: int, text: str, field: Column) -> list[str]:
        """The periods that a header fits, with or without a unit."""
        if table.matcher.is_ignored(text) and text not in self.periods.positions:
            return []
        if (fits := self.periods.fits(text)) or not text.endswith((")", "]")):
            return fits
        name, unit = headings(text)[0]
        if unit and unit.suits(field.measure) and (fits := self.periods.fits(name)):
            self.reading.check_unit(unit, field, table.spot(position), table.pointer)
        return fits

    def read_wide(self, table: Table, row: Row, wide: Wide, owner: int) -> None:
        for position, field, period in wide:
            if not self._read(table, row, position, field, owner, period):
                self.series.blanks[_series_of(table, field), owner, period] = table.spot(
                    position, row
                )

    def read_sheet(self, tab: Tab, name: str) -> None:
        """Read the sheet of one field. A long one may hold other fields of the same table too."""
        (owner, own), columns = PER_PERIOD[name], sheet_columns(name)
        keys = [column for column in columns if column.required]
        fields = [column for column in columns if column.kind == "number"]
        field = next(each for each in fields if each.name == own.name)
        table = self._table(tab, columns, owner, self.periods)
        if table.is_blank:
            return
        self.series.sheets[name] = table.spot()
        if turned := self._turned(tab, table, keys):
            self._read_turned(turned, field, keys[0].name)
            return
        for key in keys:
            table.take_by_cells(key.name, self.ids[key.name])
        if field.name in table.at and not any(map(self.periods.fits, table.others.values())):
            table.take_by_cells("period", self.periods)
        if not all(key.name in table.at for key in keys):
            table.refuse_missing(keys)
            self.series.unreadable.add(name)
        elif "period" in table.at:
            self._read_long(table, field, keys, fields)
        else:
            self._read_wide_sheet(table, field, keys)

    def _table(self, tab: Tab, columns: Sequence[Column], owner: str, across: Ids) -> Table:
        return Table(
            self.reading,
            tab,
            columns,
            pointer=f"/{owner}",
            most_rows=MAX_PRODUCT_PERIODS,
            across=across,
        )

    def _turned(self, tab: Tab, table: Table, keys: Sequence[Column]) -> Table | None:
        """The sheet as one with periods down and products or machines across, if it is that."""
        ids, at = self.ids[keys[0].name], table.at.get(keys[0].name)
        named = [cell_text(cell, table.grid) for cell in table.sample(at)] if at is not None else []
        is_wide = any(map(self.periods.fits, table.others.values())) and "period" not in table.at
        if keys[1:] or any(map(ids.fits, named)):
            return None
        turned = self._table(tab, [reference("period")], table.pointer[1:], ids)
        if not any(map(ids.fits, turned.others.values())):
            return None
        if is_wide and turned.header.number == table.header.number:
            return None
        turned.take_by_cells("period", self.periods)
        return turned if "period" in turned.at else None

    def _read_turned(self, table: Table, field: Column, noun: str) -> None:
        ids, name = self.ids[noun], _series_of(table, field)
        owners: dict[int, int] = {}
        for position, text in list(table.others.items()):
            if len(fits := ids.fits(text)) == 1:
                owners[position] = ids.positions[fits[0]]
            elif fits or self._is_a_stranger(table, position, ids):
                table.refuse_header(position, "unknown_id", ids.no_such(noun, text))
                self.series.unreadable.add(name)
            else:
                continue
            del table.others[position]
        table.finish_header()
        table.drop_asides({"period": self.periods})
        order = []
        for row in table.filled_rows():
            if (period := self._id(table, row, reference("period"))) is not None:
                order.append(t := self.periods.positions[period])
                for position, owner in owners.items():
                    self.read_wide(table, row, [(position, field, t)], owner)
        self.series.orders.append(order)

    def _is_a_stranger(self, table: Table, position: int, ids: Ids) -> bool:
        """Whether a column that no id heads was meant for one."""
        text = table.heading(position)
        if table.matcher.is_ignored(text) or TOTAL.search(text):
            return False
        return bool(did_you_mean(text, ids.positions)) or any(map(str.isdecimal, text))

    def _read_wide_sheet(self, table: Table, field: Column, keys: Sequence[Column]) -> None:
        wide = self._claim(table, {n: (field, text) for n, text in table.others.items()})
        if not wide:
            detail = "It needs a column for each period, headed by its id, or a column period."
            table.refuse_header(max(table.at.values()), "missing_column", detail)
            self.series.unreadable.add(_series_of(table, field))
            return
        if len(wide) < len(self.periods.positions):
            for position, text in list(table.others.items()):
                if self._is_a_stranger(table, position, self.periods):
                    del table.others[position]
                    table.refuse_header(
                        position, "unknown_id", self.periods.no_such("period", text)
                    )
                    self.series.unreadable.add(_series_of(table, field))
        table.keep_only(keys)
        table.finish_header(misplaced=self._misplaced(field))
        table.drop_asides({key.name: self.ids[key.name] for key in keys})
        for row, owner in self._owners(table, keys):
            self.read_wide(table, row, wide, owner)

    def _read_long(
        self, table: Table, own: Column, keys: Sequence[Column], fields: Sequence[Column]
    ) -> None:
        table.finish_header(misplaced=self._misplaced(own))
        if own.name == "demand":
            check_amounts(table, "demand")
        table.drop_asides({name: self.ids[name] for name in (*(k.name for k in keys), "period")})
        present = [field for field in fields if field.name in table.at]
        if own.name not in table.at:
            table.refuse_missing([own])
            self.series.unreadable.add(_series_of(table, own))
        for field in present if table.rows else ():
            self.series.long.add(_series_of(table, field))
            self.series.sheets.setdefault(_series_of(table, field), table.spot())
        period_column = reference("period")
        for row, owner in self._owners(table, keys):
            if (period := self._id(table, row, period_column)) is None:
                continue
            for field in present:
                at, position = table.at[field.name], self.periods.positions[period]
                if not self._read(table, row, at, field, owner, position):
                    self.series.blanks[_series_of(table, field), owner, position] = table.spot(
                        at, row
                    )

    def _misplaced(self, field: Column) -> dict[str, str]:
        if field.name != "working_time" or not self.tables["rosters"]:
            return {}
        return {"roster": "does not belong here. Call this sheet roster_working_time."}

    def _owners(self, table: Table, keys: Sequence[Column]) -> Iterator[tuple[Row, int]]:
        """Each row, with the position in its table of the row that it is about."""
        name = table.pointer[1:]
        positions = {
            tuple(map(each.get, KEYS[name])): n for n, each in enumerate(self.tables[name])
        }
        for row in table.filled_rows():
            names = tuple(self._id(table, row, key) for key in keys)
            if names in positions:
                yield row, positions[names]
            elif None not in names:
                spot, (code, detail) = table.spot(table.at[keys[0].name], row), _NO_SUCH_PAIR[name]
                self.reading.refuse(spot.fault(code, table.pointer, detail))

    def _id(self, table: Table, row: Row, column: Column) -> str | None:
        position, ids = table.at[column.name], self.ids[column.name]
        at = row.number, position, table.pointer
        value = self.reading.value(row.at(position), column, table.grid, at, ids)
        if value in ids.positions:
            return str(value)
        spot = table.spot(position, row)
        if value is None:
            detail = f"{column.name} is required."
            self.reading.refuse(spot.fault("missing_field", table.pointer, detail))
        elif value is not AT_FAULT:
            detail = ids.no_such(column.name, value)
            self.reading.refuse(spot.fault("unknown_id", table.pointer, detail))
        return None

    def _read(
        self, table: Table, row: Row, position: int, field: Column, owner: int, period: int
    ) -> bool:
        """Note one value. False if the cell is empty."""
        at = row.number, position, f"{table.pointer}/{owner}/{field.name}/{period}"
        cell = row.at(position)
        value = self.reading.value(cell, field, table.grid, at)
        if value is None and field.name == "working_time" and DASH.fullmatch(str(cell)):
            self.reading.refuse(
                table.spot(position, row).fault("wrong_type", at[2], _DASH_FOR_TIME)
            )
        if value is None:
            return False
        self.series.give(_series_of(table, field), owner, period, value, table.spot(position, row))
        return True
