"""The rule of a CMMS, and the PM that follows from it."""

import numpy as np
import pytest

from lotwise.studies.separate.choice import choose_paths
from lotwise.studies.separate.settings import settings_of
from lotwise.wear.lookup import PatternLookup
from lotwise_schemas import load_problem
from tests.engine.studies.asking import worn

WEIBULL = {"distribution": "weibull", "shape": 2.5, "scale": 1000}
SERVICE = {"id": "S", "cost": 1, "effect": 1, "duration": 4}
OVERHAUL = {"id": "O", "cost": 9, "effect": 1, "duration": 16}


def plant(crew=(None,) * 12, machines=1, top=None, **fields):
    """Weeks of 100 hours. A service pays every 447."""
    machine = {"wear": "carried", "failure": WEIBULL, "repair_cost": 5}
    machine |= {"pm_levels": [SERVICE, OVERHAUL], **fields}
    data = {
        "periods": [{"id": t, "length": 100, "crew_time": time} for t, time in enumerate(crew)],
        "products": [{"id": "A", "demand": 0, "price": 0}],
        "machines": [machine | {"id": f"M{k}"} for k in range(machines)],
        "routings": [{"product": "A", "machine": "M0", "rate": 1}],
    }
    return load_problem(data | (top or {}))


def chosen(problem):
    return choose_paths("fixed_interval", problem, settings_of(problem, ()), {}, lambda: False)


def calendar(problem):
    """A letter for each slot, machine after machine."""
    return "".join(level for pin in chosen(problem).pins for level in pin.levels).replace(
        "none", "."
    )


def overhaul(earliest, latest, machine="M0", any_of=("O",)):
    return {"machine": machine, "any_of": any_of, "earliest": earliest, "latest": latest}


@pytest.mark.parametrize(("effect", "interval"), [(1, 446.658), (0.8, 359.916), (0.5, 241.401)])
def test_the_interval_and_its_cost_are_those_of_theory(effect, interval):
    [rule] = chosen(plant(pm_levels=[SERVICE | {"effect": effect}])).intervals

    assert rule.interval == pytest.approx(interval, abs=0.001)
    assert rule.cost_per_time == pytest.approx(2.5 / (1.5 * interval), rel=1e-5)


@pytest.mark.parametrize(("cost", "crew", "level"), [(1.5, 16, "O"), (1.5, 8, "S"), (3, 16, "S")])
def test_the_level_is_the_cheapest_in_the_long_run_that_the_crew_can_do(cost, crew, level):
    levels = [SERVICE | {"effect": 0.5}, OVERHAUL | {"cost": cost}]

    assert chosen(plant([crew], pm_levels=levels)).intervals[0].level == level


def test_with_shifts_the_long_run_cost_is_that_of_a_long_plan_and_the_least():
    problem = load_problem(worn("one-press"))
    [machine], [rule] = problem.machines, chosen(problem).intervals

    def cost_per_time(interval):
        age = interval / machine.effects[0]
        cycle = PatternLookup(problem)(machine, interval, ("service",), age)
        return (cycle.pm + cycle.inspection + cycle.repair + cycle.restoration) / interval

    intervals = np.arange(80, 400, 8.0)
    costs = list(map(cost_per_time, intervals))
    assert rule.level == "service"
    assert rule.interval == pytest.approx(intervals[np.argmin(costs)], abs=8)
    assert rule.cost_per_time == pytest.approx(min(costs), rel=1e-3)


@pytest.mark.parametrize(
    "wear", [None, {"distribution": "exponential", "mean": 90}, WEIBULL | {"shape": 0.7}]
)
def test_without_wear_no_pm_pays(wear):
    problem = plant(failure=wear, shift=wear, correction_cost=3, restoration_cost_per_time=1)

    assert (chosen(problem).intervals[0].level, calendar(problem)) == (None, "." * 12)


@pytest.mark.parametrize(
    ("wear", "least", "most"),
    [
        ({"distribution": "lognormal", "sigma": 0.3, "median": 500}, 200, 500),
        ({"distribution": "gamma", "shape": 9, "scale": 50}, 150, 450),
        (WEIBULL | {"shape": 40}, 800, 1000),
    ],
)
def test_a_machine_that_wears_out_is_serviced_before_its_typical_life(wear, least, most):
    assert least < chosen(plant(failure=wear)).intervals[0].interval < most


@pytest.mark.parametrize(
    ("arguments", "expected"),
    [
        ({}, "....S...S..."),
        ({"opening_age": 300}, ".S...S...S.."),
        ({"pm_slots": 2, "crew": [None] * 5}, ".........S"),
        ({"crew": [4, 4, 4, 4, 0, 3, 4, 4, 4, 4, 4, 4]}, "......S...S."),
        ({"crew": [4] * 7, "machines": 2}, "....S.." + ".....S."),
        ({"working_time": [100] * 4 + [0, 0] + [100] * 6}, "....S.....S."),
        ({"max_age": 300}, "...S..S..S.."),
        ({"max_age": 400, "crew": [4, 4, 4, 0, 0, 4, 4, 4]}, "..S...S."),
        ({"top": {"pinned_pm": [{"machine": "M0", "period": 2, "levels": ["O"]}]}}, "..O...S...S."),
        ({"top": {"required_pm": [overhaul(1, 6)]}}, "....S.O...S."),
        ({"top": {"required_pm": [overhaul(1, 6)]}, "crew": [16] * 4 + [4] * 4}, "...O...S"),
        ({"top": {"required_pm": [overhaul(1, 6, any_of=["S", "O"])]}}, "....S...S..."),
        ({"top": {"required_pm": [overhaul(0, 3), overhaul(2, 9)]}}, "...O...S...S"),
        (
            {"top": {"required_pm": [overhaul(4, 4, "M1")]}, "machines": 2, "crew": [16] * 6},
            ".....S" + "....O.",
        ),
    ],
)
def test_pm_is_done_when_due_and_bends_to_the_rules(arguments, expected):
    assert calendar(plant(**arguments)) == expected


def test_only_where_its_own_level_cannot_keep_max_age_does_it_take_another():
    levels = [SERVICE | {"effect": 0.5}, OVERHAUL]

    assert calendar(plant([None] * 4, pm_levels=levels, max_age=[999] * 3 + [200])) == "..SS"
    assert calendar(plant([None] * 4, pm_levels=levels, max_age=[999] * 3 + [100])) == "..SO"


def test_a_machine_leaves_the_crew_time_that_a_later_one_cannot_do_without():
    duties = [overhaul(0, 0), overhaul(4, 4, "M1")]

    assert calendar(plant([16] * 6, 2, {"required_pm": duties})) == "O....S" + "....O."


@pytest.mark.parametrize(
    ("arguments", "code"),
    [
        ({"max_age": 50}, "max_age"),
        ({"max_age": 150, "crew": [0] * 3}, "crew_time"),
        ({"top": {"required_pm": [overhaul(1, 2)]}, "working_time": 10}, "required_pm"),
    ],
)
def test_a_rule_that_it_cannot_keep_is_its_reason(arguments, code):
    [reason] = chosen(plant(**arguments)).reasons

    assert (reason.code, reason.machine) == (code, "M0")
