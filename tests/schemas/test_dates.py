"""Dates in a problem, from JSON, sheets and Python."""

import json
from dataclasses import replace
from datetime import date, datetime

import pytest

from lotwise.checks.coherence import require_coherent
from lotwise_schemas import dump_problem, load_problem
from lotwise_schemas.dates import days_meant
from lotwise_schemas.sheets import problem_sheets, read_any_problem, write_csv, write_workbook
from tests.schemas.sheets.books import (
    PLANT,
    PROBLEM,
    as_workbook,
    faults,
    in_both_forms,
    read_cleanly,
    tables,
)


def dated(first, second, **fields):
    periods = [PLANT["periods"][0] | first, PLANT["periods"][1] | second]
    return PLANT | {"periods": periods} | fields


WEEK = ["monday", "tuesday", "wednesday", "thursday", "friday", "saturday"]
DATED = load_problem(
    dated(
        {"start": "2026-01-05"},
        {"start": "2026-02-02", "end": "2026-02-27"},
        working_days=["Mon", "TUESDAY", 3, *WEEK[3:]],
        holidays=["2026-01-06", "2026-02-16"],
    )
)


def test_dates_come_back_from_every_form():
    assert (DATED.periods[1].end, DATED.working_days) == (date(2026, 2, 27), tuple(WEEK))
    assert load_problem(dump_problem(DATED)) == DATED == require_coherent(DATED)
    assert read_cleanly(write_csv(problem_sheets(DATED))) == DATED
    assert read_cleanly(write_workbook(problem_sheets(DATED))) == DATED


def test_a_problem_without_dates_is_dumped_without_them():
    assert not dump_problem(PROBLEM).keys() & {"working_days", "holidays"}


@pytest.mark.parametrize(
    ("first", "second", "place", "code"),
    [
        ({"start": "2026-01-05"}, {}, "1/start", "missing_field"),
        ({"end": "2026-01-05"}, {}, "0/start", "missing_field"),
        ({"start": "2026-01-05"}, {"start": "2026-01-05"}, "1/start", "conflicting_fields"),
        ({"start": "2026-02-30"}, {"start": "2026-03-05"}, "0/start", "wrong_type"),
        (
            {"start": "2026-01-05", "end": "2026-02-02"},
            {"start": "2026-02-02"},
            "1/start",
            "conflicting_fields",
        ),
        (
            {"start": "2026-01-05", "end": "2026-01-04"},
            {"start": "2026-02-02"},
            "0/end",
            "conflicting_fields",
        ),
    ],
)
def test_dates_that_cannot_hold_are_refused(first, second, place, code):
    assert faults(dated(first, second), load_problem) == [(f"/periods/{place}", code)]


def test_objects_are_held_to_the_same_rules():
    with pytest.raises(ValueError, match=r"periods\[1\].start: .* order of time"):
        require_coherent(replace(DATED, periods=DATED.periods[::-1]))
    with pytest.raises(ValueError, match="at least one day"):
        require_coherent(replace(DATED, working_days=()))


@in_both_forms
@pytest.mark.parametrize("days", ["Mon-Sat", "Mo bis Fr, Sa", "lundi au samedi", "1-6"])
def test_dates_are_read_as_people_type_them(save, days):
    periods = [
        ["id", "length", "Start", "End"],
        ["2026-01", None, datetime(2026, 1, 5), None],
        ["2026-02", 1.5, "2/2/2026", "27/2/2026"],
    ]
    book = tables(periods=periods)
    book["settings"] += [["Working days", days], ["holidays", "6.1.2026; 16.2.2026"]]
    assert read_cleanly(save(book)) == DATED


def test_a_date_that_could_be_two_is_refused():
    periods = [["id", "start"], ["2026-01", "1/1/2026"], ["2026-02", "1/2/2026"]]
    assert faults(as_workbook(tables(periods=periods))) == [("periods!B3", "ambiguous_date")]


LINES = [
    ("007", "2026-01-05", 1000),
    ("007", "2026-02-01", 200),
    ("1001", "2026-01-31", 30),
    ("1001", "2026-02-27", 45),
]


def with_lines(lines, periods=None):
    data = dump_problem(DATED) | ({"periods": periods} if periods else {})
    data["products"] = [row | {"demand": None} for row in data["products"]]
    keys = ("product", "date", "quantity")
    return data | {"demand": [dict(zip(keys, line, strict=True)) for line in lines]}


def test_order_lines_add_up_in_their_periods():
    assert load_problem(with_lines(LINES)) == DATED


def test_a_product_may_hold_its_own_lines():
    data = with_lines(LINES[2:])
    data["products"][0]["demand"] = [{"date": day, "quantity": n} for _, day, n in LINES[:2]]
    assert load_problem(data) == DATED
    data["products"][0]["demand"][1]["date"] = "soon"
    assert faults(data, load_problem) == [("/products/0/demand/1/date", "wrong_type")]


def test_lines_outside_the_periods_are_backlog_or_left_out():
    data = with_lines([*LINES, ("007", "2026-01-04", 7), ("007", "2026-02-28", 9)])
    loaded = read_any_problem(json.dumps(data).encode())
    first = loaded.value.products[0]
    assert (first.demand, first.opening_backlog) == ((1200, 0), 7)
    told = [(each.code, each.amount) for each in loaded.warnings]
    assert told == [("demand_is_backlog", 7), ("demand_after_periods", 9)]
    with pytest.warns(UserWarning, match="backlog|Left out"):
        assert load_problem(data) == loaded.value


@pytest.mark.parametrize(
    ("ids", "demand"),
    [
        (("2026-01", "2026-02"), (1000, 200)),
        (("Januar 2026", "Feb 2026"), (1000, 200)),
        (("2026-Q1", "2026-Q2"), (1200, 0)),
        (("KW 02/2026", "2026-W05"), (1000, 200)),
        (("5.1.2026", "2.2.2026"), (1200, 0)),
    ],
)
def test_periods_without_a_start_are_dated_by_their_ids(ids, demand):
    data = with_lines(LINES[:2], [{"id": each} for each in ids]) | {"pinned_pm": None}
    assert read_any_problem(json.dumps(data).encode()).value.products[0].demand == demand


def test_lines_that_cannot_be_placed_are_refused():
    undated = with_lines(LINES, [{"id": "W1"}, {"id": "W2"}]) | {"pinned_pm": None}
    assert faults(undated, load_problem) == [("/demand/0/date", "missing_field")]
    stranger = with_lines([("008", "2026-01-05", 1)])
    assert faults(stranger, load_problem) == [("/demand/0/product", "unknown_id")]
    both = with_lines(LINES) | {"products": PLANT["products"][:1] + with_lines([])["products"][1:]}
    assert faults(both, load_problem) == [("/products/0/demand", "conflicting_fields")]


@in_both_forms
def test_a_sheet_of_dated_lines_gives_the_same_demand(save):
    days = [(product, date.fromisoformat(day), units) for product, day, units in LINES]
    book = tables(
        periods=[
            ["id", "length", "start", "end"],
            ["2026-01", None, "2026-01-05", None],
            ["2026-02", 1.5, "2026-02-02", "2026-02-27"],
        ],
        demand=[["Item", "Delivery date", "Qty"], *map(list, days)],
    )
    assert read_cleanly(save(book)).products == DATED.products
    book["demand"][2][1] = "soon"
    assert [place.split("!")[1] for place, _ in faults(save(book))] == ["B3"]


def test_a_word_with_a_turkish_capital_i_stays_one_word():
    assert days_meant("1 NİSAN 2026") == set()
