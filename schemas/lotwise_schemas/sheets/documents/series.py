"""The values given for single periods, and what stands for the periods that are left out."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from typing import Any

from lotwise.checks.inputs.limits import MAX_NUMBER
from lotwise.checks.inputs.wording import counted, quote
from lotwise_schemas.sheets.cells.grid import Spot
from lotwise_schemas.sheets.documents.problem_layout import KEYS, PER_PERIOD
from lotwise_schemas.sheets.tables.reading import AT_FAULT, Reading
from lotwise_schemas.sheets.tables.table import Record


class Series:
    """A `name` is a key of `PER_PERIOD`, and an `owner` the position of a row in its table."""

    def __init__(self, reading: Reading, tables: Mapping[str, list[Record]]) -> None:
        self.reading, self.tables = reading, tables
        self.given: dict[tuple[str, int], dict[int, Any]] = defaultdict(dict)
        # The empty cells where a value could have stood, by field, owner and period.
        self.blanks: dict[tuple[str, int, int], Spot] = {}
        # Of the fields: where each one's header is, which are in long form, and which are at fault.
        self.sheets: dict[str, Spot] = {}
        self.long: set[str] = set()
        self.unreadable: set[str] = set()
        # The periods' positions, in the order in which each wide sheet has them.
        self.orders: list[list[int]] = []

    def give(self, name: str, owner: int, period: int, value: object, spot: Spot) -> None:
        values, pointer = self.given[name, owner], f"{_pointer(name, owner)}/{period}"
        if period in values:
            detail = (
                f"{name} is given twice for the period {self._period(period)}: here and at "
                f"{self.reading.places.find(pointer)}. Keep one, or add them up."
            )
            self.reading.refuse(spot.fault("repeated_period", pointer, detail))
        else:
            values[period] = value
            self.reading.places.mark(pointer, spot)

    def _period(self, position: int) -> str:
        return quote(str(self.tables["periods"][position]["id"]))

    def fill(self) -> None:
        """Put the lists into the tables' rows."""
        for name, (table, column) in PER_PERIOD.items():
            defaulted = []
            for owner, record in enumerate(self.tables[table]):
                if name in self.unreadable:
                    record[column.name] = AT_FAULT
                elif (name, owner) in self.given or self._is_left_out(name, record):
                    gaps = self._fill(name, record, owner)
                    defaulted += [(record, period) for period in gaps]
            if defaulted:
                self._warn_of_gaps(name, defaulted)

    def _is_left_out(self, name: str, record: Record) -> bool:
        column = PER_PERIOD[name][1]
        return column.required and name in self.sheets and column.name not in record

    def _fill(self, name: str, record: Record, owner: int) -> list[int]:
        """Give the record its list. Returns the periods that took the field's default."""
        column, periods = PER_PERIOD[name][1], self.tables["periods"]
        values, usual = self.given[name, owner], record.get(column.name)
        gaps = [period for period in range(len(periods)) if period not in values]
        if isinstance(usual, list) or (usual and not gaps and set(values.values()) != {usual}):
            self._refuse_both(name, _pointer(name, owner), min(values), usual)
            record[column.name] = AT_FAULT
            return []
        if usual is None and column.required:
            # An export leaves out the rows without demand. It has no reason to leave a cell empty.
            exported = name == "demand" and name in self.long
            missing = [t for t in gaps if not exported or (name, owner, t) in self.blanks]
            if missing:
                self._refuse_gaps(name, owner, missing)
                values |= dict.fromkeys(missing, AT_FAULT)
        if usual is None and name == "working_time":
            values |= {t: periods[t].get("length", 1) for t in gaps}
        if usual is None and name == "max_age":
            values |= dict.fromkeys(gaps, MAX_NUMBER)
        record[column.name] = [values.get(period, usual or 0) for period in range(len(periods))]
        return [period for period in gaps if period not in values and usual is None]

    def _refuse_both(self, name: str, pointer: str, period: int, usual: object) -> None:
        here, there = (self.reading.places.find(p) for p in (pointer, f"{pointer}/{period}"))
        if here and usual is not AT_FAULT:
            detail = f"{name} is given both here and period by period, at {there}. Empty this cell."
            self.reading.refuse(here.fault("conflicting_fields", pointer, detail))

    def _refuse_gaps(self, name: str, owner: int, periods: Sequence[int]) -> None:
        table, column = PER_PERIOD[name]
        who = f"{table.removesuffix('s').capitalize()} {_label(table, self.tables[table][owner])}"
        more = f", or {counted(len(periods) - 1, 'later period')}" if periods[1:] else ""
        detail = (
            f"{who} has no {column.name} for the period {self._period(periods[0])}{more}. "
            f"Give a number for each, or give one in {table} for all the periods left out."
        )
        spot = self.blanks.get((name, owner, periods[0]), self.sheets[name])
        self.reading.refuse(spot.fault("missing_field", _pointer(name, owner), detail))

    def _warn_of_gaps(self, name: str, gaps: Sequence[tuple[Record, int]]) -> None:
        (table, column), (record, period) = PER_PERIOD[name], gaps[0]
        more = f", and {len(gaps) - 1:,} more are left out" if gaps[1:] else ""
        message = (
            f"{self.sheets[name].sheet}: {_label(table, record)} has no {column.name} for the "
            f"period {self._period(period)}{more}. Each is read as 0. To say so, put 0 in the "
            f"column {column.name} of {table}."
        )
        self.reading.warn("missing_periods", message)


def _pointer(name: str, owner: int) -> str:
    table, column = PER_PERIOD[name]
    return f"/{table}/{owner}/{column.name}"


def _label(table: str, record: Record) -> str:
    keys = sorted(KEYS[table], key=lambda key: key == "machine")
    return " on ".join(quote(str(record[key])) for key in keys)
