from dataclasses import asdict

import pytest

import lotwise
from benchmarks.plants import plant
from lotwise.runtime.deadline import Deadline
from lotwise.search.root_bound import first_rounds
from lotwise.wear.lookup import PatternLookup
from lotwise_schemas import load_problem
from tests.engine.solving import case, never, prepared_for, solved
from tests.paths import BENCH, CASES, EXPECTED, PUBLIC, read
from tests.runs import slow

PATTERNS = read(CASES / "expected-studies.json")["patterns"]


@pytest.mark.parametrize("name", EXPECTED)
def test_each_case_has_its_status_and_profit(name):
    result = solved(case(name))
    assert (result.status, result.stopped_by) == (EXPECTED[name]["status"], "proof")
    if result.status == "optimal":
        assert result.profit == pytest.approx(EXPECTED[name]["profit"], abs=0.01)
        assert result.gap == 0


@pytest.mark.parametrize("name", PATTERNS)
def test_pattern_figures_match_the_reference(name):
    problem = case(name)
    for expected in PATTERNS[name]:
        pattern = asdict(
            PatternLookup(problem)(problem.machines[0], 1.0, tuple(expected["levels"]))
        )
        for figure in expected.keys() - {"levels"}:
            assert pattern[figure] == pytest.approx(expected[figure], abs=1e-6)


def test_the_small_plant_is_proven():
    result = solved(case("plant-s"), workers=2, time_limit=120)
    assert result.status == "optimal"
    best = read(BENCH / "expected.json")["plant-s"]["best_known"]
    assert result.profit == pytest.approx(best, abs=0.01)


@pytest.mark.parametrize(("name", "gap"), [("plant-m", 0.004), ("plant-m-rules", 0.015)])
def test_larger_plants_are_proven_within_a_gap(name, gap):
    result = solved(case(name), workers=2, gap=gap, time_limit=120)
    assert (result.status, result.stopped_by) == ("optimal", "proof")
    assert result.gap <= gap
    assert result.bound >= read(BENCH / "expected.json")[name]["best_known"]


@pytest.mark.skipif(not PUBLIC.exists(), reason="The public lot-sizing instances are not here.")
@pytest.mark.parametrize("name", ["miplib-pp08a", slow("trigeiro-G53")])
def test_public_instances_reach_their_published_optima(name):
    optimum, profits = read(PUBLIC / "expected.json")[name]["profit"], [None]
    result = lotwise.solve(
        load_problem(read(PUBLIC / f"{name}.json")),
        lotwise.Options(time_limit=200),
        workers=2,
        on_progress=lambda progress: profits.append(progress.profit),
        stop=lambda: profits[-1] == pytest.approx(optimum, abs=0.01),
    )
    assert result.profit == pytest.approx(optimum, abs=0.01)
    assert result.bound >= optimum - 0.01


def test_a_tight_budget_does_not_loosen_the_bound():
    problem = load_problem(plant((40, 16, 3, 3), seed=11, load=0.6) | {"pm_budget": 50_000})
    deadline = Deadline.after(120, never)
    outcome = first_rounds(prepared_for(problem).instance, deadline, seconds=120, rounds=8)
    assert solved(problem, workers=2, gap=0.01).profit > 0.99 * outcome.bound
