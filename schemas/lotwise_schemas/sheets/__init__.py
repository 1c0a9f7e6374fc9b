"""Workbooks, CSV folders and zips, as planners really save them. `docs/spreadsheets.md` has more.

Reading turns cells into JSON data for the ordinary schemas, and gives their faults a sheet and a
cell. Writing goes through `Sheet`, which either writer takes.
"""

from lotwise_schemas.notices import Loaded
from lotwise_schemas.sheets.cells.grid import Source
from lotwise_schemas.sheets.cells.sheet import Column, Sheet
from lotwise_schemas.sheets.documents.forms import read_any, read_any_problem, read_problem_sheets
from lotwise_schemas.sheets.documents.own_columns import own_columns, read_columns
from lotwise_schemas.sheets.documents.plan import read_plan
from lotwise_schemas.sheets.documents.problem_out import problem_sheets
from lotwise_schemas.sheets.documents.result import result_sheets
from lotwise_schemas.sheets.formats.book import csv_encoding, is_json
from lotwise_schemas.sheets.formats.csv_out import write_csv, write_zip
from lotwise_schemas.sheets.formats.xlsx_out import write_workbook
from lotwise_schemas.sheets.tables.plain import read_table

__all__ = [
    "Column",
    "Loaded",
    "Sheet",
    "Source",
    "csv_encoding",
    "is_json",
    "own_columns",
    "problem_sheets",
    "read_any",
    "read_any_problem",
    "read_columns",
    "read_plan",
    "read_problem_sheets",
    "read_table",
    "result_sheets",
    "write_csv",
    "write_workbook",
    "write_zip",
]
