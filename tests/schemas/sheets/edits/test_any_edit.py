"""Random plants, edited as planners do, give the clean problem or a refusal at an edited cell."""

from copy import deepcopy
from dataclasses import replace
from itertools import combinations
from random import Random

import pytest
from openpyxl.utils import coordinate_to_tuple

from lotwise.checks.advice import problem_warnings
from lotwise_schemas import InvalidInput
from tests.schemas.sheets.books import as_folder, as_workbook
from tests.schemas.sheets.edits.shop import read

TOTALS = ["Total", "Summe", "Totale", "Totaal", "Razem", "Celkem", "Summa", "Grand total", None]
NOTES = ["Checked on 3 March", "Stand: KW 12", "* vorläufig", "Da verificare con Anna", "Draft"]
HEADERS = {
    "length": ["Hours", "Dauer (h)", "Capacity", "Godziny pracy", "length [min]"],
    "min_lot": ["Minimum lot", "Lot minimum (pcs)", "Losgröße", "Minimale batch", "Min"],
    "setup_time": ["Rüstzeit", "Changeover (min)", "Setup", "Tempo de preparação"],
    "min_stock": ["Safety stock", "Stock mínimo", "Buffer", "Minimilager"],
    "opening_stock": ["Stock", "Bestand (Stk)", "Stock on 1 April"],
    "rate": ["Rate (pcs/h)", "Speed", "Rate (pcs/day)"],
}


