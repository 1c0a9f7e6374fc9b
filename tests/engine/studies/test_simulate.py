import math
import tracemalloc

import pytest

from tests import paths
from tests.engine.studies.asking import (
    WEAR,
    ask,
    by_hand,
    case,
    faults,
    plan_by_hand,
    solved,
    with_machine,
    worn,
)
from tests.paths import read


@pytest.mark.parametrize(
    ("name", "planned", "finished", "mean"),
    [("paper-1", 15_553, 0.57, 9_411), ("capacity-confidence", 14_980, 0.87, 12_099)],
)
def test_the_papers_plan_earns_what_four_million_independent_runs_found(
    name, planned, finished, mean
):
    answer = ask("simulation", problem=case(name), plan=solved(case(name)), runs=300_000)

    profit = answer["profit"]
    assert profit["planned"] == pytest.approx(planned, abs=0.5)
    assert profit["mean"] == pytest.approx(mean, abs=3 * math.hypot(profit["standard_error"], 2))
    assert profit["p05"] < profit["p50"] < profit["p95"]
    assert sum(each["runs"] for each in answer["histogram"]) == 300_000
    for row in answer["maintenance"]:
        assert row["completion_probability"] == pytest.approx(finished, abs=0.005)


@pytest.mark.parametrize(
    "wear",
    [
        {"distribution": "weibull", "shape": 0.7, "scale": 1.5},
        {"distribution": "weibull", "shape": 3, "lambda": 4.5},
        {"distribution": "exponential", "mean": 0.9},
        {"distribution": "gamma", "shape": 3, "scale": 0.25},
        {"distribution": "lognormal", "sigma": 0.6, "median": 0.6},
    ],
)
def test_the_means_agree_with_the_exact_pattern_figures(wear):
    levels = [{"id": "full", "cost": 30, "duration": 0.04}, {"id": "half", "cost": 15}]
    problem = with_machine(
        by_hand(),
        shift=wear,
        failure=wear,
        pm_levels=levels,
        pm_slots=3,
        pm_imperfectness=0.8,
        repair_time=0.03,
    )
    plan = plan_by_hand(55, 45, levels=(["half", "full", "half"], ["full", "half", "full"]))
    exact = ask("evaluation", problem=problem, plan=plan)["maintenance"]

    simulated = ask("simulation", problem=problem, plan=plan, runs=200_000)["maintenance"]

    for row, known in zip(simulated, exact, strict=True):
        for name in (*WEAR, "completion_probability"):
            assert row[name] == pytest.approx(known[name], rel=0.015), name


def test_with_no_lots_the_mean_cost_is_the_expected_cost_and_accounting_plays_no_part():
    plan = solved(case("paper-1")) | {"lots": []}

    exact, published = (
        ask("simulation", problem=case(name), plan=plan, runs=100_000)["profit"]
        for name in ("paper-1", "paper-1-published")
    )

    assert exact["mean"] == pytest.approx(exact["planned"], abs=3 * exact["standard_error"])
    assert published["mean"] == exact["mean"]


@pytest.mark.parametrize(
    "name", ["rising-price", "lost-sales", "min-stock", "shutdown", "setup-time"]
)
def test_a_plant_without_wear_earns_what_was_planned_in_every_run(name):
    problem = with_machine(case(name), shift=None, failure=None)
    result = solved(problem)

    answer = ask("simulation", problem=problem, plan=result, runs=5)

    assert answer["profit"]["p05"] == answer["profit"]["p95"] == pytest.approx(result["profit"])
    assert {row["completion_probability"] for row in answer["maintenance"]} == {1}


@pytest.mark.parametrize(("shortage", "sold", "cost"), [("backorder", 90, 40), ("lost", 90, 20)])
def test_lots_that_do_not_fit_shrink_and_the_plan_is_played_with_a_warning(shortage, sold, cost):
    problem = with_machine(by_hand(), working_time=[0.5, 1])
    problem["routings"][0]["setup_time"] = 0.1
    problem["products"][0]["shortage"] = shortage

    answer = ask("simulation", problem=problem, plan=plan_by_hand(50, 50), runs=1)

    assert answer["profit"]["mean"] == pytest.approx(sold * 10 - 90 * 4 - 40 - cost - 10)
    assert answer["profit"]["standard_error"] is None
    assert answer["fill_rate"] == pytest.approx(sold / 100)
    assert [row["completion_probability"] for row in answer["maintenance"]] == [0, 1]
    assert [warning["code"] for warning in answer["warnings"]] == ["available_time"]


def test_the_seed_decides_the_answer_and_the_workers_do_not():
    request = {"problem": case("paper-2"), "plan": solved(case("paper-2")), "runs": 150_000}

    one, three = (ask("simulation", workers, seed=5, **request) for workers in (1, 3))

    assert one == three
    assert ask("simulation", seed=6, **request)["profit"]["mean"] != one["profit"]["mean"]


def test_memory_does_not_grow_with_products_times_runs():
    problem = by_hand()
    problem["products"] += [{"id": n, "demand": 1, "price": 1} for n in range(1000)]
    tracemalloc.start()

    ask("simulation", problem=problem, plan=plan_by_hand(50, 50), runs=12_000)

    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 80e6  # One table by product and run would take 96 MB.


