"""The audit of carried wear and the week's rules, on plans that the textbook model made."""

from dataclasses import replace

import pytest

from lotwise.checks.audit import audit
from lotwise_schemas import load_problem
from tests.engine.checks.by_textbook import textbook_result
from tests.engine.checks.test_audit import findings, with_row
from tests.engine.mixes import wear_mix
from tests.engine.solving import changed
from tests.paths import WEAR, read


def pin(period, level, **more):
    return {"machine": "press", "period": period, "levels": [level], **more}


CRATES = {"product": "crate", "machine": "press", "period": "W1"}
# Its ages end at 460, 234, 0 and 96; the crew works for 4 in W2 and for 16 in W3.
DATA = changed(
    read(WEAR / "pinned-idle-and-roster.json"),
    pinned_pm=[
        pin("W1", "none", roster="one shift"),
        pin("W2", "service", roster="with Saturday"),
        pin("W3", "overhaul", idle=True),
        pin("W4", "none", roster="with Saturday"),
    ],
    pinned_lots=[CRATES | {"quantity": 500, "started": True}],
    products={"min_stock": 300, "min_stock_cost": 0.2},
    previous_plan={"maintenance": [pin("W1", "none"), pin("W2", "none")]},
    pm_change_cost=40,
    lot_change_cost=7,
)
PRESS = DATA["machines"][0]
SERVICE, OVERHAUL = PRESS["pm_levels"]
REQUIRED = {"machine": "press", "any_of": ["overhaul"]}


def crew_limit(period, limit):
    return [row | {"crew_time": limit} if row["id"] == period else row for row in DATA["periods"]]


@pytest.fixture(scope="module")
def result():
    return textbook_result(load_problem(DATA))


def test_the_textbooks_plans_for_random_mixes_pass():
    problems = [load_problem(wear_mix(seed, periods=3)) for seed in range(24, 48)]
    planned = [(each, result) for each in problems if (result := textbook_result(each))]
    assert len(planned) > 12
    for problem, result in planned:
        audit(problem, result)


@pytest.mark.parametrize(
    "change",
    [
        {},
        {"machines": {"max_age": [460 * (1 - 5e-7), 234, 0, 96]}},
        {"periods": crew_limit("W3", 16 * (1 - 5e-7))},
        {"required_pm": [REQUIRED | {"earliest": "W3", "latest": "W3"}, REQUIRED]},
        {"pinned_pm": [pin("W2", "service")]},
        {"pm_budget": 3500},
        {"accounting": "published"},
    ],
)
def test_a_plan_passes_under_rules_that_it_just_keeps(result, change):
    audit(load_problem(changed(DATA, **change)), result)


