import pytest

from lotwise.checks.advice import problem_warnings
from lotwise.checks.space import pattern_count, plan_count, spell_count, total_pattern_count
from lotwise_schemas import load_problem
from tests.schemas.inputs import changed

SPARE = {"id": "spare", "demand": [1, 2, 3], "price": 9, "opening_backlog": 1}
PIN = {"machine": "press", "period": "Feb", "levels": ["full"] * 3}
SHUT = {"/machines/0/working_time": [1, 0, 1]}


def warnings_of(changes):
    return problem_warnings(load_problem(changed(changes)))


@pytest.mark.parametrize(
    ("changes", "code", "where"),
    [
        (
            {"/products/2": SPARE | {"opening_stock": 2}},
            "demand_without_routing",
            {"product": "spare", "amount": 5},
        ),
        (
            {"/products/0/price": [120, 70, 60]},
            "price_below_cost",
            {"product": "A", "period": "Feb", "amount": 2},
        ),
        (
            {"/periods/2/length": 30, "/machines/0/failure": None},
            "early_shift",
            {"machine": "press", "period": "Mar", "amount": 1},
        ),
        (
            {"/machines/0/failure": {"distribution": "exponential", "mean": 2**-14}},
            "frequent_failures",
            {"machine": "press", "amount": 4096},
        ),
        ({**SHUT, "/pinned_pm": [PIN]}, "pinned_pm_in_shutdown", {"period": "Feb"}),
        ({"/machines/1": {"id": "saw"}}, "machine_without_routing", {"machine": "saw"}),
        ({"/machines/0/pm_slots": None}, "pm_levels_without_slots", {"machine": "press"}),
        (
            {"/routings/0/min_lot": 21, "/routings/0/max_lot": 29, "/routings/0/lot_multiple": 10},
            "no_lot_possible",
            {"product": "A", "machine": "press", "amount": 1},
        ),
        ({"/options": {"gap": 5}}, "loose_gap", {"amount": 5}),
    ],
)
def test_what_is_probably_not_meant_draws_one_warning(changes, code, where):
    (warning,) = warnings_of(changes)
    assert warning.code == code
    assert {name: getattr(warning, name) for name in where} == where


@pytest.mark.parametrize(
    "changes",
    [
        {"/products/2": SPARE | {"opening_stock": 7}},
        {"/products/0/price/1": 0, "/products/0/demand/1": 0},
        {
            "/products/0/price": 60,
            "/machines/1": {"id": "saw"},
            "/routings/2": {"product": "A", "machine": "saw", "rate": 1, "production_cost": 60},
        },
        {**SHUT, "/pinned_pm": [PIN | {"period": "Jan"}]},
        {"/routings/0/min_lot": 0.3, "/routings/0/max_lot": 0.3, "/routings/0/lot_multiple": 0.1},
        {"/periods/0/length": 2, "/machines/0/pm_slots": [0, 3]},
    ],
)
def test_what_is_reasonable_draws_none(changes):
    assert warnings_of(changes) == ()


def test_plans_are_counted_with_pins_shutdowns_idling_and_slot_choices():
    problem = load_problem(changed({}, "moulding-shop"))
    assert [pattern_count(machine) for machine in problem.machines] == [3**2, 2 + 2**2]
    assert total_pattern_count(problem) == 9 + 6
    assert plan_count(problem) == 9**3 * (6 + 1) ** 3


def test_a_count_is_spelt_in_full_until_nobody_would_read_it():
    assert spell_count(plan_count(load_problem(changed({})))) == "19,683"
    assert spell_count(3 * 10**5000) == "about 3.0 × 10^5000"
