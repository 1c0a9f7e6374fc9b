"""From a book's sheets to a problem's JSON data."""

from collections import defaultdict
from dataclasses import replace
from pathlib import PurePath

from lotwise_schemas.limits import MAX_ROUTING_PERIODS
from lotwise_schemas.sheets.cells.grid import Tab
from lotwise_schemas.sheets.cells.ids import Ids
from lotwise_schemas.sheets.cells.sheet import Column
from lotwise_schemas.sheets.documents.per_period import PerPeriodReader
from lotwise_schemas.sheets.documents.problem_layout import (
    KEYS,
    OWNERS,
    PER_PERIOD,
    PROBLEM_SHEETS,
    REQUIRED,
    SETTINGS,
    TABLES,
)
from lotwise_schemas.sheets.documents.series import Series
from lotwise_schemas.sheets.formats.book import is_table_file
from lotwise_schemas.sheets.tables.contents import find_tabs, sheet_key
from lotwise_schemas.sheets.tables.field_list import read_fields
from lotwise_schemas.sheets.tables.reading import AT_FAULT, Reading
from lotwise_schemas.sheets.tables.table import Record, Table
from lotwise_schemas.sizes import MAX_ROWS, oversized_tables

_SHEET_ALIASES = {
    **dict.fromkeys(("problem", "general", "parameters"), "settings"),
    **{f"{table} {name}": name for name, (table, _) in PER_PERIOD.items()},
    "machines pm_levels": "pm_levels",
}
_HOMES = {
    **{field.name: "settings" for field in SETTINGS if "_" in field.name},
    **{column.name: name for name in OWNERS for column in TABLES[name] if "_" in column.name},
}


def is_problem_file(name: str) -> bool:
    """Whether a file of this name in a folder would be read as one of a problem's sheets."""
    known = map(sheet_key, (*PROBLEM_SHEETS, *_SHEET_ALIASES))
    return is_table_file(name) and sheet_key(PurePath(name).stem) in known


def gather_problem(reading: Reading) -> Record:
    tabs = find_tabs(
        reading, PROBLEM_SHEETS, required=REQUIRED, aliases=_SHEET_ALIASES, unread=("guide",)
    )
    return _Gathering(reading, tabs).problem()


class _Gathering:
    def __init__(self, reading: Reading, tabs: dict[str, Tab]) -> None:
        self.reading, self.tabs = reading, tabs
        self.tables: dict[str, list[Record]] = {name: [] for name in TABLES}
        self.unreadable = {name for name in REQUIRED if name not in tabs}
        self.ids: dict[str, Ids] = {}
        self.levels: dict[str, Ids] = {}

    def problem(self) -> Record:
        data: Record = {}
        for name in ("settings", "options"):
            if name in self.tabs:
                read_fields(self.reading, self.tabs[name], SETTINGS, data)
        self._read("periods", None)
        values = PerPeriodReader(Series(self.reading, self.tables), self.ids)
        for name in ("products", "machines", "routings"):
            self._read(name, values)
        if any(oversized_tables(self.tables)):
            return data | {name: self.tables[name] for name in REQUIRED}
        self._read_levels()
        self._read("pinned_pm", None)
        self._read("pinned_lots", None)
        self._read_per_period(values)
        del self.tables["pm_levels"]
        return data | self.tables | dict.fromkeys(self.unreadable, AT_FAULT)

    def _read(self, name: str, values: PerPeriodReader | None) -> None:
        table = self._open(name)
        if table is not None:
            wide = values.take_columns(table, name) if values else []
            table.finish_header(misplaced=_misplaced(name))
            for position, (row, record) in enumerate(table.records(KEYS[name], self._ids_for)):
                self.tables[name].append(record)
                if values:
                    values.read_wide(table, row, wide, position)
            if name in REQUIRED and not set(KEYS[name]) <= table.at.keys():
                self.unreadable.add(name)
        if KEYS[name] == ("id",):
            self.ids[name.removesuffix("s")] = Ids(record["id"] for record in self.tables[name])

    def _open(self, name: str) -> Table | None:
        if name not in self.tabs:
            return None
        # Values for each period may stand on a sheet of their own.
        columns = [replace(c, required=False) if c.name in PER_PERIOD else c for c in TABLES[name]]
        if name == "machines":
            # Read only for the schema to say which of the other parameters to give.
            columns += [Column(f"{each}_rate", within=each) for each in ("shift", "failure")]
        most = MAX_ROWS.get(name, MAX_ROUTING_PERIODS)
        if name == "routings" and (periods := len(self.tables["periods"])):
            most //= periods
            why = f"routings × periods may be at most {MAX_ROUTING_PERIODS:,}"
        else:
            why = ""
        table = Table(
            self.reading, self.tabs[name], columns, pointer=f"/{name}", most_rows=most, why=why
        )
        return None if table.is_blank and name not in REQUIRED else table

    def _ids_for(self, column: str, record: Record) -> Ids | None:
        if column == "levels":
            return self.levels.get(record.get("machine", ""))
        return self.ids.get(column)

    def _read_levels(self) -> None:
        """Move each row of `pm_levels` into its machine."""
        self._read("pm_levels", None)
        by_machine = defaultdict(list)
        for position, level in enumerate(self.tables["pm_levels"]):
            by_machine[level.pop("machine")].append((f"/pm_levels/{position}", level))
        places = self.reading.places
        for position, machine in enumerate(self.tables["machines"]):
            levels = by_machine.pop(machine["id"], [])
            if levels:
                machine["pm_levels"] = [level for _, level in levels]
                self.levels[machine["id"]] = Ids(level["id"] for _, level in levels)
            elif AT_FAULT in by_machine:
                machine["pm_levels"] = AT_FAULT
            for number, (pointer, _) in enumerate(levels):
                places.move(pointer, f"/machines/{position}/pm_levels/{number}")
        for name, levels in by_machine.items():
            spot = places.find(levels[0][0])
            if spot and name is not AT_FAULT and "machines" not in self.unreadable:
                detail = self.ids["machine"].no_such("machine", name)
                self.reading.refuse(spot.fault("unknown_id", "/machines", detail))

    def _read_per_period(self, values: PerPeriodReader) -> None:
        for name, (table, _) in PER_PERIOD.items():
            needed = {"periods", table, *(f"{noun}s" for noun in OWNERS[table])}
            if name not in self.tabs:
                continue
            if needed & self.unreadable or not all(self.tables[each] for each in needed):
                values.series.unreadable.add(name)
            else:
                values.read_sheet(self.tabs[name], name)
        values.series.fill()


def _misplaced(table: str) -> dict[str, str]:
    advice = {
        name: f"belongs on the sheet {home}, not here."
        for name, home in _HOMES.items()
        if home != table
    }
    if table in OWNERS:
        advice["period"] = (
            "does not belong here. Give values for each period on a sheet named after their "
            "field, such as demand."
        )
    if table == "machines":
        advice["pm_levels"] = "is a sheet of its own, with a row for each machine and level."
    return advice
