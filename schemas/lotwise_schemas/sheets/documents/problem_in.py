"""From a book's sheets to a problem's JSON data."""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import replace
from functools import partial
from pathlib import PurePath

from lotwise.checks.inputs.limits import MAX_ROUTING_PERIODS
from lotwise.checks.inputs.sizes import MAX_ROWS, oversized_tables
from lotwise.data.problem import NO_PM
from lotwise_schemas.sheets.cells.grid import Tab
from lotwise_schemas.sheets.cells.ids import Ids
from lotwise_schemas.sheets.cells.sheet import Column
from lotwise_schemas.sheets.cells.values import cell_text
from lotwise_schemas.sheets.documents import result_layout
from lotwise_schemas.sheets.documents.order_lines import OrderLines
from lotwise_schemas.sheets.documents.own_columns import take_own_columns
from lotwise_schemas.sheets.documents.per_period import PerPeriodReader
from lotwise_schemas.sheets.documents.periods import check_period_order, know_periods
from lotwise_schemas.sheets.documents.problem_layout import (
    COMMON_WORDS,
    IN_MACHINES,
    KEYS,
    OWNERS,
    PER_PERIOD,
    PREVIOUS,
    PROBLEM_SHEETS,
    REQUIRED,
    SETTINGS,
    TABLES,
    WINDOW,
    series_name,
)
from lotwise_schemas.sheets.documents.series import Series
from lotwise_schemas.sheets.documents.stock import read_opening_stock
from lotwise_schemas.sheets.formats.book import is_table_file
from lotwise_schemas.sheets.tables.contents import find_tabs, sheet_key
from lotwise_schemas.sheets.tables.field_list import read_fields
from lotwise_schemas.sheets.tables.matching import Ground
from lotwise_schemas.sheets.tables.reading import AT_FAULT, Reading
from lotwise_schemas.sheets.tables.table import Record, Table
from lotwise_schemas.sheets.words.names import name_key

_MAIN = ("products", "machines", "routings")
_NAMED_IN = {"levels": "pm_levels", "any_of": "pm_levels", "roster": "rosters"}
_SHEET_ALIASES = {
    **dict.fromkeys(("problem", "general", "parameters"), "settings"),
    **{f"{table} {column.name}": name for name, (table, column) in PER_PERIOD.items()},
    **{f"machines {name}": name for name in IN_MACHINES},
    **{name.replace("_", " plan "): name for name in PREVIOUS},
}
_UNUSED = {
    "products": {"bare cost": "What a unit costs to make is production_cost, in routings."},
}
_HOMES = {
    **{
        field.name: "settings"
        for field in SETTINGS
        if "_" in field.name and field.kind != "weekdays"
    },
    **{column.name: name for name in _MAIN for column in TABLES[name] if "_" in column.name},
}


def is_problem_file(name: str) -> bool:
    """Whether a file of this name in a folder would be read as one of a problem's sheets."""
    known = map(sheet_key, (*PROBLEM_SHEETS, *_SHEET_ALIASES))
    return is_table_file(name) and sheet_key(PurePath(name).stem) in known


def gather_problem(reading: Reading) -> Record:
    take_own_columns(reading)
    tabs = find_tabs(
        reading,
        PROBLEM_SHEETS,
        required=REQUIRED,
        aliases=_SHEET_ALIASES,
        unread=("guide",),
        common_words=COMMON_WORDS,
        is_wanted=partial(_is_wanted, reading),
    )
    return _Gathering(reading, tabs).problem()


def _is_wanted(reading: Reading, name: str, found: Mapping[str, Tab]) -> bool:
    """Not where the table has the field's values itself: the sheet is then somebody's workings."""
    if name not in PER_PERIOD and name != "stock":
        return True
    owner, field = PER_PERIOD.get(name) or ("products", Column("opening_stock"))
    if owner not in found:
        return False
    table = Table(reading, found[owner], TABLES[owner], pointer="", most_rows=MAX_ROWS[owner])
    own = [n for n, text in table.others.items() if name_key(text).startswith(name_key(field.name))]
    own += [table.at[field.name]] if field.name in table.at else []
    return name == "working_time" or not any(table.has_digits(n, "123456789") for n in own)


