"""What a workbook shows that is not in its cells: merges, hidden sheets and percentages."""

import pytest

from lotwise_schemas import load_problem
from lotwise_schemas.examples import example
from lotwise_schemas.sheets import read_any_problem
from lotwise_schemas.sheets.cells.grid import Percent
from lotwise_schemas.sheets.formats.book import open_book
from tests.paths import ROOT
from tests.schemas.sheets.books import PROBLEM, as_workbook, read_cleanly, tables

FAULTS = ROOT / "tests/data/faults"


def merged(book, sheet, *areas):
    return as_workbook(book, lambda workbook: list(map(workbook[sheet].merge_cells, areas)))


def hiding(book, sheet, state="hidden"):
    return as_workbook(book, lambda workbook: setattr(workbook[sheet], "sheet_state", state))


def cells(data):
    (tab,) = open_book(data)
    return [row.cells for row in list(tab.open(bool).rows)]


def test_a_shutdown_merged_across_two_weeks_holds_for_both():
    problem = read_cleanly((FAULTS / "merged-across-shutdown.xlsx").read_bytes())
    machine = next(each for each in problem.machines if each.id == "IM-280")
    assert list(machine.working_time) == [120, 0, 0, 120]


def test_a_merged_figure_that_may_be_a_sum_is_read_in_each_cell_with_a_warning():
    loaded = read_any_problem(merged(tables(), "demand", "B2:C3"))
    assert [list(each.demand) for each in loaded.value.products] == [[1200, 1200]] * 2
    assert [each.code for each in loaded.warnings] == ["merged_cells"]
    assert loaded.warnings[0].message.startswith("demand!B2:C3 is merged, so 1200 is read in each")


def test_titles_headers_labels_and_notes_are_not_spread():
    rows = [
        ["Title"],
        ["id", "price", None, "cost"],
        ["a", 1, "EUR", 2],
        ["Total", None, 3],
        [None, "A note"],
    ]
    assert cells(merged({"s": rows}, "s", "A1:D1", "B2:C2", "A4:B4", "B5:D7"))[:5] == rows


def test_a_column_that_merges_made_wide_stays_one_column():
    demand = [
        ["product", "2026-01", None, "2026-02"],
        ["007", 1200, None, 0],
        ["1001", 30, None, 45],
    ]
    book = merged(tables(demand=demand), "demand", "B1:C1", "B2:C2", "B3:C3")
    assert read_cleanly(book) == PROBLEM


def test_a_hidden_sheet_of_old_prices_is_skipped_with_a_warning():
    loaded = read_any_problem((FAULTS / "hidden-sheet-price.xlsx").read_bytes())
    assert loaded.value == load_problem(example("moulding-shop"))
    assert [each.message for each in loaded.warnings] == [
        'The sheet "Prices" is hidden, and is skipped. Unhide it if it is to be read.'
    ]


@pytest.mark.parametrize("state", ["hidden", "veryHidden"])
def test_a_hidden_copy_gives_way_to_the_sheet_in_view(state):
    loaded = read_any_problem(hiding(tables(Product=[["id"], ["old"]]), "Product", state))
    assert (loaded.value, [each.code for each in loaded.warnings]) == (PROBLEM, ["hidden_sheet"])


@pytest.mark.parametrize("sheet", ["products", "periods", "routings", "demand", "pm_levels"])
def test_a_hidden_sheet_that_the_plant_needs_is_read_with_a_warning(sheet):
    loaded = read_any_problem(hiding(tables(), sheet))
    assert loaded.value == PROBLEM
    assert "is read all the same" in loaded.warnings[0].message


@pytest.mark.parametrize(
    ("shown_as", "is_percent"),
    [("0%", True), ("0.0 %;[Red]-0.0 %", True), ('0"%"', False), (r"0\%", False), ("0_%", False)],
)
def test_a_cell_knows_that_it_is_shown_as_a_percentage(shown_as, is_percent):
    book = as_workbook({"s": [[0.25]]}, lambda b: setattr(b["s"]["A1"], "number_format", shown_as))
    ((cell,),) = cells(book)
    assert (cell, isinstance(cell, Percent)) == (0.25, is_percent)