def plant(draw):
    weeks = [f"W{n}" for n in range(8, draw.randint(10, 14))]
    products = draw.sample(["crate", "Oil pan", "A-1", "007", "Deckel 20 l"], draw.randint(2, 4))
    machines = draw.sample(["IM-650", "Press 2", "Säge"], draw.randint(1, 3))

    def some(most, step=10):
        return step * draw.randint(1, most // step)

    return {
        "settings": [["field", "value"], ["time_unit", "hours"]],
        "periods": [["id", "length"], *([week, some(160, 8)] for week in weeks)],
        "products": [
            ["id", "price", "opening_stock", "min_stock"],
            *(
                [p, some(999, 1) / 100, some(9000), draw.choice([some(900), None])]
                for p in products
            ),
            ["spare", 0.25, 1, 1],
        ],
        "demand": [
            ["product", *weeks],
            *([p, *(some(9000, 1) for _ in weeks)] for p in (*products, "spare")),
        ],
        "machines": [["id", "pm_slots"], *([m, 1] for m in machines)],
        "pm_levels": [
            ["machine", "id", "cost"],
            *([m, level, some(2000)] for m in machines for level in ("service", "clean")),
        ],
        "routings": [
            ["product", "machine", "rate", "setup_time", "min_lot"],
            *(
                [
                    p,
                    draw.choice(machines),
                    some(500),
                    some(8, 1) / 2,
                    draw.choice([some(3000), None]),
                ]
                for p in products
            ),
            ["spare", machines[0], 1, 1, 1],
        ],
    }


def figures(rows):
    return [(row, n) for row in rows[1:] for n, c in enumerate(row) if type(c) in (int, float)]


def add_total(book, draw):
    rows = book[draw.choice(list(book)[1:])]
    sums = {}
    for row, n in figures(rows):
        sums[n] = round(sums.get(n, 0) + row[n], 2)
    rows.append([draw.choice(TOTALS), *(sums.get(n) for n in range(1, len(rows[0])))])


def add_note(book, draw):
    book[draw.choice(list(book)[1:])] += [[]] * draw.randint(0, 1) + [[draw.choice(NOTES)]]


def rename(book, draw):
    headed = [(s, n) for s, rows in book.items() for n, h in enumerate(rows[0]) if h in HEADERS]
    sheet, n = draw.choice(headed)
    book[sheet][0][n] = draw.choice(HEADERS[book[sheet][0][n]])


def fill_with_dashes(book, draw):
    rows, word = book[draw.choice(["products", "routings"])], draw.choice(["-", "n/a"])
    rows[1:] = [[word if cell is None else cell for cell in row] for row in rows[1:]]


def part_thousands(book, draw):
    mark = draw.choice(".,' ")
    for row, n in figures(book[draw.choice(["demand", "routings", "pm_levels"])]):
        row[n] = f"{row[n]:,}".replace(",", mark) if row[n] >= 1000 else row[n]


def show_percent(book, draw):
    row, n = draw.choice(figures(book[draw.choice(["products", "routings"])]))
    row[n] = f"{100 * row[n]:g}%"


def respell_periods(book, draw):
    form = draw.choice(["W{:02}", "KW {}", "week {}"])
    book["demand"][0][1:] = [form.format(int(week[1:])) for week in book["demand"][0][1:]]


def turn_demand(book, draw):
    book["demand"] = [list(column) for column in zip(*book["demand"], strict=True)]
    book["demand"][0][0] = draw.choice(["period", "Woche", None])


def split_into_lines(book, draw):
    (_, *heads), *rows = book["demand"]
    lines = [
        [row[0], head, part]
        for row in rows
        for head, units in zip(heads, row[1:], strict=True)
        for part in (units // 3, units - units // 3)
    ]
    draw.shuffle(lines)
    if rows[0][0][0] in "WKw":  # It was turned.
        lines = [[product, week, units] for week, product, units in lines]
    header = draw.choice([["Item", "Week", "Qty"], ["Artikel", "KW", "Menge"]])
    book["demand"] = [header, *lines]


def sort_periods(book, draw):
    book["periods"][1:] = book["periods"][:0:-1]


# In the order in which they can be made: the shape of a table, then its rows, then its cells.
EDITS = [
    *(respell_periods, turn_demand, split_into_lines, sort_periods, add_total, add_note),
    *(rename, fill_with_dashes, show_percent, part_thousands),
]


def is_edited(fault, before, after):
    if not fault.cell or fault.code == "period_order":  # Sorting leaves the middle row in place.
        return bool(fault.cell) and before["periods"] != after["periods"]
    row, column = coordinate_to_tuple(fault.cell)
    old, new = ([*book[fault.sheet], *[[]] * row][row - 1] for book in (before, after))
    return not old or old[column - 1 : column] != new[column - 1 : column]


def outcome(edits, seed):
    draw = Random(f"{seed} {[edit.__name__ for edit in edits]}")
    book = plant(draw)
    clean, _ = read(book)
    before = deepcopy(book)
    for edit in edits:
        edit(book, draw)
    try:
        problem, told = read(book, as_workbook if seed == 1 and not edits[1:] else as_folder)
    except InvalidInput as error:
        named = [is_edited(fault, before, book) for fault in error.faults]
        return "refused" if any(named) else f"refused elsewhere: {error}"
    if sort_periods in edits and "period_order" in told:
        return "warned"
    # One word under machines that have names like it is a machine, which makes nothing.
    unused = {each.machine for each in problem_warnings(problem) if "routing" in each.code}
    if "Draft" in unused and replace(problem, machines=problem.machines[:-1]) == clean:
        return "warned"
    return "clean" if problem == clean else f"misread: {book}"


@pytest.mark.parametrize("edit", EDITS)
def test_one_edit(edit):
    outcomes = {outcome([edit], seed) for seed in range(8)}
    assert outcomes <= {"clean", "refused"}
    assert ("clean" in outcomes) == (edit not in (sort_periods, show_percent))


@pytest.mark.parametrize("seeds", [range(2), pytest.param(range(2, 40), marks=pytest.mark.slow)])
def test_any_two_edits(seeds):
    outcomes = {outcome(pair, seed) for pair in combinations(EDITS, 2) for seed in seeds}
    assert not outcomes - {"clean", "refused", "warned"}
