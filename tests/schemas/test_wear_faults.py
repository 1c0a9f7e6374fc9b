"""Carried machines and the rules of a working week: what is refused, and what is filled in."""

import pytest

from lotwise.checks.space import plan_count
from lotwise.data.own_plan import OwnLot, OwnPattern, OwnPlan
from lotwise_schemas import dump_problem, dump_result, load_problem
from tests.schemas.inputs import PRESS, changed, faults_of, week
from tests.schemas.results import result_for

M, RENEWED = "/machines/0", "/machines/1"
LOT = {"product": "A", "machine": "press", "period": "W1", "quantity": 5, "started": True}


def pin(period="W1", machine="press", **fields):
    return {"/pinned_pm": [{"machine": machine, "period": period, **fields}]}


def due(**fields):
    return {"/required_pm": [{"machine": "press", "any_of": ["service"], **fields}]}


@pytest.mark.parametrize(
    ("changes", "pointer", "code", "words"),
    [
        *(
            ({f"{RENEWED}/{name}": 1}, None, "conflicting_fields", 'Set wear to "carried"')
            for name in ("max_age", "inspection_interval", "correction_cost", "correction_time")
        ),
        ({f"{RENEWED}/opening_age": 0}, None, "conflicting_fields", "as new"),
        ({f"{M}/restoration_cost": 9}, None, "conflicting_fields", "in pm_levels"),
        ({f"{M}/wear": "carry"}, None, "unknown_choice", 'Did you mean "carried"?'),
        ({f"{M}/pm_slots": 0}, None, "out_of_range", "at least 1"),
        ({f"{M}/pm_slots": [0, 1]}, None, "out_of_range", "at least 1"),
        ({f"{M}/inspection_interval": 0}, None, "out_of_range", "above 0"),
        ({f"{M}/max_age": [1, 2]}, None, "wrong_length", "2 numbers for 3 periods"),
        ({f"{M}/pm_levels/0/effect": None}, None, "missing_field", "1 makes it as new"),
        *(
            (
                {f"{M}/pm_levels/1": {"id": "none", name: 0.5}},
                f"{M}/pm_levels/1/{name}",
                "conflicting_fields",
                "another id",
            )
            for name in ("cost", "effect", "duration", "crew_time")
        ),
        ({f"{M}/rosters": []}, None, "empty", "at least one row"),
        ({f"{M}/working_time": 80}, None, "conflicting_fields", "each roster has its own"),
        ({f"{M}/rosters/1/id": "days"}, None, "repeated_id", "rows 1 and 2"),
        ({f"{M}/rosters/1/cost": [1]}, None, "wrong_length", 'Roster "nights"'),
        ({f"{M}/rosters/0/working_time": None}, None, "missing_field", "required"),
        ({"/periods/0/crew_time": -1}, None, "out_of_range", "negative"),
        ({"/products/0/min_stock_cost": [1]}, None, "wrong_length", "1 number"),
        (pin(), "/pinned_pm/0/levels", "missing_field", "one level for each slot"),
        (pin(levels=["none"], roster="day"), "/pinned_pm/0/roster", "unknown_id", '"days"?'),
        (pin(machine="saw", roster="days"), "/pinned_pm/0/roster", "unknown_id", "no rosters"),
        (pin(levels=["none"], idle=True), "/pinned_pm/0/idle", "conflicting_fields", "may_idle"),
        (
            pin("W3", levels=["none"], idle=True, roster="days"),
            "/pinned_pm/0/roster",
            "conflicting_fields",
            "works no roster",
        ),
        (
            pin("W3", levels=["none"] * 2) | {f"{M}/pm_slots": 2},
            "/pinned_pm/0/levels",
            "wrong_length",
            "has one slot",
        ),
        (
            pin(machine="saw", idle=True, levels=["oil"]),
            "/pinned_pm/0/idle",
            "conflicting_fields",
            "Leave levels empty",
        ),
        (due(any_of=[]), "/required_pm/0/any_of", "empty", "List the PM levels"),
        (due(any_of=["service", "none"]), "/required_pm/0/any_of/1", "conflicting_fields", "no PM"),
        (due(any_of=["oil"]), "/required_pm/0/any_of/0", "unknown_id", 'no PM level "oil"'),
        (due(machine="pres"), "/required_pm/0/machine", "unknown_id", '"press"?'),
        (due(latest="W9"), "/required_pm/0/latest", "unknown_id", 'no period "W9"'),
        (due(earliest="W2", latest="W1"), "/required_pm/0/latest", "conflicting_fields", "Swap"),
        (
            {"/pinned_lots": [LOT | {"period": "W2"}]},
            "/pinned_lots/0/started",
            "conflicting_fields",
            "first period",
        ),
        (
            {"/pinned_lots": [LOT, LOT | {"product": "B"}]},
            "/pinned_lots/1/started",
            "conflicting_fields",
            "only one",
        ),
        ({"/previous_plan": {"result": {}}}, None, "missing_field", "a whole result"),
        ({"/previous_plan": {"lots": [LOT, LOT]}}, "/previous_plan/lots/1", "repeated_row", "same"),
    ],
    ids=lambda value: ascii(value)[:40],
)
def test_a_fault_says_what_to_write(changes, pointer, code, words):
    (fault,) = faults_of(changed(changes, week()))
    assert (fault.pointer, fault.code) == (pointer or next(iter(changes)), code)
    assert words in fault.detail


