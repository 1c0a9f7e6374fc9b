from itertools import product

import pytest

from lotwise.checks.audit import audit
from lotwise.studies.compare import CompareStudy
from lotwise.studies.separate.choice import choose_paths
from lotwise.studies.separate.settings import settings_of
from lotwise.studies.threads import run_study
from lotwise.wear.lookup import PatternLookup
from lotwise_schemas import load_problem
from tests.engine.studies.asking import ask, by_hand, with_machine, worn

AIMS = {
    "maintenance_first": lambda each: each.pm + each.inspection + each.repair + each.restoration,
    "production_first": lambda each: -each.available_time,
    "quality_first": lambda each: each.out_of_control_share,
    "no_pm": lambda each: each.pm,
}


def every_path(problem):
    """Of a single machine with one slot and even weeks: each department's total, if it is legal."""
    [machine], look_up, totals = problem.machines, PatternLookup(problem), {}
    ids = [period.id for period in problem.periods]
    for path in product(["service", "overhaul", "none"], repeat=len(ids)):
        age, weeks = machine.opening_age, []
        for level in path:
            weeks.append(look_up(machine, 80, (level,), age))
            age = weeks[-1].closing_age
        windows = [
            path[ids.index(r.earliest) : ids.index(r.latest) + 1] for r in problem.required_pm
        ]
        if all("overhaul" in window for window in windows) and all(
            week.closing_age <= (machine.max_age or 1e9) and week.crew_time <= (p.crew_time or 99)
            for week, p in zip(weeks, problem.periods, strict=True)
        ):
            totals[path] = {name: sum(map(aim, weeks)) for name, aim in AIMS.items()}
    return totals


@pytest.mark.parametrize("with_rules", [False, True])
def test_each_department_takes_the_best_of_all_paths_with_ties_to_quality(with_rules):
    data = worn("one-press")
    data |= {"periods": data["periods"][:4]}
    data["products"] = [row | {"demand": 0} for row in data["products"]]
    if with_rules:
        data = with_machine(data, max_age=520)
        data["periods"][1]["crew_time"] = 4
        duty = {"machine": "press", "any_of": ["overhaul"], "earliest": "W2", "latest": "W4"}
        data["required_pm"] = [duty]
    problem = load_problem(data)
    totals = every_path(problem)

    for name in AIMS:
        pins = choose_paths(name, problem, settings_of(problem, ()), {}, lambda: False).pins

        best = min(totals, key=lambda path: (totals[path][name], totals[path]["quality_first"]))
        assert tuple(pin.levels[0] for pin in pins) == best, name


def mixed():
    """A carried machine that overtime pays for once, beside a renewed one that shares its crew."""
    data = by_hand()
    data["periods"] = [{"id": t, "crew_time": 3} for t in "123"]
    data["products"][0] |= {"demand": [150, 0, 50], "shortage": "lost", "holding_cost": 9}
    service = {"id": "service", "cost": 8, "effect": 1, "crew_time": 2}
    rosters = [
        {"id": "days", "working_time": 1, "cost": 1},
        {"id": "long", "working_time": 2, "cost": 9},
    ]
    wear = {"distribution": "weibull", "shape": 3, "scale": 1}
    machine = {"failure": wear, "repair_cost": 9, "repair_time": 0.01}
    data["machines"] = [
        machine | {"id": "M", "wear": "carried", "pm_levels": [service], "rosters": rosters},
        machine
        | {"id": "N", "pm_levels": [service | {"crew_time": 1}, {"id": "none"}], "pm_slots": 1},
    ]
    return with_machine(data, may_idle=True, opening_age=1) | {
        "required_pm": [{"machine": "M", "any_of": ["service"], "earliest": "2"}]
    }


def test_separate_plans_keep_the_rules_and_the_integrated_plans_rosters_and_idle_periods():
    problem = load_problem(mixed())

    found = run_study(CompareStudy(problem=problem), workers=1).strategies

    assert list(found) == ["integrated", *AIMS, "fixed_interval"]
    for each in found.values():
        audit(problem, each.result)
        weeks = [(row.roster, row.idle) for row in each.result.maintenance[:3]]
        assert (each.status, weeks) == ("optimal", [("long", False), (None, True), ("days", False)])
    assert found["no_pm"].gain > 0
    assert [rule.machine for rule in found["fixed_interval"].intervals] == ["M"]
    fixed, cheapest, fastest = (
        [row.levels for row in found[name].result.maintenance[3:]]
        for name in ("fixed_interval", "maintenance_first", "production_first")
    )
    assert fixed == cheapest != fastest


def test_a_department_gets_only_the_crew_time_that_pins_and_renewed_machines_leave():
    data = mixed() | {"pinned_pm": [{"machine": "N", "period": "1", "levels": ["service"]}]}
    problem = load_problem(data | {"periods": [{"id": t, "crew_time": 2} for t in "123"]})
    service_in_period_2 = {4: (0,)}

    found = choose_paths(
        "production_first", problem, settings_of(problem, ()), service_in_period_2, lambda: False
    )

    assert [pin.levels for pin in found.pins] == [("none",), ("none",), ("service",)]


def test_a_separate_plan_that_has_no_plan_says_why():
    found = ask("comparison", problem=worn("too-old-for-the-crew"))["strategies"]

    for each in found.values():
        assert (each["status"], each["gain"]) == ("infeasible", None)
        assert each["result"]["reasons"][0]["code"] in ("crew_time", "max_age")
    assert found["fixed_interval"]["intervals"][0]["machine"] == "press"
    assert "intervals" not in found["no_pm"]
