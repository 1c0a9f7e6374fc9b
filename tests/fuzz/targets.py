"""The parsers that the project wrote. Each target makes one input from a seed, and reads it."""

import json
from contextlib import suppress
from functools import cache
from random import Random
from typing import get_args

from lotwise_jobs.redis_url import read_redis_url
from lotwise_schemas import InvalidInput, load_problem
from lotwise_schemas.cycle.inputs import load_actuals
from lotwise_schemas.cycle.sheets_in import read_actuals
from lotwise_schemas.examples import example
from lotwise_schemas.moments import Moments, is_date
from lotwise_schemas.sheets import problem_sheets, read_any, read_plan, write_csv
from lotwise_schemas.sheets.cells.grid import Grid
from lotwise_schemas.sheets.cells.numbers import Numbers, figure_in
from lotwise_schemas.sheets.cells.sheet import Column, Kind
from lotwise_schemas.sheets.cells.text import trim
from lotwise_schemas.sheets.cells.values import read_value
from lotwise_schemas.sheets.formats.book import open_book
from lotwise_schemas.sheets.words.headings import headings
from lotwise_schemas.sheets.words.lexicon import notions_in
from lotwise_schemas.sheets.words.units import read_unit
from lotwise_schemas.studies.fits.files import read_history
from lotwise_schemas.studies.plans import load_plan
from tests.fuzz.mutation import mutated, overwritten, repacked, with_one_mutated
from tests.paths import ROOT
from tests.schemas.sheets.books import LONG_DEMAND, PLANT, PROBLEM, as_folder, csv_file, tables
from tests.schemas.sheets.formats.kinds import saved_as

_VALUES = (
    "1.234,5", "€ 6,40", "(0.05)", "380,-", "12 %", "1h30", "1:30:00", "90 min", "2026-04-06",
    "6.4.26 14:30", "April 6, 2026", "2026-04-06T10:00+02:00", "Mon-Fri", "1; 2", "[1, 2]", "yes",
)  # fmt: skip
_HEADERS = ("Rate (pcs/h)", "Minimum lot", "Setup time [min]", "Order qty", "demand 2026-01")
_LOG = b"machine;date;event\npress;01.02.2026 08:00;breakdown\npress;13.03.2026;service\n"
_PAGE = b"<html><table><tr><th>time<th>event\n<tr><td rowspan=2>12<td>1\n<tr><td>0</table>"
_ACTUALS = {
    "products": [["id", "stock", "backlog"], ["007", 4, 0]],
    "maintenance": [["machine", "period", "levels"], ["Säge", "2026-01", "full, none"]],
    "demand": LONG_DEMAND,
}
_PLAN = {
    "maintenance": [*_ACTUALS["maintenance"], ["Säge", "2026-02", "full, none"]],
    "lots": [["product", "machine", "period", "quantity"], ["007", "Säge", "2026-01", 3]],
}
_URLS = (b"rediss://me:p%40ss@[::1]:6380/3?socket_timeout=2&ssl_cert_reqs=none", b"redis://h?db=1")

_saved_as = cache(saved_as)


@cache
def _plants():
    dated = write_csv(problem_sheets(load_problem(example("presses"))))
    lines = [["Item", "Delivery date", "Qty"], ["Oil pan", "06.04.2027", "1.200,5"]]
    return [
        as_folder(tables()),
        as_folder(tables(demand=LONG_DEMAND), delimiter=";"),
        dated,
        dated | {"demand.csv": csv_file(lines, delimiter=";")},
    ]


@cache
def _histories():
    stored = sorted((ROOT / "tests/data/faults").glob("history-*.csv"))
    return [_LOG, _LOG, _PAGE, _PAGE, *(path.read_bytes()[:400] for path in stored)]


def _text(seeds, random):
    return mutated(random.choice(seeds).encode(), random).decode(errors="replace")


def cells(random: Random):
    """One cell or header alone, which is a hundred times as quick as a whole plant."""

    def read(text):
        grid = Grid("sheet", [], random.choice((None, ",", ";")))
        for parse in (headings, read_unit, notions_in, is_date, lambda t: figure_in(t, grid)):
            parse(text)
        with suppress(InvalidInput):
            Moments([text]).read(text)
        for kind in get_args(Kind):
            with suppress(InvalidInput):
                read_value(text, Column("field", kind), grid, Numbers())

    return read, trim(_text(_VALUES + _HEADERS, random)) or "0"


def values(random: Random):
    """Numbers, dates, durations and lists, in a column that takes them."""
    field = random.choice(("pm_budget", "holidays", "working_days", "gap", "metadata"))
    settings = [["field", "value"], ["time_unit", "hours"], [field, _text(_VALUES, random)]]
    column = random.choice(("length", "start"))
    periods = [["id", column], *([each, _text(_VALUES, random)] for each in ("2026-01", "2026-02"))]
    return read_any, as_folder(tables(settings=settings, periods=periods))


def headers(random: Random):
    sheet = random.choice(("products", "routings", "demand", "machines"))
    cell = f"{sheet}!{random.choice('ABCDE')}1"
    return read_any, as_folder(tables({cell: _text(_HEADERS, random)}))


def problems(random: Random):
    return read_any, with_one_mutated(random.choice(_plants()), random)


def json_problems(random: Random):
    return read_any, mutated(json.dumps(PLANT, indent=0).encode(), random)


def histories(random: Random):
    """One file, so its encoding and delimiter are sniffed too."""
    return read_history, mutated(random.choice(_histories()), random)


def plans(random: Random):
    def read(files):
        read_plan(files, PROBLEM, lambda data: load_plan(data, PROBLEM))

    return read, with_one_mutated(as_folder(_PLAN), random)


def actuals(random: Random):
    def read(files):
        read_actuals(files, PROBLEM, [], lambda data: load_actuals(data, PROBLEM, 1, None))

    files = with_one_mutated(as_folder(_ACTUALS), random)
    return read, files if random.random() < 0.5 else random.choice(list(files.values()))


def workbooks(random: Random):
    def read(data):
        for tab in open_book(data):
            if tab.name == "# odd":
                all(row.number < 1000 for row in tab.open(bool).rows)
        read_any(data)

    kind = random.choice(("xls", "xls", "xlsb", "xlsb", "ods", "xlsx"))
    change = overwritten if kind == "xls" or random.random() < 0.2 else repacked
    return read, change(_saved_as(kind), random)


def redis_urls(random: Random):
    return read_redis_url, mutated(random.choice(_URLS), random).decode(errors="surrogateescape")


_ALL = (
    cells, values, headers, problems, json_problems, histories, plans, actuals, workbooks,
    redis_urls,
)  # fmt: skip
TARGETS = {target.__name__: target for target in _ALL}
