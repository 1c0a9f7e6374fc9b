"""One reading of a book: its cells become JSON data, which the same schemas check as any JSON."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from string import ascii_uppercase
from typing import Any, TypeVar

from lotwise import Notice
from lotwise.checks.inputs.limits import MAX_FAULTS
from lotwise.checks.inputs.wording import quote
from lotwise_schemas.faults import Fault, InvalidInput, SheetFault
from lotwise_schemas.limits import MAX_CELLS
from lotwise_schemas.moments import Moments
from lotwise_schemas.notices import Loaded, noted
from lotwise_schemas.sheets.cells.days import read_date
from lotwise_schemas.sheets.cells.grid import Cell, Grid, IsHeader, Row, Spot, Tab
from lotwise_schemas.sheets.cells.ids import Ids
from lotwise_schemas.sheets.cells.names import is_note
from lotwise_schemas.sheets.cells.numbers import Numbers
from lotwise_schemas.sheets.cells.sheet import Column
from lotwise_schemas.sheets.cells.values import read_value
from lotwise_schemas.sheets.tables.places import Places

_Value = TypeVar("_Value")

TITLE_ROWS = 50
"""How many rows with something in them may stand above a header."""
_MAX_WARNINGS = 100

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
        self._start()

    def _start(self) -> None:
        self.places = Places()
        self._faults: list[Fault] = []
        self._warnings: list[Notice] = []

    def run(
        self, gather: Callable[["Reading"], Any], load: Callable[[Any], _Value]
    ) -> Loaded[_Value]:
        """`load(gather(self))`, with the faults of both raised together, each with its cell."""
        data = gather(self)
        if self._numbers.settle():
            self._start()
            data = gather(self)
        self._warn_of_hidden()
        try:
            loaded = noted(load, data)
        except InvalidInput as error:
            news = (fault for fault in error.faults if not _is_at_fault(data, fault.pointer))
            raise InvalidInput(_in_order([*self._faults, *map(self.places.locate, news)])) from None
        if self._faults:
            raise InvalidInput(_in_order(self._faults))
        return Loaded(loaded.value, tuple(dict.fromkeys([*self._warnings, *loaded.warnings])))

    def _warn_of_hidden(self) -> None:
        for tab in self.hidden:
            fate = (
                "is read all the same, since its table is needed and no other sheet has it"
                if tab in self._grids
                else "is skipped. Unhide it if it is to be read"
            )
            self.warn("hidden_sheet", f"The sheet {quote(tab.name)} is hidden, and {fate}.")

    def refuse(self, fault: Fault) -> None:
        self._faults.append(fault)
        if len(self._faults) > MAX_FAULTS:
            raise InvalidInput(self._faults)

    def warn(self, code: str, message: str) -> None:
        if len(self._warnings) < _MAX_WARNINGS:
            self._warnings.append(Notice(code=code, message=message))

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
            value = read_value(cell, column, grid, self._numbers)
            if column.kind == "date" and value is not None:
                return read_date(value, self.moments(grid))
            if ids is None:
                return value
            if isinstance(value, list):
                return [ids.match(each) if isinstance(each, str) else each for each in value]
            return ids.match(value)
        except InvalidInput as error:
            code, detail = error.faults[0].code, f"{column.name} {error.faults[0].detail}"
            self.refuse(Spot(grid.name, at[0], at[1]).fault(code, at[2], detail))
            return AT_FAULT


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