class _Gathering:
    def __init__(self, reading: Reading, tabs: dict[str, Tab]) -> None:
        self.reading, self.tabs = reading, tabs
        self.tables: dict[str, list[Record]] = {name: [] for name in TABLES}
        self.unreadable = {name for name in REQUIRED if name not in tabs}
        self.lines: list[Record] = []
        self.ids: dict[str, Ids] = {}
        self.ids_in: dict[str, dict[str, Ids]] = {name: {} for name in IN_MACHINES}

    def problem(self) -> Record:
        data: Record = {}
        for name in ("settings", "options"):
            if name in self.tabs:
                read_fields(self.reading, self.tabs[name], SETTINGS, data)
        self._read("periods", None)
        values = PerPeriodReader(Series(self.reading, self.tables), self.ids)
        for name in _MAIN:
            self._read(name, values)
        if any(oversized_tables(self.tables)):
            return data | {name: self.tables[name] for name in REQUIRED}
        if "stock" in self.tabs and "products" not in self.unreadable:
            products = self.tables["products"]
            read_opening_stock(self.reading, self.tabs["stock"], products, self.ids["product"])
        self._read("pm_levels", None)
        self._read("rosters", values)
        self.ids["roster"] = Ids(record["id"] for record in self.tables["rosters"])
        self._read_per_period(values)
        check_period_order(self.reading, self.tables["periods"], values.series.orders)
        for name in IN_MACHINES:
            self._move_into_machines(name)
        for name in ("required_pm", "pinned_pm", "pinned_lots", *PREVIOUS):
            self._read(name, None)
        previous = {name.removeprefix("previous_"): self.tables.pop(name) for name in PREVIOUS}
        for name in previous:
            self.reading.places.move(f"/previous_{name}", f"/previous_plan/{name}")
        data["previous_plan"] = previous
        if self.lines:
            data["demand"] = self.lines
        return data | self.tables | dict.fromkeys(self.unreadable, AT_FAULT)

    def _read(self, name: str, values: PerPeriodReader | None) -> None:
        table, other_names = self._open(name), []
        if table is not None:
            wide = values.take_columns(table, name) if values else []
            self._finish_header(table, name)
            namesakes = _namesakes(table) if name in _MAIN else []
            for position, (row, record) in enumerate(table.records(KEYS[name], self._ids_for)):
                self.tables[name].append(record)
                texts = (cell_text(row.at(each), table.grid) for each in namesakes)
                other_names += [(text, record["id"]) for text in texts if text]
                if values:
                    values.read_wide(table, row, wide, position)
            if name in REQUIRED and not set(KEYS[name]) <= table.at.keys():
                self.unreadable.add(name)
        if name == "periods":
            self.ids["period"] = know_periods(self.reading, self.tables[name])
        elif KEYS[name] == ("id",):
            sound = [each for each in other_names if each[1] is not AT_FAULT]
            self.ids[name.removesuffix("s")] = Ids((r["id"] for r in self.tables[name]), sound)

    def _finish_header(self, table: Table, name: str) -> None:
        _prefer_own_code(table)
        end = table.matches.get("end")
        if end and end.ground is Ground.SENSE and "start" not in table.at:
            table.release("end")
        for noun in KEYS[name] if KEYS[name][1:] else ():
            if noun in self.ids:
                table.take_by_cells(noun, self.ids[noun])
        unused = _UNUSED.get(name)
        table.finish_header(misplaced=_misplaced(name), unread=_figures(name), unused=unused)
        if name == "previous_maintenance":
            table.refuse_missing([each for each in TABLES[name] if each.name == "levels"])
        if name == "required_pm":
            table.drop_asides({"machine": self.ids["machine"]})

    def _open(self, name: str) -> Table | None:
        if name not in self.tabs:
            return None
        # Values for each period may stand on a sheet of their own.
        columns = [replace(c, required=False) if c.kind == "numbers" else c for c in TABLES[name]]
        # Beside such a sheet, a column that only sounds like its field is something else.
        given = {"opening_stock" if each == "stock" else each for each in self.tabs}
        columns = [
            replace(c, sense="") if series_name(name, c.name) in given else c for c in columns
        ]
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
        if table := _NAMED_IN.get(column):
            return self.ids_in[table].get(record.get("machine", ""))
        return self.ids.get("period" if column in WINDOW else column)

    def _move_into_machines(self, table: str) -> None:
        by_machine = defaultdict(list)
        for position, row in enumerate(self.tables.pop(table)):
            by_machine[row.pop("machine")].append((f"/{table}/{position}", row))
        places = self.reading.places
        for position, machine in enumerate(self.tables["machines"]):
            rows = by_machine.pop(machine["id"], [])
            if rows:
                machine[table] = [row for _, row in rows]
            elif AT_FAULT in by_machine:
                machine[table] = AT_FAULT
            implied = [NO_PM] if table == "pm_levels" and machine.get("wear") == "carried" else []
            self.ids_in[table][machine["id"]] = Ids([*(row["id"] for _, row in rows), *implied])
            for number, (pointer, _) in enumerate(rows):
                places.move(pointer, f"/machines/{position}/{table}/{number}")
        for name, rows in by_machine.items():
            spot = places.find(rows[0][0])
            if spot and name is not AT_FAULT and "machines" not in self.unreadable:
                detail = self.ids["machine"].no_such("machine", name)
                self.reading.refuse(spot.fault("unknown_id", "/machines", detail))

    def _read_per_period(self, values: PerPeriodReader) -> None:
        for name, (table, _) in PER_PERIOD.items():
            needed = {"periods", table, *(f"{noun}s" for noun in OWNERS[table])} & {*REQUIRED}
            if name not in self.tabs:
                continue
            if needed & self.unreadable or not all(self.tables[each] for each in needed):
                values.series.unreadable.add(name)
            elif name == "demand" and (lines := self._order_lines()).need_sorting:
                self.lines = lines.read()
            else:
                values.read_sheet(self.tabs[name], name)
        values.series.fill()

    def _order_lines(self) -> OrderLines:
        return OrderLines(self.reading, self.tabs["demand"], self.ids)