def test_a_machine_that_breaks_down_without_end_still_gets_an_answer():
    failure = {"distribution": "weibull", "shape": 40, "scale": 0.001}
    problem = with_machine(by_hand(), failure=failure, repair_time=1)

    assert ask("simulation", problem=problem, plan=plan_by_hand(5), runs=10)["fill_rate"] == 0


def test_too_many_runs_are_refused():
    [fault] = faults("simulation", problem=by_hand(), plan=plan_by_hand(), runs=1_000_001)

    assert (fault.code, fault.pointer) == ("limit_exceeded", "/runs")


@pytest.mark.parametrize(
    ("name", "planned", "mean"), [("one-press", 50_908, 50_051), ("confidence", 50_892, 50_151)]
)
def test_a_carried_press_earns_what_a_million_independent_runs_found(name, planned, mean):
    path = enumerate(read(paths.WEAR / "expected.json")[name]["levels"]["press"], 1)
    pins = [{"machine": "press", "period": f"W{week}", "levels": [level]} for week, level in path]
    plan = solved(worn(name, pinned_pm=pins))

    profit = ask("simulation", problem=worn(name), plan=plan, runs=100_000)["profit"]

    assert profit["planned"] == pytest.approx(planned, abs=0.5)
    assert profit["mean"] == pytest.approx(mean, abs=3 * math.hypot(profit["standard_error"], 2))


@pytest.mark.parametrize(
    "wear",
    [
        {"distribution": "weibull", "shape": 0.7, "scale": 0.8},
        {"distribution": "gamma", "shape": 3, "scale": 0.25},
        {"distribution": "gamma", "shape": 2, "scale": 0.001},  # where survival underflows
        {"distribution": "lognormal", "sigma": 0.6, "median": 0.6},
    ],
)
def test_a_carried_machines_means_agree_with_its_exact_figures(wear):
    problem = with_machine(
        by_hand(),
        wear="carried",
        opening_age=3,
        shift=wear,
        failure={"distribution": "weibull", "shape": 2, "scale": 1},
        pm_levels=[{"id": "half", "cost": 15, "effect": 0.5, "duration": 0.04}],
        pm_slots=3,
        pm_imperfectness=0.7,
        inspection_interval=0.2,
        inspection_cost=1,
        repair_cost=7,
        repair_time=0.03,
        correction_cost=4,
        correction_time=0.02,
        restoration_cost=0,
        restoration_cost_per_time=20,
    )
    plan = plan_by_hand(50, 50, levels=(["none", "half", "half"], ["half", "none", "half"]))
    exact = ask("evaluation", problem=problem, plan=plan)["maintenance"]

    simulated = ask("simulation", problem=problem, plan=plan, runs=30_000)["maintenance"]

    for row, known in zip(simulated, exact, strict=True):
        for name in (*WEAR, "completion_probability", "expected_shifts"):
            assert row[name] == pytest.approx(known[name], rel=0.025), name
    cost = ask("simulation", problem=problem, plan=plan | {"lots": []}, runs=10_000)["profit"]
    assert cost["mean"] == pytest.approx(cost["planned"], abs=3 * cost["standard_error"])


@pytest.mark.parametrize(
    "name", ["rosters", "stock-target", "lot-under-way", "previous-plan", "renewed-with-rules"]
)
def test_without_wear_the_weeks_rules_earn_what_was_planned(name):
    problem = worn(name)
    problem["machines"] = [row | {"shift": None, "failure": None} for row in problem["machines"]]
    result = solved(problem, gap=0.05)

    profit = ask("simulation", problem=problem, plan=result, runs=3)["profit"]

    assert profit["p05"] == profit["p95"] == pytest.approx(result["profit"])
    assert result["lots"]


def test_pm_in_a_shutdown_is_paid_for_and_takes_the_age_away():
    failure = {"distribution": "weibull", "shape": 2, "scale": 1}
    problem = with_machine(by_hand(), wear="carried", opening_age=9, working_time=[0, 1])
    levels = [{"id": "full", "cost": 30, "effect": 1, "duration": 0.5}]
    problem = with_machine(problem, pm_levels=levels, failure=failure, restoration_cost=0)
    plan = plan_by_hand(levels=(["full"], ["none"]))

    answer = ask("simulation", problem=problem, plan=plan, runs=4_000)

    shut, worked = answer["maintenance"]
    assert answer["profit"]["mean"] == -30 - 2 * (50 + 100)
    assert (shut["available_time"], shut["expected_failures"]) == (0, 0)
    assert worked["expected_failures"] == pytest.approx(1, abs=0.06)


def test_stock_that_is_only_a_target_is_sold_when_a_lot_falls_short():
    problem = with_machine(by_hand(), working_time=[0.4, 1])
    problem["products"][0] |= {"opening_stock": 20, "min_stock": 20, "min_stock_cost": 0.5}

    answer = ask("simulation", problem=problem, plan=plan_by_hand(50, 50), runs=1)

    # Ten units are missing from the first period on, and the stock stands in for them.
    assert answer["fill_rate"] == 1
    assert answer["profit"]["mean"] == pytest.approx(
        1000 - 90 * 4 - 40 - 10 - 2 * (10 * 1 + 10 * 0.5)
    )
