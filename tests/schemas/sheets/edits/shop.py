"""A small plant with rules of every kind, as tables that tests then edit."""

import copy

from lotwise_schemas.sheets import read_any_problem
from tests.schemas.sheets.books import as_folder

_TABLES = {
    "settings": [["field", "value"], ["time_unit", "hour"], ["currency", "EUR"]],
    "periods": [["id", "length"], ["W14", 120], ["W15", 120], ["W16", 96]],
    "products": [
        ["id", "price", "holding_cost", "opening_stock", "min_stock"],
        ["crate", 6.4, 0.08, 1500, 500],
        ["lid", 0.9, 0.01, 5500, 0],
    ],
    "demand": [["product", "W14", "W15", "W16"], ["crate", 4200, 4600, 0], ["lid", 950, 600, 70]],
    "machines": [["id", "pm_slots", "repair_time"], ["IM-650", 1, 3], ["IM-280", 1, 2]],
    "pm_levels": [
        ["machine", "id", "cost", "duration"],
        ["IM-650", "service", 320, 2],
        ["IM-650", "clean", 90, 0.75],
        ["IM-280", "service", 210, 1.5],
    ],
    "routings": [
        ["product", "machine", "rate", "nonconforming_rate", "setup_cost", "setup_time", "min_lot"],
        ["crate", "IM-650", 60, 0.3, 380, 3, 1200],
        ["lid", "IM-280", 300, 0.15, 160, 1.5, None],
    ],
}


def shop(**sheets):
    return copy.deepcopy({name: rows for name, rows in (_TABLES | sheets).items() if rows})


def renamed(sheet, field, header, book=None):
    book = book or shop()
    book[sheet][0][book[sheet][0].index(field)] = header
    return book


def with_rows(sheet, *rows):
    book = shop()
    book[sheet] += rows
    return book


def read(book, save=as_folder):
    """The problem, and the codes of its warnings."""
    loaded = read_any_problem(save(book))
    return loaded.value, [each.code for each in loaded.warnings]


SHOP, _ = read(shop())
