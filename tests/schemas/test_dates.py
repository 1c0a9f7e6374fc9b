"""Dates in a problem, from JSON, sheets and Python."""

from dataclasses import replace
from datetime import date, datetime

import pytest

from lotwise.checks.coherence import require_coherent
from lotwise_schemas import dump_problem, load_problem
from lotwise_schemas.sheets import problem_sheets, write_csv, write_workbook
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
