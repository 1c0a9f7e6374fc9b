"""What a planner's own plan must say, and what goes without saying."""

from functools import partial

import pytest

from lotwise.checks.coherence import require_fitting
from lotwise.data.own_plan import OwnPattern, OwnPlan
from lotwise_schemas import dump_result, load_problem
from lotwise_schemas.studies.plans import load_plan
from tests.schemas.inputs import changed, faults_of, places, week
from tests.schemas.results import result_for

PROBLEM = load_problem(week())
FIRST, SECOND = {"period": "W1", "roster": "nights"}, {"period": "W2", "levels": ["service"]}


def plan(*rows):
    return {"maintenance": [{"machine": "press", **row} for row in rows], "lots": []}


def decisions(data, problem=PROBLEM):
    rows = load_plan(data, problem).maintenance
    return [(row.levels, row.roster, row.idle) for row in rows if row.machine == "press"]


def test_no_pm_the_only_roster_and_a_shutdown_go_without_saying():
    assert decisions(plan(FIRST, SECOND)) == [
        (("none",), "nights", False),
        (("service",), "days", False),
        (("none",), None, True),
    ]


def test_an_idle_or_shut_carried_machine_keeps_its_one_level_and_loses_its_roster():
    idle = FIRST | {"idle": True, "levels": ["service"]}
    first, _, shut = decisions(plan(idle, SECOND, SECOND | {"period": "W3"}))
    assert first == shut == (("service",), None, True)


def test_a_carried_machine_is_idle_only_where_the_plan_says_so():
    problem = load_problem(changed({"/machines/0/may_idle": True}, week()))
    assert decisions(plan(FIRST, {"period": "W2"}), problem)[1] == (("none",), "days", False)


def test_a_pin_stands_for_a_row_only_if_it_leaves_no_roster_open():
    pin = {"machine": "press", "period": "W1", "levels": ["service"]}
    settled = load_problem(week() | {"pinned_pm": [pin | {"roster": "days"}]})
    assert decisions(plan(SECOND), settled)[0] == (("service",), "days", False)
    assert decisions(plan({"period": "W1"}, SECOND), settled)[0] == (("none",), "days", False)
    load = partial(load_plan, problem=load_problem(week() | {"pinned_pm": [pin]}))
    assert places(faults_of(plan(SECOND), load)) == [("/maintenance", "missing_row")]


@pytest.mark.parametrize(
    ("row", "field", "code", "words"),
    [
        ({}, "roster", "missing_field", '"days" or "nights"'),
        ({"roster": "night"}, "roster", "unknown_id", 'Did you mean "nights"?'),
        ({"idle": True, "levels": ["none"] * 2}, "levels", "wrong_length", "has one slot"),
        (
            {"machine": "saw", "idle": True, "levels": ["oil"]},
            "idle",
            "conflicting_fields",
            "no PM",
        ),
    ],
)
def test_a_row_that_does_not_fit_is_refused(row, field, code, words):
    (fault,) = faults_of(plan({"period": "W1", **row}, SECOND), partial(load_plan, problem=PROBLEM))
    assert (fault.pointer, fault.code) == (f"/maintenance/0/{field}", code)
    assert words in fault.detail


def test_a_plan_built_in_python_is_fitted_and_refused_as_a_file_is():
    problem = load_problem(changed({"/machines/0/rosters": None}, week()))
    result = result_for(periods=("W1", "W2", "W3"), levels=("service",))
    assert require_fitting(result, problem) == load_plan(dump_result(result), problem)
    unnamed = OwnPlan(maintenance=[OwnPattern(machine="press", period="W1")])
    with pytest.raises(ValueError, match=r"plan\.maintenance\[0\]\.roster: .* roster is required"):
        require_fitting(unnamed, PROBLEM)
