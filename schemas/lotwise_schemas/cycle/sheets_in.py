"""Actuals, an appendix and a plan on its own, from JSON or from sheets."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from typing import Any, TypeVar

from lotwise import Problem
from lotwise.checks.inputs.limits import MAX_ROUTING_PERIODS
from lotwise.data.offers import levels_of
from lotwise_schemas.cycle.demand_sheet import gather_demand
from lotwise_schemas.cycle.inputs import ActualsSchema, AppendixSchema
from lotwise_schemas.cycle.requests import ComparedPlanSchema, PricedPlan
from lotwise_schemas.faults import InvalidInput
from lotwise_schemas.json_text import read_json
from lotwise_schemas.sheets import Column, Loaded, Source, is_json
from lotwise_schemas.sheets.cells.grid import Tab
from lotwise_schemas.sheets.cells.ids import Ids
from lotwise_schemas.sheets.documents import result_layout
from lotwise_schemas.sheets.documents.order_lines import OrderLines
from lotwise_schemas.sheets.documents.own_columns import take_own_columns
from lotwise_schemas.sheets.documents.per_period import PerPeriodReader
from lotwise_schemas.sheets.documents.periods import check_period_order, know_periods
from lotwise_schemas.sheets.documents.problem_layout import KEYS, PER_PERIOD, reference
from lotwise_schemas.sheets.documents.series import Series
from lotwise_schemas.sheets.documents.stock import ON_HAND, places_in, summed
from lotwise_schemas.sheets.formats.book import is_packed, open_book, refuse_lone_csv
from lotwise_schemas.sheets.tables.columns import column_for
from lotwise_schemas.sheets.tables.contents import find_tabs, suggests
from lotwise_schemas.sheets.tables.field_list import read_fields
from lotwise_schemas.sheets.tables.matching import Ground
from lotwise_schemas.sheets.tables.reading import AT_FAULT, Reading
from lotwise_schemas.sheets.tables.table import Record, Table

_Value = TypeVar("_Value")

_NAMES = {
    "stock": (*ON_HAND, "opening_stock"),
    "backlog": ("owed", "backorder", "backorders", "opening_backlog"),
    "age": ("virtual_age", "opening_age"),
    "levels": ("level", "done"),
    "quantity": ("qty", "remaining"),
}
# The columns that make a table worth reading, and by which a lone CSV file is known.
_TELLING = {
    "products": ("stock", "backlog"),
    "machines": ("age",),
    "maintenance": ("levels",),
    "started": ("quantity",),
}


def _columns(owner: Any, table: str) -> list[Column]:
    schema, found = owner().fields[table].inner.schema, []
    for name, field in schema.fields.items():
        noun = schema.noun if name == "id" else name
        if noun in ("product", "machine", "period"):
            column = reference(noun)
            found.append(replace(column, name=name, aliases=(noun, *column.aliases)))
        else:
            vague = ("quantity", "qty") if name == "stock" else ()
            found.append(column_for(name, field, aliases=_NAMES.get(name, ()), vague=vague))
    return found


def _begin(reading: Reading, problem: Problem) -> None:
    take_own_columns(reading)
    reading.units.set(problem.time_unit, problem.currency)


def _ids_of(reading: Reading, problem: Problem, periods: Sequence[Record]) -> dict[str, Ids]:
    return {
        "product": Ids(each.id for each in problem.products),
        "machine": Ids(each.id for each in problem.machines),
        "period": know_periods(reading, periods),
        "roster": Ids(each.id for m in problem.machines for each in m.rosters or ()),
    }


def read_actuals(
    source: Source, problem: Problem, new_periods: Sequence[str], load: Callable[[Any], _Value]
) -> Loaded[_Value]:
    """`load` of their JSON data. A lone CSV file is the table that its headers fit."""
    if is_json(source):
        return Loaded(read_json(source, load))  # type: ignore[arg-type]
    periods = [*map(vars, problem.periods), *({"id": each} for each in new_periods)]

    def gather(reading: Reading) -> Record:
        _begin(reading, problem)
        ids = _ids_of(reading, problem, periods)
        if is_packed(source):
            names = [*_TELLING, "demand"]
            stock = {tab.name: "products" for tab in reading.tabs if suggests(tab.name, "stock")}
            tabs = find_tabs(reading, names, required=(), aliases=_SHEET_NAMES | stock)
        else:
            tabs = {_lone_table(reading, reading.tabs[0], ids): reading.tabs[0]}
        if not tabs:
            detail = f"It has none of the sheets {', '.join(_TELLING)} and demand."
            raise InvalidInput.because("missing_sheet", detail)
        return {
            name: gather_demand(reading, tab, ids)
            if name == "demand"
            else _actual_rows(reading, tab, name, problem, ids)
            for name, tab in tabs.items()
        }

    return Reading(open_book(source, "actuals")).run(gather, load)


_SHEET_NAMES = {
    **dict.fromkeys(("stock", "inventory"), "products"),
    "ages": "machines",
    "started lots": "started",
    **dict.fromkeys(("orders", "order lines"), "demand"),
}


def _table(reading: Reading, tab: Tab, name: str, columns: Sequence[Column]) -> Table:
    return Table(reading, tab, columns, pointer=f"/{name}", most_rows=MAX_ROUTING_PERIODS)


def _lone_table(reading: Reading, tab: Tab, ids: Mapping[str, Ids]) -> str:
    for name in ("products", "machines", "maintenance"):
        table = _table(reading, tab, name, _columns(ActualsSchema, name))
        if not table.rows:
            detail = "It has no rows. If all went as planned, leave the actuals out."
            raise InvalidInput.because("empty", detail)
        found = [table.matches[each].ground for each in _TELLING[name] if each in table.at]
        if found and (min(found) < Ground.SENSE or _is_meant(table, OrderLines(reading, tab, ids))):
            return name
    return "demand"


def _is_meant(table: Table, lines: OrderLines) -> bool:
    """Where the headers only suggest a table of actuals, and could be those of order lines."""
    is_bare = "stock" in table.at and table.matches["stock"].ground is Ground.VAGUE
    if not (lines.are_given and "quantity" in lines.table.at):
        return not is_bare or bool(places_in(table))
    when = [lines.table.matches[n].ground for n in ("period", "date") if n in lines.table.at]
    if is_bare and places_in(table) and min(when) is Ground.VAGUE:
        detail = "This could be stock or order lines. Give a folder with stock.csv or demand.csv."
        raise InvalidInput([table.spot(table.at["stock"]).fault("ambiguous_column", "", detail)])
    return False


def _actual_rows(
    reading: Reading, tab: Tab, name: str, problem: Problem, ids: Mapping[str, Ids]
) -> list[Record]:
    columns = _columns(ActualsSchema, name)
    table = _table(reading, tab, name, columns)
    if table.is_blank:
        return []
    if name in ("products", "machines"):
        table.take_by_cells("id", ids[name.removesuffix("s")])
    table.finish_header()
    if not table.at.keys() & _TELLING[name]:
        table.refuse_missing([c for c in columns if c.name == _TELLING[name][0] and not c.required])
    if name == "products" and places_in(table):
        return _stock_by_place(table, ids["product"])
    levels = {m.id: Ids(level.id for level in levels_of(m)) for m in problem.machines}

    def ids_for(column: str, row: Record) -> Ids | None:
        if column == "levels":
            return levels.get(row.get("machine", ""))
        return ids.get(name.removesuffix("s") if column == "id" else column)

    keys = {"maintenance": ("machine", "period"), "started": ("machine",)}.get(name, ("id",))
    empty: Record = {"levels": []} if name == "maintenance" else {}
    return [empty | record for _, record in table.records(keys, ids_for)]


def _stock_by_place(table: Table, ids: Ids) -> list[Record]:
    found = list(summed(table, "id", ids))
    for position, (spot, _) in enumerate(found):
        columns = {f"/{name}": column for name, column in table.at.items()}
        table.reading.places.mark(f"/products/{position}", spot, columns)
    return [record for _, record in found]


def read_appendix(
    source: Source, problem: Problem, load: Callable[[Any], _Value]
) -> Loaded[_Value]:
    """`load` of its JSON data, or of the sheet `periods` and a sheet for each field."""
    if isinstance(source, bytes) and not is_packed(source):
        refuse_lone_csv(source, "set of new periods")
        return Loaded(read_json(source, load))

    def gather(reading: Reading) -> Record:
        _begin(reading, problem)
        tabs = find_tabs(reading, ["periods", *PER_PERIOD], required=("periods",))
        if "periods" not in tabs:
            return {"periods": AT_FAULT}
        table = _table(reading, tabs.pop("periods"), "periods", _columns(AppendixSchema, "periods"))
        table.finish_header()
        periods = [record for _, record in table.records(("id",))]
        ids = _ids_of(reading, problem, periods)
        check_period_order(reading, periods)
        data = {"periods": periods}
        if tab := tabs.pop("demand", None):
            data["demand"] = gather_demand(reading, tab, ids)
        return data | _new_values(reading, tabs, problem, periods, ids)

    return Reading(open_book(source)).run(gather, load)


def _new_values(
    reading: Reading,
    tabs: Mapping[str, Tab],
    problem: Problem,
    periods: list[Record],
    ids: Mapping[str, Ids],
) -> dict[str, list[Record]]:
    tables: dict[str, list[Record]] = {
        "products": [{"id": each.id} for each in problem.products],
        "machines": [{"id": each.id} for each in problem.machines],
        "routings": [{"product": r.product, "machine": r.machine} for r in problem.routings],
        "rosters": [
            {"machine": m.id, "id": each.id} for m in problem.machines for each in m.rosters or ()
        ],
    }
    series = Series(reading, {**tables, "periods": periods})
    for name, tab in tabs.items() if periods else ():
        PerPeriodReader(series, ids).read_sheet(tab, name)
    for (name, owner), values in series.given.items():
        table, column = PER_PERIOD[name]
        if len(values) < len(periods):
            row = " / ".join(str(tables[table][owner][key]) for key in KEYS[table])
            detail = f"{row} has no {column.name} for some of the new periods. Give all, or none."
            reading.refuse(series.sheets[name].fault("missing_field", "", detail))
        else:
            tables[table][owner][column.name] = [values[t] for t in range(len(periods))]
    position = {machine.id: at for at, machine in enumerate(problem.machines)}
    for at, roster in enumerate(tables.pop("rosters")):
        owner = position[roster.pop("machine")]
        own = tables["machines"][owner].setdefault("rosters", [])
        reading.places.move(f"/rosters/{at}", f"/machines/{owner}/rosters/{len(own)}")
        own.append(roster)
    return tables if tabs else {}


def read_compared_plan(source: Source) -> Loaded[PricedPlan]:
    """A result or a planner's own plan, without its problem."""
    load = ComparedPlanSchema().load
    if isinstance(source, bytes) and not is_packed(source):
        refuse_lone_csv(source, "plan")
        return Loaded(read_json(source, load))

    def gather(reading: Reading) -> Record:
        take_own_columns(reading)
        names, data = ("maintenance", "lots"), Record()
        unread = [name for name in result_layout.RESULT_SHEETS if name not in (*names, "summary")]
        tabs = find_tabs(reading, (*names, "summary"), required=names, unread=unread)
        if tab := tabs.get("summary"):
            read_fields(reading, tab, result_layout.SUMMARY, data)
        return data | {n: _decisions(reading, tabs[n], n) if n in tabs else AT_FAULT for n in names}

    return Reading(open_book(source)).run(gather, load)


def _decisions(reading: Reading, tab: Tab, name: str) -> list[Record]:
    every, keys = result_layout.TABLES[name], result_layout.KEYS[name]
    wanted = [each for each in every if each.name in (*keys, *result_layout.DECISIONS)]
    table = _table(reading, tab, name, wanted)
    table.finish_header(unread=[each.name for each in every])
    table.refuse_missing([each for each in wanted if each.name == "levels"])
    return [record for _, record in table.records(keys)]
