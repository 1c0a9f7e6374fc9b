"""One reading of a book: its cells become JSON data, which the same schemas check as any JSON."""

from collections import Counter
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import replace
from decimal import Decimal
from string import ascii_uppercase
from typing import Any, TypeVar

from lotwise import Notice
from lotwise.checks.inputs.limits import MAX_FAULTS
from lotwise.checks.inputs.wording import counted, quote
from lotwise_schemas.faults import Fault, InvalidInput, SheetFault
from lotwise_schemas.limits import MAX_CELLS
from lotwise_schemas.moments import Moments
from lotwise_schemas.notices import Loaded, noted
from lotwise_schemas.sheets.cells.days import read_date
from lotwise_schemas.sheets.cells.grid import Cell, Grid, IsHeader, Percent, Row, Spot, Tab
from lotwise_schemas.sheets.cells.ids import Ids
from lotwise_schemas.sheets.cells.numbers import Numbers
from lotwise_schemas.sheets.cells.sheet import Column
from lotwise_schemas.sheets.cells.stated_units import StatedUnits
from lotwise_schemas.sheets.cells.thousands import Thousands
from lotwise_schemas.sheets.cells.values import read_value
from lotwise_schemas.sheets.tables.own_names import OwnNames
from lotwise_schemas.sheets.tables.places import Places
from lotwise_schemas.sheets.tables.set_aside import SetAside
from lotwise_schemas.sheets.words.asides import is_nothing
from lotwise_schemas.sheets.words.names import is_note
from lotwise_schemas.sheets.words.units import Unit

_Value = TypeVar("_Value")

TITLE_ROWS = 50
"""How many rows with something in them may stand above a header."""
_MOST_OF_A_KIND = 50

AT_FAULT: Any = object()
"""Stands in the data for what could not be read, so that no schema calls it missing."""


