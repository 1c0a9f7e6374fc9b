"""Rosters, required PM and the previous plan as sheets."""

from dataclasses import replace
from functools import partial

import pytest

from lotwise_schemas import dump_result, load_problem
from lotwise_schemas.sheets import (
    problem_sheets,
    read_any,
    read_any_problem,
    read_plan,
    result_sheets,
    write_csv,
    write_workbook,
)
from lotwise_schemas.studies.plans import load_plan
from tests.schemas.inputs import changed, week
from tests.schemas.results import result_for
from tests.schemas.sheets.books import (
    PROBLEM,
    as_folder,
    faults,
    in_both_forms,
    read_cleanly,
    refusal,
    tables,
)

WEEK = {
    "periods": [["id"], ["W1"], ["W2"], ["W3"]],
    "products": [["id", "demand", "price"], ["A", 1, 1], ["B", 1, 1]],
    "machines": [["id", "wear", "may_idle"], ["press", "Carried", None], ["saw", None, "yes"]],
    "pm_levels": [
        ["machine", "id", "cost", "effect"],
        ["press", "service", 900, "70%"],
        ["saw", "oil", None, None],
    ],
    "rosters": [
        ["machine", "roster", "working time", "cost"],
        ["press", "days", 80, None],
        ["press", "nights", None, 500],
    ],
    "roster_working_time": [
        ["machine", "roster", "W1", "W2", "W3"],
        ["press", "Days", None, None, 0],
        ["press", "nights", 120, 0, 0],
    ],
    "routings": [["product", "machine", "rate"], ["A", "press", 1], ["B", "press", 1]],
}
_ROSTERS = ["machine", "id", "cost"], ["press", "days", None], ["press", "nights", 500]
_TIMES = {"days": (80, 80, 0), "nights": (120, 0, 0)}


def book(cells=None, **sheets):
    others = dict.fromkeys(("settings", "demand", "pinned_pm"))
    return tables(cells, **(others | WEEK | sheets))


def result():
    base = result_for(periods=("W1", "W2", "W3"), levels=("service",))
    figures = {"working_time": 80, "crew_time": 4, "opening_age": 1 / 3, "closing_age": 80.1}
    first, second, shut = (replace(row, expected_shifts=0.2, **figures) for row in base.maintenance)
    rows = replace(first, roster="nights"), replace(second, roster="days"), replace(shut, idle=True)
    return replace(base, maintenance=rows, breakdown=replace(base.breakdown, roster=500, changes=7))


@in_both_forms
@pytest.mark.parametrize(
    "sheets",
    [
        {},
        {
            "rosters": list(_ROSTERS),
            "roster_working_time": [["machine", "roster", "week", "working_time"]]
            + [["press", r, f"W{t + 1}", x] for r in _TIMES for t, x in enumerate(_TIMES[r])],
        },
        {
            "rosters": [
                [*_ROSTERS[0], "working time W1", "working time W2", "working time W3"],
                *([*row, *_TIMES[row[1]]] for row in _ROSTERS[1:]),
            ],
            "roster_working_time": None,
        },
    ],
    ids=["wide", "long", "columns"],
)
def test_a_rosters_times_are_read_in_each_form(save, sheets):
    assert read_cleanly(save(book(**sheets))) == load_problem(week())


def test_ids_in_rules_are_matched_as_anywhere_else():
    rules = {
        "required_pm": [["machine", "any of", "latest"], ["Press", "Service", "w2"]],
        "pinned_pm": [
            ["machine", "period", "levels", "roster", "idle"],
            ["press", "W1", "None", "Nights", None],
            ["saw", "W1", None, None, "x"],
        ],
    }
    assert read_cleanly(as_folder(book(**rules))) == load_problem(
        week()
        | {
            "required_pm": [{"machine": "press", "any_of": ["service"], "latest": "W2"}],
            "pinned_pm": [
                {"machine": "press", "period": "W1", "levels": ["none"], "roster": "nights"},
                {"machine": "saw", "period": "W1", "idle": True},
            ],
        }
    )


