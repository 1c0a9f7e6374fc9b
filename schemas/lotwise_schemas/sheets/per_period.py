"""Values for each period, gathered from wide and long sheets into their tables' rows."""

import re
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from typing import Any

from lotwise_schemas.limits import MAX_PRODUCT_PERIODS
from lotwise_schemas.sheets.grid import Row, Spot, Tab
from lotwise_schemas.sheets.ids import Ids
from lotwise_schemas.sheets.names import is_note
from lotwise_schemas.sheets.problem_layout import KEYS, OWNERS, PER_PERIOD, reference
from lotwise_schemas.sheets.reading import AT_FAULT, Reading
from lotwise_schemas.sheets.sheet import Column
from lotwise_schemas.sheets.table import Record, Table
from lotwise_schemas.wording import counted, did_you_mean, listed, quote

_VALUE_HEADERS = ("value", "quantity", "qty", "amount")

Wide = list[tuple[int, Column, int]]
"""For each column of one period: its position, its field, and the period's position."""


def sheet_columns(name: str) -> list[Column]:
    """The named columns that the sheet of one field may have."""
    owner = PER_PERIOD[name][0]
    keys = [reference(noun) for noun in OWNERS[owner]]
    if len(keys) == 1:
        keys = [replace(keys[0], aliases=("id", *keys[0].aliases))]
    fields = [
        replace(column, kind="number", required=False, aliases=_VALUE_HEADERS * (each == name))
        for each, (table, column) in PER_PERIOD.items()
        if table == owner
    ]
    return [*keys, replace(reference("period"), required=False), *fields]


