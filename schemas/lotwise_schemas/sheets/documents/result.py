"""A result, to and from sheets."""

from dataclasses import replace

from lotwise import Problem, Result
from lotwise.checks.inputs.limits import MAX_ROUTING_PERIODS
from lotwise_schemas.result import dump_result
from lotwise_schemas.sheets.cells.grid import Tab
from lotwise_schemas.sheets.cells.sheet import Column, Sheet
from lotwise_schemas.sheets.documents.result_layout import (
    CHART,
    KEYS,
    RESULT_SHEETS,
    SLOT_TIMES,
    SUMMARY,
    TABLES,
)
from lotwise_schemas.sheets.documents.wall_chart import wall_chart
from lotwise_schemas.sheets.tables.contents import find_tabs
from lotwise_schemas.sheets.tables.field_list import read_fields
from lotwise_schemas.sheets.tables.reading import AT_FAULT, Reading
from lotwise_schemas.sheets.tables.table import Record, Table


def result_sheets(result: Result, problem: Problem | None = None) -> list[Sheet]:
    summary = dump_result(replace(result, maintenance=(), lots=(), sales=()))
    fields = Sheet.of_fields("summary", [(field, field.get(summary)) for field in SUMMARY])
    main = {n for n, field in enumerate(SUMMARY) if field.name in ("status", "profit")}
    sheets = [
        *wall_chart(result, problem),
        replace(fields, headings=main),
        *(_sheet(name, columns, result) for name, columns in TABLES.items()),
    ]
    if result.reasons:
        sheets.sort(key=lambda sheet: sheet.name not in ("summary", "reasons"))
    return sheets


def _sheet(name: str, columns: list[Column], result: Result) -> Sheet:
    records = getattr(result, name)
    fields = [column for column in columns if not column.name.startswith("time_")]
    rows = [[getattr(record, field.name) for field in fields] for record in records]
    if name == "maintenance":
        slots = max((len(record.times) for record in records), default=0)
        fields += SLOT_TIMES[:slots]
        for row, record in zip(rows, records, strict=True):
            row += [*record.times, *[None] * (slots - len(record.times))]
    sheet = Sheet(name, fields, rows, keys=len(KEYS.get(name, ())))
    # An empty file still replaces the one that an earlier result left in the folder.
    return sheet if rows or name in KEYS else replace(sheet, only="csv")


def gather_result(reading: Reading) -> object:
    tabs = find_tabs(reading, RESULT_SHEETS, required=("summary", *KEYS), unread=(CHART,))
    if "summary" not in tabs:
        return AT_FAULT
    data: Record = {}
    read_fields(reading, tabs["summary"], SUMMARY, data)
    return data | {
        name: _rows(reading, tabs[name], name) if name in tabs else [] for name in TABLES
    }


def _rows(reading: Reading, tab: Tab, name: str) -> list[Record]:
    table = Table(reading, tab, TABLES[name], pointer=f"/{name}", most_rows=MAX_ROUTING_PERIODS)
    table.finish_header()
    records = [record for _, record in table.records(KEYS.get(name, ()))]
    for record in records if name == "maintenance" else ():
        record.setdefault("levels", [])
        record["times"] = [record.pop(each.name) for each in SLOT_TIMES if each.name in record]
    return records
