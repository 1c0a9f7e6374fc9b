"""Values for each period: wide, long, or beside the other fields."""

import pytest

from lotwise_schemas.sheets import read_any_problem
from tests.schemas.sheets.books import (
    LONG_DEMAND,
    PROBLEM,
    as_folder,
    faults,
    in_both_forms,
    read_cleanly,
    refusal,
    tables,
)


@in_both_forms
@pytest.mark.parametrize("header", [LONG_DEMAND[0], ["SKU", "Month", "Qty"]])
def test_long_demand_in_any_order(save, header):
    assert read_cleanly(save(tables(demand=[header, *LONG_DEMAND[1:]]))) == PROBLEM


@pytest.mark.parametrize(
    "cells",
    [
        {"F1": "Demand 2026-01", "F2": 1200, "F3": 30, "G1": "demand_2026-02", "G2": 0, "G3": 45},
        {"F1": "demand", "F2": "1200; 0", "F3": "[30, 45]"},
    ],
)
def test_demand_among_the_products_own_columns(cells):
    book = tables({f"products!{cell}": value for cell, value in cells.items()}, demand=None)
    assert read_cleanly(as_folder(book)) == PROBLEM


def test_periods_that_are_numbers_are_not_confused_with_the_data():
    demand = [["Demand"], ["product", 1, 2], ["007", 2, 1], ["1001", 1, 2]]
    book = tables(periods=[["id"], [1], [2]], demand=demand, pinned_pm=None)
    assert [each.demand for each in read_cleanly(as_folder(book)).products] == [(2, 1), (1, 2)]


def test_a_long_sheet_may_carry_other_fields():
    cells = {"demand!D1": "min_stock", "demand!D2": 5, "demand!D5": 7}
    problem = read_cleanly(as_folder(tables(cells, demand=LONG_DEMAND)))
    assert [each.min_stock for each in problem.products] == [0, (7, 5)]


def test_the_tables_own_value_stands_for_the_periods_left_out():
    price = [["product", "2026-02"], ["1001", 22]]
    setups = [["product", "machine", "period", "value"], ["007", "Säge", "2026-01", 9]]
    book = tables({"routings!E1": "setup_cost", "routings!E2": 4}, price=price, setup_cost=setups)
    problem = read_cleanly(as_folder(book))
    assert (problem.products[1].price, problem.routings[0].setup_cost) == ((20, 22), (9, 4))


def test_a_shutdown_may_be_the_only_working_time_given():
    book = tables(working_time=[["machine", "period", "working_time"], ["Säge", "2026-01", 0]])
    assert read_cleanly(as_folder(book)).machines[0].working_time == (0, 1.5)


def test_rows_that_an_export_leaves_out_are_no_demand_and_it_says_so():
    demand = [row for row in LONG_DEMAND if row[2] != 0]
    loaded = read_any_problem(as_folder(tables(demand=demand)))
    assert loaded.value == PROBLEM
    assert [each.code for each in loaded.warnings] == ["missing_periods"]
    assert '"007" has no demand for the period "2026-02"' in loaded.warnings[0].message
    said = tables({"products!F1": "demand", "products!F2": 0, "products!F3": 0}, demand=demand)
    assert read_cleanly(as_folder(said)) == PROBLEM


@in_both_forms
@pytest.mark.parametrize(
    ("book", "expected"),
    [
        (tables({"demand!C3": None}), ("demand!C3", "missing_field")),
        (tables({"demand!C3": None}, demand=LONG_DEMAND), ("demand!C3", "missing_field")),
        (tables({"demand!C3": -1}), ("demand!C3", "out_of_range")),
        (tables({"demand!C2": -1}, demand=LONG_DEMAND), ("demand!C2", "out_of_range")),
        (tables({"demand!D1": "Feb-26", "demand!D2": 5}), ("demand!D1", "repeated_period")),
        (tables({"demand!C1": "2026-03"}), ("demand!C1", "unknown_id")),
        (tables(demand=[*LONG_DEMAND, ["007", "2026-03", 1]]), ("demand!B6", "unknown_id")),
        (tables(demand=[*LONG_DEMAND, ["008", "2026-01", 1]]), ("demand!A6", "unknown_id")),
        (tables({"demand!C1": "Demnad"}, demand=LONG_DEMAND), ("demand!C1", "unknown_field")),
        (
            tables({"products!F1": "demand", "products!F3": 9}),
            ("products!F3", "conflicting_fields"),
        ),
    ],
)
def test_what_is_missing_or_given_twice_is_refused_at_its_cell(save, book, expected):
    assert faults(save(book)) == [expected]


def test_a_period_given_twice_names_both_cells():
    price = [["product", "period", "price"], ["007", "2026-02", 1], ["007", "2026-02", 2]]
    (fault,) = refusal(as_folder(tables(price=price))).faults
    assert '"2026-02": here and at price!C2' in fault.detail


def test_a_line_of_demand_that_stands_twice_is_added_with_a_warning():
    loaded = read_any_problem(as_folder(tables(demand=[*LONG_DEMAND, LONG_DEMAND[1]])))
    assert loaded.value.products[1].demand == (30, 90)
    (warning,) = loaded.warnings
    assert warning.message.startswith("demand!A6: this row is the same as row 2")


def test_a_date_that_fits_two_periods_is_refused():
    periods = [["id"], ["2026-01-02"], ["2026-02-01"]]
    demand = [["product", "01/02/2026", "2026-02-01"], ["007", 1, 2], ["1001", 3, 4]]
    book = tables(periods=periods, demand=demand, pinned_pm=None)
    assert faults(as_folder(book)) == [("demand!B1", "ambiguous_id")]