class PerPeriodValues:
    """Collects the values that the sheets give, and then `fill`s them into `tables`."""

    def __init__(
        self, reading: Reading, tables: Mapping[str, list[Record]], ids: Mapping[str, Ids]
    ) -> None:
        self.reading, self.tables, self.ids = reading, tables, ids
        self.periods = ids["period"]
        self.given: dict[tuple[str, int], dict[int, Any]] = defaultdict(dict)
        # Where a missing value would have stood, in a wide sheet.
        self.blanks: dict[tuple[str, int, int], Spot] = {}
        self.sheets: dict[str, Spot] = {}
        self.long: set[str] = set()
        self.unreadable: set[str] = set()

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
            if not (fits := self.periods.fits(text)):
                continue
            del table.others[position]
            if len(fits) > 1:
                detail = f"{quote(text)} could be the period {listed(map(quote, fits), 'or')}."
                table.refuse_header(position, "ambiguous_id", detail)
                self.unreadable.add(field.name)
            elif (first := first_at.setdefault((field.name, fits[0]), position)) != position:
                detail = f"The period {quote(fits[0])} is given twice: here and at "
                table.refuse_header(
                    position, "repeated_period", f"{detail}{table.spot(first).cell}."
                )
            else:
                wide.append(
                    (position, replace(field, kind="number"), self.periods.positions[fits[0]])
                )
                self.sheets.setdefault(field.name, table.spot(position))
        return wide

    def read_wide(self, table: Table, row: Row, wide: Wide, owner: int) -> None:
        for position, field, period in wide:
            if not self._read(table, row, position, field, owner, period):
                self.blanks[field.name, owner, period] = table.spot(position, row)

    def read_sheet(self, tab: Tab, name: str) -> None:
        """Read the sheet of one field. A long one may hold other fields of the same table too."""
        owner, columns = PER_PERIOD[name][0], sheet_columns(name)
        keys = [column for column in columns if column.required]
        fields = [column for column in columns if column.kind == "number"]
        table = Table(
            self.reading,
            tab,
            columns,
            pointer=f"/{owner}",
            most_rows=MAX_PRODUCT_PERIODS,
            periods=self.periods,
        )
        if table.is_blank:
            return
        self.sheets[name] = table.spot()
        if not all(key.name in table.at for key in keys):
            table.refuse_missing(keys)
            self.unreadable.add(name)
        elif "period" in table.at:
            self._read_long(table, name, keys, fields)
        else:
            self._read_wide_sheet(table, next(f for f in fields if f.name == name), keys)

    def _read_wide_sheet(self, table: Table, field: Column, keys: Sequence[Column]) -> None:
        wide = self._claim(table, {n: (field, text) for n, text in table.others.items()})
        strangers = {n: text for n, text in table.others.items() if not is_note(text)}
        if not wide:
            detail = "It needs a column for each period, headed by its id, or a column period."
            table.refuse_header(max(table.at.values()), "missing_column", detail)
            self.unreadable.add(field.name)
            return
        if len(wide) < len(self.periods.positions):
            for position, text in strangers.items():
                if did_you_mean(text, self.periods.positions) or any(map(str.isdecimal, text)):
                    del table.others[position]
                    table.refuse_header(
                        position, "unknown_id", self.periods.no_such("period", text)
                    )
                    self.unreadable.add(field.name)
        table.keep_only(keys)
        table.finish_header()
        for row, owner in self._owners(table, keys):
            self.read_wide(table, row, wide, owner)

    def _read_long(
        self, table: Table, name: str, keys: Sequence[Column], fields: Sequence[Column]
    ) -> None:
        table.finish_header()
        present = [field for field in fields if field.name in table.at]
        if name not in table.at:
            table.refuse_missing([field for field in fields if field.name == name])
            self.unreadable.add(name)
        for field in present if table.rows else ():
            self.long.add(field.name)
            self.sheets.setdefault(field.name, table.spot())
        period_column = reference("period")
        for row, owner in self._owners(table, keys):
            if (period := self._id(table, row, period_column)) is None:
                continue
            for field in present:
                at, position = table.at[field.name], self.periods.positions[period]
                if not self._read(table, row, at, field, owner, position):
                    self.blanks[field.name, owner, position] = table.spot(at, row)

    def _owners(self, table: Table, keys: Sequence[Column]) -> Iterator[tuple[Row, int]]:
        """Each row, with the position of the product, machine or routing that it is about."""
        name = table.pointer[1:]
        positions = {
            tuple(map(each.get, KEYS[name])): n for n, each in enumerate(self.tables[name])
        }
        for row in table.filled_rows():
            names = tuple(self._id(table, row, key) for key in keys)
            if names in positions:
                yield row, positions[names]
            elif None not in names:
                spot = table.spot(table.at[keys[0].name], row)
                detail = "No routing makes this product on this machine."
                self.reading.refuse(spot.fault("no_routing", table.pointer, detail))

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
        pointer = f"{table.pointer}/{owner}/{field.name}/{period}"
        at = row.number, position, pointer
        value = self.reading.value(row.at(position), field, table.grid, at)
        if value is None:
            return False
        spot, values = table.spot(position, row), self.given[field.name, owner]
        if period in values:
            detail = (
                f"{field.name} is given twice for the period {self._period(period)}: here and at "
                f"{self.reading.places.find(pointer)}. Keep one, or add them up."
            )
            self.reading.refuse(spot.fault("repeated_period", pointer, detail))
        else:
            values[period] = value
            self.reading.places.mark(pointer, spot)
        return True

    def _period(self, position: int) -> str:
        return quote(str(self.tables["periods"][position]["id"]))

    def fill(self) -> None:
        for name, (table, column) in PER_PERIOD.items():
            defaulted = []
            for owner, record in enumerate(self.tables[table]):
                pointer = f"/{table}/{owner}/{name}"
                if name in self.unreadable:
                    record[name] = AT_FAULT
                elif (name, owner) in self.given or self._is_left_out(column, record):
                    gaps = self._fill(column, record, owner, pointer)
                    defaulted += [(record, period) for period in gaps]
            if defaulted:
                self._warn_of_gaps(name, table, defaulted)

    def _is_left_out(self, column: Column, record: Record) -> bool:
        return column.required and column.name in self.sheets and column.name not in record

    def _fill(self, column: Column, record: Record, owner: int, pointer: str) -> list[int]:
        """Give the record its list. Returns the periods that took the field's default."""
        name, periods = column.name, self.tables["periods"]
        values, usual = self.given[name, owner], record.get(name)
        gaps = [period for period in range(len(periods)) if period not in values]
        if isinstance(usual, list) or (usual and not gaps and set(values.values()) != {usual}):
            self._refuse_both(name, pointer, min(values), usual)
        elif usual is None and column.required:
            # An export leaves out the rows without demand. It has no reason to leave a cell empty.
            exported = name == "demand" and name in self.long
            missing = [t for t in gaps if not exported or (name, owner, t) in self.blanks]
            if missing:
                self._refuse_gaps(name, owner, pointer, missing)
                values |= dict.fromkeys(missing, AT_FAULT)
        if usual is None and name == "working_time":
            values |= {t: periods[t].get("length", 1) for t in gaps}
        record[name] = [values.get(period, usual or 0) for period in range(len(periods))]
        return [period for period in gaps if period not in values and usual is None]

    def _refuse_both(self, name: str, pointer: str, period: int, usual: object) -> None:
        here, there = (self.reading.places.find(p) for p in (pointer, f"{pointer}/{period}"))
        if here and usual is not AT_FAULT:
            detail = f"{name} is given both here and period by period, at {there}. Empty this cell."
            self.reading.refuse(here.fault("conflicting_fields", pointer, detail))

    def _refuse_gaps(self, name: str, owner: int, pointer: str, periods: Sequence[int]) -> None:
        product = quote(str(self.tables["products"][owner]["id"]))
        more = f", or {counted(len(periods) - 1, 'later period')}" if periods[1:] else ""
        detail = (
            f"Product {product} has no {name} for the period {self._period(periods[0])}{more}. "
            "Give a number for each, or give one in products for all the periods left out."
        )
        spot = self.blanks.get((name, owner, periods[0]), self.sheets[name])
        self.reading.refuse(spot.fault("missing_field", pointer, detail))

    def _warn_of_gaps(self, name: str, table: str, gaps: Sequence[tuple[Record, int]]) -> None:
        record, period = gaps[0]
        owner = " on ".join(quote(str(record[key])) for key in KEYS[table])
        more = f", and {len(gaps) - 1:,} more are left out" if gaps[1:] else ""
        message = (
            f"{self.sheets[name].sheet}: {owner} has no {name} for the period "
            f"{self._period(period)}{more}. Each is read as 0. To say so, put 0 in the column "
            f"{name} of {table}."
        )
        self.reading.warn("missing_periods", message)