@pytest.mark.parametrize(
    ("change", "finding"),
    [
        ({"machines": {"max_age": 460 * (1 - 2e-6)}}, "W1: max_age is not kept"),
        ({"machines": {"opening_age": 400}}, "opening_age does not follow"),
        ({"machines": {"pm_levels": [SERVICE | {"effect": 0.6}, OVERHAUL]}}, "closing_age does"),
        ({"machines": {"pm_levels": [SERVICE, OVERHAUL | {"duration": 81}]}}, "W3: the PM's dur"),
        ({"machines": {"pm_levels": [SERVICE | {"duration": 97}, OVERHAUL]}}, "W2: the PM's dur"),
        ({"machines": {"pm_levels": [SERVICE | {"crew_time": 1}, OVERHAUL]}}, "not the levels'"),
        ({"machines": {"pm_levels": [SERVICE, OVERHAUL | {"cost": 1}]}}, "The pm term"),
        ({"machines": {"inspection_interval": 9}}, "out_of_control_share is not the pattern's"),
        ({"machines": {"correction_time": 1.1}}, "available_time is not the pattern's"),
        ({"machines": {"correction_cost": 91}}, "The restoration term"),
        ({"machines": {"inspection_cost": 13}}, "The inspection term"),
        ({"machines": {"may_idle": False}, "pinned_pm": []}, "may not idle"),
        (
            {"machines": {"rosters": PRESS["rosters"][:2]}, "pinned_pm": []},
            "roster is not on offer",
        ),
        ({"machines": {"rosters": [r | {"cost": 1} for r in PRESS["rosters"]]}}, "The roster term"),
        ({"capacity_confidence": 0.9}, "available_time is not the pattern's"),
        ({"periods": crew_limit("W3", 16 * (1 - 2e-6))}, "In period W3, PM takes 16"),
        ({"pm_budget": 3499}, "above pm_budget"),
        ({"required_pm": [REQUIRED | {"latest": "W2"}]}, "required_pm of overhaul on press"),
        ({"required_pm": [REQUIRED | {"earliest": "W4"}]}, "required_pm of overhaul on press"),
        ({"pinned_pm": [pin("W2", "service", roster="one shift")]}, "pinned_pm is not kept"),
        ({"pinned_pm": [pin("W2", "service", idle=True)]}, "pinned_pm is not kept"),
        ({"pinned_pm": [pin("W3", "overhaul")]}, "pinned_pm is not kept"),
        ({"pinned_pm": [pin("W3", "service", idle=True)]}, "pinned_pm is not kept"),
        ({"pinned_lots": [CRATES | {"quantity": 5000, "started": True}]}, "pinned lot of crate"),
        ({"pinned_lots": []}, "The setup term"),
        ({"routings": {"max_lot": 600}}, "period W1: the lot is above max_lot"),
        ({"products": {"min_stock_cost": None}}, "min_stock is not kept"),
        ({"products": {"min_stock_cost": 0.21}}, "The shortage term"),
        ({"pm_change_cost": 41}, "The changes term"),
        ({"lot_change_cost": 8}, "The changes term"),
    ],
)
def test_a_plan_is_refused_under_a_rule_that_it_breaks(result, change, finding):
    assert finding in findings(changed(DATA, **change), result)


@pytest.mark.parametrize(
    ("index", "fields", "finding"),
    [
        (0, {"working_time": 80}, "working_time is not the roster's"),
        (0, {"times": (20,)}, "not evenly spaced"),
        (0, {"expected_shifts": 0.1}, "expected_shifts is not the pattern's"),
        (0, {"expected_shifts": None}, "expected_shifts is not the pattern's"),
        (0, {"expected_failures": float("nan")}, "expected_failures is not the pattern's"),
        (0, {"shift_probability": 0.1}, "shift_probability is not the pattern's"),
        (0, {"completion_probability": 0.99}, "completion_probability is not that of the lots"),
        (0, {"completion_probability": 0.01}, "completion_probability is not that of the lots"),
        (0, {"closing_age": None}, "closing_age does not follow"),
        (2, {"levels": ()}, "exactly one slot"),
        (2, {"roster": "one shift"}, "a roster on an idle machine"),
        (2, {"available_time": 1}, "available_time is not 0"),
    ],
)
def test_a_spoilt_maintenance_row_is_refused(result, index, fields, finding):
    assert finding in findings(DATA, with_row(result, "maintenance", index, **fields))


def test_an_idle_machine_makes_no_lot(result):
    assert "lots on an idle machine" in findings(DATA, with_row(result, "lots", -1, period="W3"))


def test_only_a_started_lot_is_spared_min_lot_and_lot_multiple(result):
    found = findings(changed(DATA, routings={"min_lot": 9000, "lot_multiple": 9000}), result)
    assert "period W2: the lot is below min_lot" in found
    assert "period W2: the lot is not a lot_multiple" in found
    assert "period W1" not in found


@pytest.mark.parametrize(("confidence", "machine"), [(0.9, {}), (1, {"failure": None})])
def test_an_assured_time_may_be_rounded_but_not_another_value(confidence, machine):
    data = changed(DATA, capacity_confidence=confidence, machines=machine)
    result = textbook_result(problem := load_problem(data))
    first, *rest = result.maintenance

    def off_by(hours):
        row = replace(first, available_time=first.available_time + hours)
        return replace(result, maintenance=(row, *rest))

    for hours in (-1e-8, 0, 1e-8):
        audit(problem, off_by(hours))
    for hours in (-1, -0.01, 0.01, 1):  # a correction takes 1
        assert "available_time is not the pattern's" in findings(data, off_by(hours))
