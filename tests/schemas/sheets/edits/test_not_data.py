"""Totals, notes, dashes and figures that could be read two ways."""

from functools import partial

import pytest

from lotwise_schemas.cycle.inputs import load_actuals
from lotwise_schemas.cycle.sheets_in import read_actuals
from lotwise_schemas.sheets import read_plan
from tests.schemas.sheets.books import as_folder, csv_file, each_number, faults, in_both_forms
from tests.schemas.sheets.edits.shop import SHOP, read, shop, with_rows


@pytest.mark.parametrize(
    ("sheet", "row"),
    [
        ("periods", ["Gesamt", 336]),
        ("periods", ["Total:"]),
        ("periods", [None, 336]),
        ("products", ["Totaal", None, None, 7000, 500]),
        ("products", ["Total products", 3.65, None, 7000]),
        ("products", ["Razem", "=SUM(B2:B3)"]),
        ("demand", ["Celkem", 5150, 5200, 70]),
        ("demand", ["Kopā", 5150, 5200, 70]),
        ("pm_levels", ["IM-280 Ergebnis", None, 210, 1.5]),
        ("routings", ["Summa", None, None, None, 540]),
    ],
)
def test_a_total_is_skipped_with_a_warning(sheet, row):
    assert read(with_rows(sheet, row)) == (SHOP, ["skipped_total"])


def test_subtotals_a_grand_total_and_a_total_on_top():
    book = with_rows("pm_levels", ["IM-280", "Subtotal", 210], ["Grand total", None, 620])
    book["pm_levels"].insert(3, ["IM-650", "Sous-total", 410, 2.75])
    book["products"].insert(1, ["TOTAL", None, None, 7000, 500])
    assert read(book) == (SHOP, ["skipped_total"] * 4)


@pytest.mark.parametrize(
    ("sheet", "row", "code"),
    [
        ("periods", ["Total", 360], "ambiguous_total"),
        ("periods", ["Kopā", 336], "ambiguous_total"),
        ("periods", ["W14-W16", 336], "ambiguous_total"),
        ("periods", ["Entwurf"], "ambiguous_note"),
        ("products", ["Total", 7.3, 0.09, 7100, 500], "ambiguous_total"),
        ("demand", ["Total", 1, 2, 3], "ambiguous_total"),
    ],
)
def test_a_row_that_could_be_either_is_refused(sheet, row, code):
    book = with_rows(sheet, row)
    assert faults(as_folder(book)) == [(f"{sheet}!A{len(book[sheet])}", code)]


@pytest.mark.parametrize("figures", [[2, 0.5, 10, 1], [7.3, 0.09, 7000, 500]])
def test_a_product_called_total_that_is_made_is_kept(figures):
    book = with_rows("products", ["Total", *figures])
    book["demand"].append(["Total", 1, 2, 3])
    book["routings"].append(["Total", "IM-650", 5])
    assert read(book)[0].products[2].demand == (1, 2, 3)


@in_both_forms
def test_notes_under_any_table_are_skipped(save):
    book, notes = shop(), ["Stand: 3.3.", "Vérifié le 3 mars", "* provisional", "Source: SAP"]
    for n, sheet in enumerate(list(book)[1:]):
        book[sheet] += [[]] * (n % 2) + [[notes[n % 4]]]
    assert read(book, save) == (SHOP, ["skipped_note"] * 6)


def test_a_row_with_only_its_id_is_data_if_it_is_like_the_others_or_is_named():
    book = with_rows("machines", ["The old hand press"], ["IM-90"])
    book["routings"].append(["lid", "The old hand press", 5])
    problem, told = read(book)
    assert (len(problem.machines), told) == (4, [])


@pytest.mark.parametrize("word", ["-", "–", "--", "n/a", "N.A.", "k.A.", "n.v.t.", "brak"])
def test_words_for_nothing_are_empty_cells(word):
    book = shop()
    book["routings"][2][6] = word
    assert read(book) == (SHOP, [])


def test_a_dash_is_no_demand_but_need_not_be_a_shutdown():
    book = shop()
    book["demand"][1][3] = "-"
    assert read(book) == (SHOP, [])
    book["working_time"] = [["machine", "W15"], ["IM-280", "-"]]
    assert faults(as_folder(book)) == [("working_time!B2", "wrong_type")]


@pytest.mark.parametrize(
    ("sheet", "row", "column", "text", "place"),
    [
        ("products", 1, 3, "1.500", "products!D2"),
        ("routings", 1, 4, "1.380", "routings!E2"),
        ("demand", 1, 1, "4.200", "demand!B2"),
    ],
)
def test_a_point_that_may_part_thousands_is_refused(sheet, row, column, text, place):
    book = shop()
    book[sheet][row][column] = text
    assert faults(as_folder(book)) == [(place, "ambiguous_number")]


def test_likewise_a_comma_among_decimal_commas_and_figures_that_are_not_round():
    book = each_number(shop(), lambda number: str(number).replace(".", ","))
    book["demand"][1][1:3] = "4,237", "4,611"
    assert faults(as_folder(book, delimiter=";")) == [("demand!B2", "ambiguous_number")]


def test_a_file_with_three_decimals_throughout_is_read():
    assert read(each_number(shop(), "{:.3f}".format)) == (SHOP, [])


@pytest.mark.parametrize(
    ("ids", "told"),
    [("W51 W52 W1", []), ("Nov Dec Jan", []), ("W1 W10 W2", ["period_order"]),
     ("Feb Jan Mar", ["period_order"])],
)  # fmt: skip
def test_periods_out_of_order_are_told_of(ids, told):
    periods = [["id"], *([each] for each in ids.split())]
    products = [["id", "price", "demand"], ["crate", 1, 1], ["lid", 1, 1]]
    assert read(shop(periods=periods, products=products, demand=None))[1] == told


def test_a_plan_may_have_totals_and_its_own_words():
    lots = [["Artikel", "Maschine", "KW", "Menge"], ["crate", "IM 650", 14, 1200]]
    lots += [["crate", "IM-650", "KW 15", 1300], ["Summe", None, None, 2500]]
    book = {"lots": lots, "maintenance": [["machine", "period", "levels"], ["IM-650", "W14", "-"]]}
    plan = read_plan(as_folder(book), SHOP, dict).value
    assert [(lot["period"], lot["quantity"]) for lot in plan["lots"]] == [
        ("W14", 1200),
        ("W15", 1300),
    ]
    assert plan["maintenance"][0]["levels"] == []


def test_so_may_actuals():
    rows = [["Article", "Stock actuel"], ["crate", 7], ["lid", 5], ["Total", 12], ["Compté le 3"]]
    load = partial(load_actuals, problem=SHOP, behind=1, append=None)
    loaded = read_actuals(csv_file(rows), SHOP, [], load)
    assert [(each.id, each.stock) for each in loaded.value.products] == [("crate", 7), ("lid", 5)]
