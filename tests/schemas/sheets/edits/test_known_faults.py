"""Files in tests/data/faults with their right results. Histories and formats have their own."""

from dataclasses import replace

import pytest

import lotwise
from lotwise.checks.advice import problem_warnings
from lotwise_schemas.sheets import read_any_problem
from lotwise_schemas.studies.fits.files import read_history
from tests.paths import ROOT
from tests.schemas.sheets.books import refusal

FAULTS = ROOT / "tests" / "data" / "faults"


def source(name):
    path = FAULTS / name
    return {f.name: f.read_bytes() for f in path.iterdir()} if path.is_dir() else path.read_bytes()


@pytest.fixture(scope="module")
def clean():
    return read_any_problem(source("strict-open-xml.xlsx")).value


@pytest.mark.parametrize(
    ("name", "told"),
    [
        ("products-and-demand-total-row", ['products: row 5, "Total"', 'demand: row 5, "Total"']),
        ("periods-total-row-and-demand-total-column", ['periods: row 6, "Total"', "demand!F1"]),
        ("pm-levels-subtotal", ['pm_levels: row 7, "Total"']),
        ("header-Hours", ['"Hours" as length']),
        ("header-Minimum_lot", ['"Minimum lot" as min_lot']),
        ("header-rate-with-unit", []),
        ("order-lines-pcs-and-amount", ['"Order qty" as quantity', '"Amount"']),
        ("order-lines-duplicates", ['"Order"', '"Customer"']),
        ("hidden-sheet-price", ['"Prices" is hidden']),
        ("dash-min-lot", []),
        ("na-max-lot", []),
        ("demand-transposed", []),
        ("money-380-comma-dash", []),
        ("duration-1h30", []),
    ],
)
def test_an_edited_workbook_gives_the_clean_problem(clean, name, told):
    loaded = read_any_problem(source(f"{name}.xlsx"))
    assert loaded.value == clean
    assert all(words in each.message for words, each in zip(told, loaded.warnings, strict=True))


@pytest.mark.parametrize("name", ["order-lines-dates-months", "w1-vs-w01"])
def test_demand_finds_its_periods_under_other_names(clean, name):
    problem = read_any_problem(source(f"{name}.xlsx")).value
    assert (problem.products, problem.machines) == (clean.products, clean.machines)


def test_a_note_is_no_period(clean):
    loaded = read_any_problem(source("note-under-periods-flat-demand.xlsx"))
    assert loaded.value.periods == clean.periods
    assert [each.code for each in loaded.warnings] == ["skipped_note"]


def test_a_shutdown_merged_over_two_weeks_holds_in_both(clean):
    machine = read_any_problem(source("merged-across-shutdown.xlsx")).value.machines[1]
    assert machine == replace(clean.machines[1], working_time=(120, 0, 0, 120))


def test_dust_below_zero_is_zero():
    assert read_any_problem(source("demand-minus-dust.json")).value.products[0].demand[1] == 0


@pytest.mark.parametrize(
    ("name", "place", "words"),
    [
        ("percent-nonconforming-price.xlsx", "products!D2", 'shown as "25%"'),
        ("csv-point-thousands", "demand!B2", "Write 4200 or 4.2"),
        ("periods-sorted-descending.xlsx", "periods!A3", "put the earliest first"),
        ("demand-negative.json", "/products/0/demand/1", "add 5 to opening_stock"),
        ("stock-negative.json", "/products/0/opening_stock", "8 as opening_backlog"),
    ],
)
def test_what_cannot_be_read_is_refused_with_what_to_write(name, place, words):
    (fault,) = refusal(source(name)).faults
    assert fault.place == place
    assert words in fault.detail


def test_a_list_of_dates_says_what_it_lacks_to_be_a_log():
    assert "no column event" in str(refusal(source("history-dates.xlsx"), read_history))


def test_machines_that_outlast_a_period_are_warned_of():
    problem = read_any_problem(source("wear-outlasts-period.json")).value
    assert "wear_outlasts_period" in {each.code for each in problem_warnings(problem)}


def test_a_lot_in_multiples_has_no_dust():
    result = lotwise.solve(read_any_problem(source("multiple-of-1.2.json")).value, workers=1)
    assert result.lots[0].quantity == 3.6


def test_one_impossible_demand_is_one_reason():
    result = lotwise.solve(read_any_problem(source("one-cell-infeasible.json")).value, workers=1)
    assert [(each.product, each.period) for each in result.reasons] == [("crate", "2027-01-18")]


def test_a_department_without_a_plan_names_the_budget(clean):
    own = lotwise.compare(clean, workers=1).strategies["quality_first"]
    assert [each.code for each in own.result.reasons] == ["pm_budget"]
