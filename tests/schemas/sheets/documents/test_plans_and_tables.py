"""The readers of an edited plan and of one plain table."""

from datetime import date
from functools import partial

import pytest

from lotwise_schemas import Fault, InvalidInput
from lotwise_schemas.sheets import Column, read_plan, read_table
from tests.schemas.sheets.books import (
    PROBLEM,
    as_folder,
    as_workbook,
    csv_file,
    faults,
    in_both_forms,
    refusal,
)

EDITED = {
    "summary": [["field", "value"], ["profit", "#REF!"]],
    "maintenance": [
        ["machine", "period", "levels", "idle", "available_time", "time_1"],
        ["Säge", date(2026, 1, 1), None, "yes", "stale", None],
        ["Säge", "2026-02", "Full; none", None, None, 0.5],
    ],
    "lots": [
        ["product", "machine", "period", "quantity", "conforming"],
        [7, "Säge", "Feb-26", "90"],
    ],
}
COLUMNS = [Column("time", required=True), Column("event", "flag", aliases=("failed",))]
history = partial(read_table, columns=COLUMNS, load=list)


def objecting_to(pointer):
    def load(data):
        raise InvalidInput([Fault("out_of_range", pointer, "Observation in row 1: too much.")])

    return load


@in_both_forms
def test_only_the_decisions_of_an_edited_plan_count(save):
    loaded = read_plan(save(EDITED), PROBLEM, dict)
    assert loaded.warnings == ()
    assert loaded.value == {
        "maintenance": [
            {"machine": "Säge", "period": "2026-01", "levels": [], "idle": True},
            {"machine": "Säge", "period": "2026-02", "levels": ["full", "none"]},
        ],
        "lots": [{"product": "007", "machine": "Säge", "period": "2026-02", "quantity": 90}],
    }


@pytest.mark.parametrize(
    ("pointer", "place"),
    [("/lots/0/quantity", "lots!D2"), ("/maintenance/1/levels/1", "maintenance!C3")],
)
def test_a_plans_faults_get_their_cells(pointer, place):
    read = partial(read_plan, problem=PROBLEM, load=objecting_to(pointer))
    assert faults(as_workbook(EDITED), read) == [(place, "out_of_range")]


def test_a_plan_without_its_levels_is_not_taken_for_one_without_pm():
    book = EDITED | {"maintenance": [["machine", "period"], ["Säge", "2026-01"]]}
    read = partial(read_plan, problem=PROBLEM, load=dict)
    assert faults(as_folder(book), read) == [("maintenance!A1", "missing_column")]


@pytest.mark.parametrize(
    "source",
    [
        b"time,event\n1250.5,1\n30,0\n",
        "Press 4, 2026\n\nFailed;Time\nja;1.250,5\nnein;30\n".encode("utf-16"),
        as_workbook({"Notes": [["x"]], "Sheet2": [["time", "event"], [1250.5, True], [30, 0]]}),
    ],
    ids=["clean", "german", "workbook"],
)
def test_a_plain_table_is_read_like_any_other(source):
    assert history(source).value == [{"time": 1250.5, "event": True}, {"time": 30, "event": False}]


def test_decimal_commas_in_a_single_column_are_not_delimiters():
    assert history(b"time\n12,5\n7\n").value == [{"time": 12.5}, {"time": 7}]


def test_a_tables_faults_get_their_cells_in_place_of_a_row_count():
    read = partial(read_table, columns=COLUMNS, load=objecting_to("/0/time"))
    assert str(refusal(csv_file([["Title"], ["event", "time"], [1, 5]]), read)) == (
        "history!B3: too much."
    )


def test_two_sheets_that_could_be_the_table_are_not_guessed_between():
    rows = [["time"], [1]]
    assert faults(as_workbook({"A": rows, "B": rows}), history) == [("", "repeated_sheet")]
    assert history(as_workbook({"A": [["time"], [2]], "History": rows})).value == [{"time": 1}]