def _namesakes(table: Table) -> list[int]:
    """The columns that name the rows too, such as a product's name beside its code."""
    if "id" not in table.at:
        return []
    return [n for n, text in table.others.items() if "id" in table.matcher.matches(text)]


def _prefer_own_code(table: Table) -> None:
    """Under `id`, Odoo exports a key of its database, by which no planner knows the row."""
    if "id" in table.at and all(
        str(c).startswith("__export__.") for c in table.sample(table.at["id"])
    ):
        ranks = {n: table.matcher.matches(table.others[n])["id"] for n in _namesakes(table)}
        if ranks and table.rows:
            best = min(ranks, key=lambda position: ranks[position][:2])
            table.release("id")
            table.take("id", best, ranks[best])


def _misplaced(table: str) -> dict[str, str]:
    advice = {
        name: f"belongs on the sheet {home}, not here."
        for name, home in _HOMES.items()
        if home != table and table not in PREVIOUS
    }
    if table in OWNERS:
        advice["period"] = (
            "does not belong here. Give values for each period on a sheet named after their "
            "field, such as demand."
        )
    if table == "machines":
        advice["pm_levels"] = "is a sheet of its own, with a row for each machine and level."
    return advice


def _figures(table: str) -> list[str]:
    """A result's sheet may be pasted as the previous plan's, with all its other columns."""
    columns = result_layout.TABLES[table.removeprefix("previous_")] if table in PREVIOUS else []
    return [column.name for column in columns]
