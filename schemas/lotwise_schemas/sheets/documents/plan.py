"""The decisions of a plan, from a result in any form that a planner may have edited."""

from collections.abc import Callable
from typing import Any, TypeVar

from lotwise import Problem
from lotwise.checks.inputs.limits import MAX_ROUTING_PERIODS
from lotwise.data.offers import levels_of
from lotwise_schemas.json_text import read_json
from lotwise_schemas.notices import Loaded
from lotwise_schemas.sheets.cells.grid import Source, Tab
from lotwise_schemas.sheets.cells.ids import Ids, period_ids
from lotwise_schemas.sheets.documents.own_columns import take_own_columns
from lotwise_schemas.sheets.documents.result_layout import DECISIONS, KEYS, RESULT_SHEETS, TABLES
from lotwise_schemas.sheets.formats.book import is_packed, open_book, refuse_lone_csv
from lotwise_schemas.sheets.tables.contents import find_tabs
from lotwise_schemas.sheets.tables.reading import AT_FAULT, Reading
from lotwise_schemas.sheets.tables.table import IdsFor, Record, Table

_Value = TypeVar("_Value")

_SHEETS = ("maintenance", "lots")


def read_plan(source: Source, problem: Problem, load: Callable[[Any], _Value]) -> Loaded[_Value]:
    """`load` of the JSON as it is, or of the decisions in the sheets `maintenance` and `lots`."""
    if isinstance(source, bytes) and not is_packed(source):
        refuse_lone_csv(source, "plan")
        return Loaded(read_json(source, load))
    ids_for = _ids_of(problem)

    def gather(reading: Reading) -> Record:
        take_own_columns(reading)
        unread = [name for name in RESULT_SHEETS if name not in _SHEETS]
        tabs = find_tabs(reading, _SHEETS, required=_SHEETS, unread=unread)
        return {
            name: _decisions(reading, tabs[name], name, ids_for) if name in tabs else AT_FAULT
            for name in _SHEETS
        }

    return Reading(open_book(source)).run(gather, load)


def _decisions(reading: Reading, tab: Tab, name: str, ids_for: IdsFor) -> list[Record]:
    columns = [each for each in TABLES[name] if each.name in (*KEYS[name], *DECISIONS)]
    table = Table(reading, tab, columns, pointer=f"/{name}", most_rows=MAX_ROUTING_PERIODS)
    for key in KEYS[name]:
        if ids := ids_for(key, {}):
            table.take_by_cells(key, ids)
    table.finish_header(unread=[each.name for each in TABLES[name]])
    table.refuse_missing([each for each in columns if each.name == "levels"])
    empty: Record = {"levels": []} if name == "maintenance" else {}
    return [empty | record for _, record in table.records(KEYS[name], ids_for)]


def _ids_of(problem: Problem) -> IdsFor:
    ids = {
        "product": Ids(each.id for each in problem.products),
        "machine": Ids(each.id for each in problem.machines),
        "period": period_ids((each.id, each.start) for each in problem.periods),
    }
    of_machine = {
        "levels": {m.id: Ids(level.id for level in levels_of(m)) for m in problem.machines},
        "roster": {m.id: Ids(roster.id for roster in m.rosters or ()) for m in problem.machines},
    }
    return lambda name, row: (
        of_machine[name].get(row.get("machine", "")) if name in of_machine else ids.get(name)
    )