class Reading:
    def __init__(self, tabs: Sequence[Tab]) -> None:
        self.hidden = [tab for tab in tabs if tab.hidden and not is_note(tab.name)]
        self.tabs = [tab for tab in tabs if not tab.hidden]
        self._numbers = Numbers()
        self._grids: dict[Tab, Grid] = {}
        self._moments: dict[str, Moments] = {}
        self._cells_left = MAX_CELLS
        self.own_names = OwnNames()
        self.set_aside = SetAside()
        self.used: set[Tab] = set()
        """The sheets that hold no table of the document, and were read all the same."""
        self.taken_for: dict[str, str] = {}
        """The sheets whose names only suggest a table, each with that table."""
        self._start()

    def _start(self) -> None:
        self.places = Places()
        self.units = StatedUnits()
        self._thousands = Thousands()
        self._faults: list[Fault] = []
        self._told: dict[tuple[str, str], None] = {}
        self._counts: Counter[str] = Counter()

    def run(
        self, gather: Callable[["Reading"], Any], load: Callable[[Any], _Value]
    ) -> Loaded[_Value]:
        """`load(gather(self))`, with the faults of both raised together, each with its cell."""
        data = gather(self)
        if self._numbers.settle() | self.set_aside.reconsider(self._grids.values()):
            self._start()
            data = gather(self)
        self._warn_of_hidden()
        self._doubt_thousands()
        try:
            loaded = noted(load, data)
        except InvalidInput as error:
            news = (fault for fault in error.faults if not _is_at_fault(data, fault.pointer))
            raise InvalidInput(_in_order([*self._faults, *map(self.places.locate, news)])) from None
        if self._faults:
            raise InvalidInput(_in_order(self._faults))
        return Loaded(loaded.value, (*self._warnings(), *loaded.warnings))

    def _warn_of_hidden(self) -> None:
        for tab in (tab for tab in self.hidden if tab not in self.used):
            fate = (
                "is read all the same, since its table is needed and no other sheet has it"
                if tab in self._grids
                else "is skipped. Unhide it if it is to be read"
            )
            self.warn("hidden_sheet", f"The sheet {quote(tab.name)} is hidden, and {fate}.")

    def _doubt_thousands(self) -> None:
        for spot, pointer, detail, is_fault in self._thousands.doubts():
            if is_fault:
                self.refuse(spot.fault("ambiguous_number", pointer, detail))
            else:
                self.warn("assumed_decimal", f"{spot}: {detail}")

    def check_unit(self, unit: Unit, column: Column, spot: Spot, pointer: str) -> None:
        """Of a header."""
        try:
            self._warn_of_units(self.units.check(unit, column), column, spot.sheet)
        except InvalidInput as error:
            self._refuse_as(error, column, spot, pointer)

    def _warn_of_units(self, assumed: list[str], column: Column, sheet: str) -> None:
        for each in assumed:
            self.warn("assumed_unit", f"{sheet}: {column.name} {each}")

    def _refuse_as(self, error: InvalidInput, column: Column, spot: Spot, pointer: str) -> None:
        fault = error.faults[0]
        self.refuse(spot.fault(fault.code, pointer, f"{column.name} {fault.detail}"))

    def refuse(self, fault: Fault) -> None:
        self._faults.append(fault)
        if len(self._faults) > MAX_FAULTS:
            raise InvalidInput(self._faults)

    def warn(self, code: str, message: str) -> None:
        """A hundred totals must not crowd out the one warning of another kind."""
        self._counts[code] += (code, message) not in self._told
        if self._counts[code] <= _MOST_OF_A_KIND:
            self._told[code, message] = None

    def _warnings(self) -> Iterator[Notice]:
        yield from (Notice(code=code, message=message) for code, message in self._told)
        for code, count in self._counts.items():
            if count > _MOST_OF_A_KIND:
                more = counted(count - _MOST_OF_A_KIND, "more warning")
                yield Notice(code=code, message=f"Not shown: {more} of this kind.")

    def grid(self, tab: Tab, is_header: IsHeader, most_rows: int, why: str = "") -> Grid:
        """The rows that are not empty. Reading stops as soon as there are too many, for `why`."""
        if tab not in self._grids:
            grid = tab.open(is_header)
            rows: list[Row] = []
            for row in grid.rows:
                self._cells_left -= len(row.cells) + 1
                if self._cells_left < 0:
                    raise _past_limit(tab, f"The sheets have more than {MAX_CELLS:,} cells")
                if row.cells.count(None) < len(row.cells):
                    rows.append(row)
                if len(rows) > most_rows + TITLE_ROWS:
                    raise _past_limit(tab, f"{tab.name} has more than {most_rows:,} rows", why)
            self._grids[tab] = replace(grid, rows=rows)
        for notice in self._grids[tab].notices:
            self.warn(notice.code, notice.message)
        return self._grids[tab]

    def moments(self, grid: Grid) -> Moments:
        """Whether the day or the month comes first is settled by all the dates of a sheet."""
        if grid.name not in self._moments:
            texts = (cell for row in grid.rows for cell in row.cells if isinstance(cell, str))
            self._moments[grid.name] = Moments(texts)
        return self._moments[grid.name]

    def value(
        self,
        cell: Cell,
        column: Column,
        grid: Grid,
        at: tuple[int, int, str],
        ids: Ids | None = None,
    ) -> Any:
        """The value of the cell `at` a row, a column and a pointer: `AT_FAULT` if it is refused."""
        if cell is None:
            return None
        try:
            value = self._read(cell, column, grid, at)
            if column.kind == "date" and value is not None:
                return read_date(value, self.moments(grid))
            if ids is None or value is None:
                return value
            if not column.required and _is_none_of(ids, value):
                return None
            if isinstance(value, list):
                return [ids.match(each) if isinstance(each, str) else each for each in value]
            return ids.match(value)
        except InvalidInput as error:
            self._refuse_as(error, column, Spot(grid.name, at[0], at[1]), at[2])
            return AT_FAULT

    def _read(self, cell: Cell, column: Column, grid: Grid, at: tuple[int, int, str]) -> Any:
        if column.measure is None:
            return read_value(cell, column, grid, self._numbers)
        is_plain = type(cell) in (int, float) or (isinstance(cell, str) and cell.isdecimal())
        if not is_plain:
            cell, assumed = self.units.bare(cell, column)
            self._warn_of_units(assumed, column, grid.name)
        value = read_value(cell, column, grid, self._numbers)
        if isinstance(cell, str):
            self._thousands.see(cell, value, column, Spot(grid.name, at[0], at[1]), at[2])
        if column.in_percent and isinstance(value, int | float):
            has_sign = isinstance(cell, Percent) or "%" in str(cell)
            return value if has_sign else float(Decimal(repr(value)) / 100)
        return value


def _is_none_of(ids: Ids, value: object) -> bool:
    """Whether it is a dash or the like, and no id. `none` is the usual name of a PM level."""
    text = value[0] if isinstance(value, list) and len(value) == 1 else value
    return isinstance(text, str) and not ids.fits(text) and text != "none" and is_nothing(text)


def _past_limit(tab: Tab, what: str, why: str = "") -> InvalidInput:
    detail = f"{what}, which is the limit" + (f": {why}." if why else ".")
    return InvalidInput([SheetFault("limit_exceeded", "", detail, tab.name, None)])


def _in_order(faults: list[Fault]) -> list[Fault]:
    """Sheet by sheet and from the top down, as one would mend them."""
    sheets: dict[str | None, int] = {}

    def position(fault: Fault) -> tuple[int, int]:
        sheet, cell = (fault.sheet, fault.cell) if isinstance(fault, SheetFault) else (None, None)
        return sheets.setdefault(sheet, len(sheets)), int((cell or "0").lstrip(ascii_uppercase))

    return sorted(faults, key=position)


def _is_at_fault(data: Any, pointer: str) -> bool:
    for step in pointer.split("/")[1:]:
        if isinstance(data, Mapping):
            data = data.get(step)
        elif isinstance(data, list) and step.isdecimal() and int(step) < len(data):
            data = data[int(step)]
        else:
            break
    return data is AT_FAULT