@pytest.mark.parametrize(
    "changes",
    [
        {f"{M}/pm_levels": [], f"{M}/restoration_cost": 0},
        {f"{M}/pm_levels/1": {"id": "none", "cost": 0, "effect": 0}},
        {f"{M}/pm_levels/1": {"id": "look"}},
        pin("W3", levels=["service"], idle=True),
        pin("W3", levels=["service"]) | {f"{M}/pm_slots": 2},
        pin(machine="saw", idle=True),
        # These two cannot hold, which the result says.
        pin("W2", levels=["none"], roster="nights"),
        pin(levels=["service"]) | {f"{M}/pm_levels/0/duration": 999},
        {"/required_pm": due()["/required_pm"] * 2},
    ],
)
def test_what_is_allowed_is_read_and_written(changes):
    problem = load_problem(changed(changes, week()))
    assert load_problem(dump_problem(problem)) == problem


def test_a_carried_machine_has_one_slot_by_default():
    assert [each["pm_slots"] for each in dump_problem(load_problem(week()))["machines"]] == [1, 0]


def test_a_whole_result_is_a_previous_plan_less_the_rows_that_no_longer_apply():
    result = dump_result(result_for(("A", "gone"), ("W0", "W1", "W2"), ("press", "sold")))
    result["lots"][2]["quantity"], result["maintenance"][2]["levels"] = 0, []
    assert load_problem(week() | {"previous_plan": result}).previous_plan == OwnPlan(
        maintenance=(
            # The machine has no such level any more, so whatever it gets will be a change.
            OwnPattern(machine="press", period="W1", levels=("pm",)),
            OwnPattern(machine="press", period="W2", levels=("none",)),
        ),
        lots=(OwnLot(product="A", machine="press", period="W1", quantity=50.25),),
    )


@pytest.mark.parametrize(
    ("changes", "by_period"),
    [
        ({}, 4 * 2 * 2),
        ({f"{M}/pm_slots": [1, 2]}, 12 * 6 * 2),
        ({f"{M}/may_idle": True}, 6 * 4 * 2),
        (pin(levels=["none"]), 2 * 2 * 2),
        (pin(levels=["none"], roster="days"), 1 * 2 * 2),
        (pin("W3", levels=["none"]), 4 * 2 * 1),
        ({M: PRESS | {"wear": "renewed", "pm_slots": 2, "may_idle": True}}, 3 * 2 * 1),
    ],
)
def test_plans_are_counted_over_rosters_idle_slots_and_what_pins_leave_open(changes, by_period):
    saw = 2**3  # It works or idles in each period.
    assert plan_count(load_problem(changed(changes, week()))) == by_period * saw
