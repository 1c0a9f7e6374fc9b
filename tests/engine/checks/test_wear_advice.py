"""Warnings about wear and the week's rules, from a problem and from its plan."""

import math

import pytest

from lotwise.checks.advice import problem_warnings
from lotwise.checks.plan_advice import plan_warnings
from lotwise_schemas import load_problem
from lotwise_schemas.examples import EXAMPLES, example
from tests.engine.checks.by_textbook import textbook_result
from tests.engine.solving import changed, data_of
from tests.paths import WEAR, read

PRESS = changed(read(WEAR / "one-press.json"), capacity_confidence=0.5)
CARRIED_ONLY = ("wear", "opening_age", "inspection_interval", "correction_cost", "correction_time")
RENEWED = dict.fromkeys(CARRIED_ONLY) | {"pm_slots": 1}
SHUT = {"working_time": [80, 0, 80, 80, 80, 80]}
PIN = {"machine": "press", "period": "W2", "levels": ["service"]}
ROSTERS = [{"id": "short", "working_time": 80}, {"id": "long", "working_time": 8000}]
LITTLE = [product | {"demand": 500} for product in PRESS["products"]]


def weibull(shape, scale):
    return {"distribution": "weibull", "shape": shape, "scale": scale}


def lasting(shape, scale):
    return RENEWED | {"shift": weibull(shape, scale), "failure": weibull(shape, scale)}


def serviced(*weeks):
    return [
        {"machine": "press", "period": f"W{t}", "levels": ["service" if t in weeks else "none"]}
        for t in range(1, 7)
    ]


def of_problem(**change):
    return problem_warnings(load_problem(changed(PRESS, **change)))


def of_plan(data=PRESS, **change):
    problem = load_problem(changed(data, **change))
    return plan_warnings(problem, textbook_result(problem))


@pytest.mark.parametrize(
    ("change", "code", "words"),
    [
        ({"machines": lasting(2, 700)}, "wear_outlasts_period", 'set its wear to "carried"'),
        ({"machines": {"shift": weibull(2, 3)}}, "early_shift", "shorter inspection_interval"),
        ({"machines": {"failure": weibull(2, 0.1)}}, "frequent_failures", "same unit of time"),
        (
            {"machines": lasting(2, 90) | SHUT, "pinned_pm": [PIN]},
            "pinned_pm_in_shutdown",
            "is ignored",
        ),
        (
            {"products": {"min_stock": 100, "min_stock_cost": 1}},
            "stock_held_back",
            "lower min_stock_cost or raise shortage_cost",
        ),
    ],
)
def test_a_problem_draws_one_warning_that_says_what_to_write(change, code, words):
    (warning,) = of_problem(**change)
    assert warning.code == code
    assert words in warning.message


@pytest.mark.parametrize(
    "change",
    [
        {"machines": lasting(2, 150)},
        {"machines": lasting(1, 7000)},
        {"machines": lasting(0.7, 7000)},
        {"machines": {"shift": weibull(2, 20)}},
        {"machines": {"rosters": ROSTERS, "inspection_interval": None}},
        {"machines": SHUT, "pinned_pm": [PIN]},
        {"machines": lasting(2, 90) | SHUT, "pinned_pm": [PIN | {"levels": [], "idle": True}]},
        {"products": {"min_stock": 100, "min_stock_cost": 0.95}},
    ],
)
def test_a_reasonable_problem_draws_none(change):
    assert of_problem(**change) == ()


@pytest.mark.parametrize("name", EXAMPLES)
def test_no_example_draws_one(name):
    assert problem_warnings(load_problem(example(name))) == ()


def test_a_lightly_loaded_machine_should_be_allowed_to_work_less():
    (warning,) = of_plan(products=LITTLE, pinned_pm=serviced())
    assert (warning.code, warning.machine) == ("lightly_loaded", "press")
    assert "give it rosters or set may_idle" in warning.message
    assert 0.1 < warning.amount < 0.3
    assert of_plan(products=LITTLE, pinned_pm=serviced(), machines={"may_idle": True}) == ()


def test_a_machine_that_is_left_worn_should_get_a_last_max_age():
    (warning,) = of_plan(pinned_pm=serviced(1, 2, 3))
    assert (warning.code, warning.period) == ("ends_worn", "W6")
    assert warning.amount == pytest.approx(0.3 * (0.3 * 206 + 80) + 320)
    assert "with about 206 for the last" in warning.message
    assert of_plan(pinned_pm=serviced(1, 2, 3), machines={"max_age": [900] * 5 + [470]}) == ()
    assert of_plan(pinned_pm=serviced(1, 4)) == ()
    improving = {"shift": weibull(0.8, 300), "failure": None}
    assert of_plan(pinned_pm=serviced(1, 2, 3), machines=improving) == ()


def test_sales_that_are_lost_to_a_stock_target_are_pointed_out():
    short = {"demand": 9000, "shortage": "lost", "min_stock": 400}
    plan = {"pinned_pm": serviced(1, 4)}
    (warning,) = of_plan(products=short | {"min_stock_cost": 5}, **plan)
    assert (warning.code, warning.product, warning.period) == ("stock_held_back", "crate", "W1")
    assert warning.amount == pytest.approx(400)
    assert of_plan(products=short | {"min_stock_cost": 0.05}, **plan) == ()


def test_a_required_pm_that_a_shift_may_drop_comes_with_that_chance():
    pins = [
        {"machine": "press", "period": period, "levels": ["none", "full", "full"]}
        for period in ("Jan", "Feb", "Mar")
    ]
    data = changed(data_of("paper-1"), pinned_pm=pins, capacity_confidence=0.5)
    rule, once = {"machine": "press", "any_of": ["full"]}, -math.expm1(-4.5 * 0.5**3)
    (warning,) = of_plan(data, required_pm=[rule | {"earliest": "Feb"}, rule])
    assert warning.code == "required_pm_may_be_dropped"
    assert warning.amount == pytest.approx(once**2)
    assert f"{once**2:.0%} chance" in warning.message
    assert of_plan(data, required_pm=[rule], machines={"shift": None}) == ()
