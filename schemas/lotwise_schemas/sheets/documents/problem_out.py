"""A problem as sheets that explain themselves."""

from collections.abc import Iterator
from dataclasses import replace

from lotwise import Problem
from lotwise_schemas.problem import dump_problem
from lotwise_schemas.sheets.cells.sheet import Column, Sheet
from lotwise_schemas.sheets.documents.guide import explained, guide
from lotwise_schemas.sheets.documents.per_period import sheet_columns
from lotwise_schemas.sheets.documents.problem_layout import (
    IN_MACHINES,
    KEYS,
    OWNERS,
    PER_PERIOD,
    PREVIOUS,
    SETTINGS,
    TABLES,
    reference,
)
from lotwise_schemas.sheets.tables.table import Record
from lotwise_schemas.sheets.words.names import name_key


def problem_sheets(problem: Problem) -> list[Sheet]:
    data = dump_problem(problem)
    for name in IN_MACHINES:
        data[name] = [
            {"machine": machine["id"], **row}
            for machine in data["machines"]
            for row in machine.get(name, ())
        ]
    for name in PREVIOUS:
        data[name] = data.get("previous_plan", {}).get(name.removeprefix("previous_"), [])
    data.setdefault("required_pm", [])
    settings = Sheet.of_fields("settings", [(field, field.get(data)) for field in SETTINGS])
    sheets = [guide(problem), settings]
    for name, columns in TABLES.items():
        rows = [[_single(column, record) for column in columns] for record in data[name]]
        headers = [explained(name, column, problem) for column in columns]
        sheets.append(Sheet(name, headers, rows, keys=len(KEYS[name]) or 1))
        sheets += _per_period(problem, name, data[name])
    return [replace(sheet, rounded=False) for sheet in sheets]


def _single(column: Column, record: Record) -> object:
    value = column.get(record)
    return None if column.kind == "numbers" and isinstance(value, list) else value


def _per_period(problem: Problem, table: str, records: list[Record]) -> Iterator[Sheet]:
    periods = [period.id for period in problem.periods]
    for name, (owner, column) in PER_PERIOD.items():
        listed = [record for record in records if isinstance(record.get(column.name), list)]
        # The guide points to the sheet of demand as its example.
        if owner != table or not (listed or name == "demand"):
            continue
        keys = [reference(noun) for noun in OWNERS[table]]
        values = {
            tuple(record[key] for key in KEYS[table]): record[column.name] for record in listed
        }
        field = explained(table, replace(column, kind="number"), problem)
        if _can_head_columns(periods, name):
            columns = [replace(field, name=period, note="") for period in periods]
            columns[0] = replace(columns[0], note=f"{column.name} in each period. {field.note}")
            rows = [(*names, *each) for names, each in values.items()]
        else:
            columns = [reference("period"), field]
            rows = [
                (*names, *pair)
                for names, each in values.items()
                for pair in zip(periods, each, strict=True)
            ]
        yield Sheet(name, [*keys, *columns], rows, keys=len(keys))


def _can_head_columns(periods: list[str], name: str) -> bool:
    """Not if a period is called `product`, say."""
    taken = {name_key(each) for c in sheet_columns(name) for each in (c.name, *c.aliases)}
    return taken.isdisjoint(map(name_key, periods))
