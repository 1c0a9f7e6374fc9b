"""Each rule on PM has a reason of its own name, with an amount that is enough."""

import pytest

import lotwise
from lotwise_schemas import load_problem
from tests.engine.solving import changed, solved, worn

PRESS = worn("one-press")
OVERHAUL = {"machine": "press", "any_of": ["overhaul"], "earliest": "W2", "latest": "W3"}


def pin(period, level, **more):
    return {"machine": "press", "period": period, "levels": [level], **more}


def with_crew(data, time):
    return data | {"periods": [period | {"crew_time": time} for period in data["periods"]]}


def reasons(data):
    result = solved(data)
    assert (result.status, result.stopped_by) == ("infeasible", "proof")
    return {reason.code: reason for reason in result.reasons}


def test_an_age_that_no_pm_can_keep():
    (reason,) = reasons(changed(PRESS, machines={"max_age": 70})).values()
    assert (reason.code, reason.machine, reason.period) == ("max_age", "press", "W1")
    assert reason.amount == pytest.approx(10)


def test_pinned_pm_beyond_the_crew():
    (reason,) = reasons(with_crew(PRESS, 10) | {"pinned_pm": [pin("W2", "overhaul")]}).values()
    assert (reason.code, reason.period, reason.amount) == ("crew_time", "W2", 6)


def test_a_required_pm_that_pins_leave_no_slot():
    pins = [pin("W2", "none"), pin("W3", "service")]
    (reason,) = reasons(PRESS | {"required_pm": [OVERHAUL], "pinned_pm": pins}).values()
    assert (reason.code, reason.machine) == ("required_pm", "press")
    assert "overhaul on machine press in periods W2 to W3" in reason.message


@pytest.mark.parametrize(
    "rule", [{"required_pm": [OVERHAUL]}, {"pinned_pm": [pin("W3", "overhaul")]}]
)
def test_pm_that_is_longer_than_the_working_time(rule):
    (reason,) = reasons(changed(PRESS, machines={"working_time": 12}) | rule).values()
    assert (reason.code, reason.period, reason.amount) == ("pm_duration", "W3", 4)


def test_rules_that_rule_one_another_out_each_offer_a_way():
    found = reasons(with_crew(PRESS, 10) | {"required_pm": [OVERHAUL]})
    assert set(found) == {"crew_time", "required_pm"}
    assert found["crew_time"].amount == 6


def test_the_budget_and_the_age_offer_what_is_enough():
    data = changed(PRESS, machines={"max_age": 600}, pm_budget=100)
    found = reasons(data)
    assert solved(data | {"pm_budget": 100 + found["pm_budget"].amount}).status == "optimal"
    assert (found["max_age"].period, found["max_age"].amount) == ("W6", pytest.approx(300))


def test_a_pinned_lot_that_fits_only_on_a_machine_younger_than_the_budget_allows():
    lot = {"product": "crate", "machine": "press", "period": "W6", "quantity": 4550}
    assert solved(PRESS | {"pinned_lots": [lot]}).status == "optimal"
    assert (
        reasons(PRESS | {"pinned_lots": [lot], "pm_budget": 0})["pinned_lots_exceed_time"].period
        == "W6"
    )


def test_a_planners_own_plan_is_told_each_rule_that_it_breaks():
    plan = solved(PRESS)
    strict = changed(with_crew(PRESS, 3), machines={"max_age": 400}, required_pm=[OVERHAUL])
    result = lotwise.evaluate(load_problem(strict), plan)
    assert {reason.code for reason in result.reasons} == {"crew_time", "max_age", "required_pm"}


@pytest.mark.parametrize(
    "name", ["rosters", "previous-plan", "lot-under-way", "pinned-idle-and-roster"]
)
def test_a_solved_plan_evaluates_to_itself(name):
    problem = load_problem(worn(name))
    plan = solved(problem, gap=0.05)
    again = lotwise.evaluate(problem, plan)
    assert (again.status, again.maintenance) == ("feasible", plan.maintenance)
    assert again.profit == pytest.approx(plan.profit)
