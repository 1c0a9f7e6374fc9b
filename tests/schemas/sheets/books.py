"""One small plant as JSON and as typed tables, and ways to save those as people do."""

import copy
import csv
import io
import zipfile

import openpyxl
import pytest

from lotwise_schemas import InvalidInput, load_problem
from lotwise_schemas.sheets import read_any_problem

PLANT = {
    "name": "Möbel & Café",
    "pm_budget": 2400,
    "options": {"gap": 0.01},
    "periods": [{"id": "2026-01"}, {"id": "2026-02", "length": 1.5}],
    "products": [
        {"id": "007", "demand": [1200, 0], "price": 1234.5, "nonconforming_price": -0.25},
        {"id": "1001", "demand": [30, 45], "price": 20, "holding_cost": 0.5, "shortage": "lost"},
    ],
    "machines": [
        {
            "id": "Säge",
            "shift": {"distribution": "weibull", "shape": 2.5, "lambda": 4},
            "pm_slots": [1, 2],
            "may_idle": True,
            "pm_levels": [{"id": "full", "cost": 3000}, {"id": "none", "cost": 0}],
        }
    ],
    "routings": [
        {"product": "007", "machine": "Säge", "rate": 2500, "nonconforming_rate": 0.25},
        {"product": "1001", "machine": "Säge", "rate": 80},
    ],
    "pinned_pm": [{"machine": "Säge", "period": "2026-02", "levels": ["full", "none"]}],
}
PROBLEM = load_problem(PLANT)

_TABLES = {
    "settings": [["field", "value"], ["name", "Möbel & Café"], ["pm_budget", 2400], ["gap", 0.01]],
    "periods": [["id", "length"], ["2026-01", None], ["2026-02", 1.5]],
    "products": [
        ["id", "price", "nonconforming_price", "holding_cost", "shortage"],
        ["007", 1234.5, -0.25, None, None],
        ["1001", 20, None, 0.5, "lost"],
    ],
    "demand": [["product", "2026-01", "2026-02"], ["007", 1200, 0], ["1001", 30, 45]],
    "machines": [
        ["id", "shift_distribution", "shift_shape", "shift_lambda", "pm_slots", "may_idle"],
        ["Säge", "weibull", 2.5, 4, "1, 2", True],
    ],
    "pm_levels": [["machine", "id", "cost"], ["Säge", "full", 3000], ["Säge", "none", 0]],
    "routings": [
        ["product", "machine", "rate", "nonconforming_rate"],
        ["007", "Säge", 2500, 0.25],
        ["1001", "Säge", 80, None],
    ],
    "pinned_pm": [["machine", "period", "levels"], ["Säge", "2026-02", "full, none"]],
}
LONG_DEMAND = [
    ["product", "period", "demand"],
    ["1001", "2026-02", 45],
    ["007", "2026-01", 1200],
    ["007", "2026-02", 0],
    ["1001", "2026-01", 30],
]


def tables(cells=None, **sheets):
    """The plant's tables with some sheets replaced, or dropped for None, and `cells` typed in."""
    book = copy.deepcopy(
        {name: rows for name, rows in (_TABLES | sheets).items() if rows is not None}
    )
    for place, value in (cells or {}).items():
        sheet, cell = place.split("!")
        row, column = openpyxl.utils.coordinate_to_tuple(cell)
        rows = book[sheet]
        rows += [[] for _ in range(row - len(rows))]
        rows[row - 1] += [None] * (column - len(rows[row - 1]))
        rows[row - 1][column - 1] = value
    return book


def each_cell(book, change):
    return {name: [list(map(change, row)) for row in rows] for name, rows in book.items()}


def each_number(book, spell):
    return each_cell(book, lambda cell: spell(cell) if type(cell) in (int, float) else cell)


def csv_file(rows, *, encoding="utf-8", before="", **dialect):
    text = io.StringIO()
    csv.writer(text, **dialect).writerows(rows)
    return (before + text.getvalue()).encode(encoding)


def as_folder(book, **how):
    return {f"{name}.csv": csv_file(rows, **how) for name, rows in book.items()}


def as_zip(files, compression=zipfile.ZIP_DEFLATED):
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w", compression) as archive:
        for name, data in files.items():
            archive.writestr(name, data)
    return packed.getvalue()


def as_workbook(book, edit=lambda workbook: None):
    workbook = openpyxl.Workbook()
    workbook.remove(workbook.active)
    for name, rows in book.items():
        sheet = workbook.create_sheet(name)
        for row in rows:
            sheet.append(row)
    edit(workbook)
    return saved(workbook)


def saved(workbook):
    file = io.BytesIO()
    workbook.save(file)
    return file.getvalue()


def opened(data):
    return openpyxl.load_workbook(io.BytesIO(data))


in_both_forms = pytest.mark.parametrize("save", [as_folder, as_workbook])


def read_cleanly(source):
    loaded = read_any_problem(source)
    assert loaded.warnings == ()
    return loaded.value


def refusal(source, read=read_any_problem):
    with pytest.raises(InvalidInput) as caught:
        read(source)
    return caught.value


def faults(source, read=read_any_problem):
    return [(fault.place, fault.code) for fault in refusal(source, read).faults]
