"""The sheet that a plan's workbook opens on."""

import io
import zipfile
from dataclasses import replace

import pytest

import lotwise
from lotwise_schemas import load_problem
from lotwise_schemas.sheets import read_any, read_plan, result_sheets, write_csv, write_workbook
from lotwise_schemas.sheets.formats import xlsx_out
from tests.schemas.sheets.books import opened

PROBLEM = load_problem(
    {
        "name": "Saws & presses",
        "periods": [{"id": "W1", "start": "2027-01-04"}, {"id": "=W2", "start": "2027-01-11"}],
        "products": [{"id": "A", "price": 10, "demand": [1200, 3.6]}],
        "machines": [
            {
                "id": "saw",
                "pm_slots": 3,
                "pm_levels": [{"id": "oil", "cost": 1}, {"id": "none", "cost": 0}],
            },
            {"id": "press", "working_time": [1, 0]},
        ],
        "routings": [{"product": "A", "machine": "saw", "rate": 5000}],
        "pinned_pm": [
            {"machine": "saw", "period": "W1", "levels": ["oil", "none", "oil"]},
            {"machine": "saw", "period": "=W2", "levels": ["none"] * 3},
        ],
    }
)


@pytest.fixture(scope="module")
def result():
    lots = [("W1", 1200), ("=W2", 3.6)]
    pins = [lotwise.PinnedLot(product="A", machine="saw", period=t, quantity=q) for t, q in lots]
    return lotwise.solve(replace(PROBLEM, pinned_lots=tuple(pins)), workers=1)


def test_periods_run_across_with_their_dates_and_each_machines_work_down(result):
    chart = opened(write_workbook(result_sheets(result, PROBLEM))).active
    assert list(chart.values)[:5] == [
        ("machine", "PM and lots", "W1", "=W2"),
        (None, "from", "2027-01-04", "2027-01-11"),
        ("saw", "PM", "oil ×2", None),
        ("saw", "A", 1200, 3.6),
        ("press", "PM", None, "(off)"),
    ]
    assert chart["D1"].data_type == "s"
    assert (chart.print_title_rows, chart.print_title_cols) == ("$1:$2", "$A:$B")
    assert chart.page_setup.orientation == "landscape"
    assert chart.oddHeader.left.text == "Saws && presses: plan"
    assert chart.protection.sheet


def test_without_its_problem_it_has_no_dates_and_names_every_level(result):
    chart = opened(write_workbook(result_sheets(result))).active
    assert list(chart.values)[1] == ("saw", "PM", "oil, none, oil", "none ×3")


def test_it_is_not_read_back_and_is_no_csv_file(result):
    sheets = result_sheets(result, PROBLEM)
    book = write_workbook(sheets)
    assert (read_any(book).value, read_any(book).warnings) == (result, ())
    assert read_plan(book, PROBLEM, dict).warnings == ()
    assert "plan.csv" not in write_csv(sheets)


def test_a_large_workbook_is_written_row_by_row_and_holds_the_same(result, monkeypatch):
    small = write_workbook(result_sheets(result, PROBLEM))
    monkeypatch.setattr(xlsx_out, "_CELLS_IN_MEMORY", 0)
    large = write_workbook(result_sheets(result, PROBLEM))
    assert "xl/sharedStrings.xml" not in zipfile.ZipFile(io.BytesIO(large)).namelist()
    assert [list(each.values) for each in opened(large)] == [list(e.values) for e in opened(small)]
    assert read_any(large).value == result