def test_a_period_without_a_max_age_has_no_limit():
    sheet = [["machine", "W1", "W2", "W3"], ["press", None, None, 400]]
    assert read_cleanly(as_folder(book(max_age=sheet))).machines[0].max_age == (1e30, 1e30, 400)


_DUE = [["machine", "any_of", "earliest", "latest"], ["press", "service", "W2", "W1"]]
_LOTS = [["product", "machine", "period", "quantity"], ["A", "press", "W1", -1]]


@pytest.mark.parametrize(
    ("cells", "sheets", "place", "code"),
    [
        ({"rosters!D3": -5}, {}, "rosters!D3", "out_of_range"),
        ({"roster_working_time!D3": -1}, {}, "roster_working_time!D3", "out_of_range"),
        ({"roster_working_time!D3": None}, {}, "roster_working_time!D3", "missing_field"),
        ({"roster_working_time!B2": "dawn"}, {}, "roster_working_time!B2", "unknown_id"),
        ({"roster_working_time!A2": "saw"}, {}, "roster_working_time!A2", "unknown_id"),
        (
            {"rosters!A4": "drill", "rosters!B4": "x", "rosters!C4": 1},
            {},
            "rosters!A4",
            "unknown_id",
        ),
        ({"pm_levels!D2": None}, {}, "pm_levels!D2", "missing_field"),
        ({"machines!D1": "opening age", "machines!D3": 5}, {}, "machines!D3", "conflicting_fields"),
        ({"machines!D1": "opening aeg"}, {}, "machines!D1", "unknown_field"),
        ({}, {"required_pm": _DUE}, "required_pm!D2", "conflicting_fields"),
        ({}, {"previous_lots": _LOTS}, "previous_lots!D2", "out_of_range"),
    ],
)
def test_a_fault_has_its_cell(cells, sheets, place, code):
    assert faults(as_folder(book(cells, **sheets))) == [(place, code)]


def test_rosters_times_on_the_machines_sheet_are_pointed_to_their_own():
    source = as_folder(book(working_time=WEEK["roster_working_time"], roster_working_time=None))
    assert "Call this sheet roster_working_time" in str(refusal(source))


def test_a_planners_own_age_crew_and_maintenance_are_skipped_and_not_refused():
    own = {"machines!G1": "Age", "periods!C1": "Crew"}
    loaded = read_any_problem(as_folder(tables(own, maintenance=[["to do"]])))
    assert loaded.value == PROBLEM
    assert [each.code for each in loaded.warnings] == ["skipped_sheet", *["skipped_column"] * 2]


def test_a_results_sheets_can_be_pasted_as_the_previous_plan():
    files, last = (
        write_csv(problem_sheets(load_problem(week()))),
        write_csv(result_sheets(result())),
    )
    files |= {f"previous_{name}": last[name] for name in ("maintenance.csv", "lots.csv")}
    assert read_cleanly(files) == load_problem(week() | {"previous_plan": dump_result(result())})


@pytest.mark.parametrize("write", [write_workbook, write_csv])
def test_a_carried_machines_result_survives_and_is_a_plan(write):
    written, problem = write(result_sheets(result())), load_problem(week())
    assert read_any(written).value == result()
    load = partial(load_plan, problem=problem)
    assert read_plan(written, problem, load).value == load(dump_result(result()))


def test_an_edited_plan_that_names_no_roster_is_told_where():
    problem = load_problem(changed({"/machines/0/rosters/1/working_time": 99}, week()))
    rows = [["machine", "period", "levels", "roster"], ["press", "W1", "NONE", "Nights"]]
    edited = {"maintenance": [*rows, ["press", "W2", None, None]], "lots": _LOTS[:1]}
    read = partial(read_plan, problem=problem, load=partial(load_plan, problem=problem))
    assert faults(as_folder(edited), read) == [("maintenance!D3", "missing_field")]
