"""The public functions answer as the commands do, and refuse what they refuse."""

import subprocess
import sys
from dataclasses import replace

import numpy as np
import pytest

import lotwise
from lotwise_schemas import dump_result, load_problem
from lotwise_schemas.studies.kinds import dump_answer
from tests.engine.studies.asking import ask, by_hand, comparable, faults, plan_by_hand, with_machine

DATA = with_machine(by_hand(), shift={"distribution": "exponential", "mean": 2})
PROBLEM = load_problem(DATA)
PLAN = lotwise.OwnPlan(
    maintenance=[lotwise.OwnPattern(machine="M", period=t, levels=["none"]) for t in "21"],
    lots=[lotwise.OwnLot(product="A", machine="M", period=t, quantity=50) for t in "12"],
)
CALLS = {
    "comparison": lotwise.compare,
    "sweep": lotwise.sweep,
    "evaluation": lambda problem, **more: lotwise.evaluate(problem, PLAN, **more),
    "simulation": lambda problem, **more: lotwise.simulate(problem, PLAN, **more),
}


def request(kind, arguments):
    plan = {"plan": plan_by_hand(50, 50)} if kind in ("evaluation", "simulation") else {}
    return {"problem": DATA, **plan, **arguments}


@pytest.mark.parametrize(
    ("kind", "arguments"),
    [
        ("comparison", {}),
        ("sweep", {"vary": "products.price", "set": [9, 11], "simulate": 50, "seed": 4}),
        ("evaluation", {}),
        ("simulation", {"runs": 70, "seed": 9}),
    ],
)
def test_a_function_answers_as_a_request_does(kind, arguments):
    answer = dump_answer(kind, CALLS[kind](PROBLEM, **arguments))

    assert comparable(answer) == comparable(ask(kind, **request(kind, arguments)))


@pytest.mark.parametrize(
    ("kind", "arguments", "place"),
    [
        ("sweep", {"vary": "products.prize", "set": [1]}, "vary"),
        ("sweep", {"vary": "pm_budget"}, "set"),
        ("sweep", {"vary": "pm_budget", "set": 5}, "set"),
        ("sweep", {"vary": "pm_budget", "set": [1, -5]}, "set[1]"),
        ("sweep", {"vary": "routings.rate", "scale": [1, float("nan")]}, "scale[1]"),
        ("sweep", {"vary": "pm_budget", "set": [1], "simulate": True}, "simulate"),
        ("simulation", {"runs": 0}, "runs"),
        ("simulation", {"runs": 1_000_001}, "runs"),
        ("simulation", {"seed": -1}, "seed"),
    ],
)
def test_a_bad_argument_is_refused_in_the_words_of_a_request(kind, arguments, place):
    [fault] = faults(kind, **request(kind, arguments))

    with pytest.raises(ValueError, match=r"^\S+: ") as refusal:
        CALLS[kind](PROBLEM, **arguments)

    assert str(refusal.value) == f"{place}: {fault.detail}"


@pytest.mark.parametrize("kind", CALLS)
def test_a_bad_problem_is_refused_with_its_place(kind):
    problem = replace(PROBLEM, machines=[lotwise.Machine(id="M", pm_slots=2)])
    arguments = {"vary": "pm_budget", "set": [1]} if kind == "sweep" else {}

    with pytest.raises(ValueError, match=r"problem\.machines\[0\]\.pm_"):
        CALLS[kind](problem, **arguments)


@pytest.mark.parametrize(
    ("plan", "words"),
    [
        (replace(PLAN, lots=[replace(PLAN.lots[0], period="3")]), r"plan\.lots\[0\]\.period"),
        (replace(PLAN, maintenance=PLAN.maintenance[:1]), 'no maintenance row for "1"'),
        (lotwise.Result(status="infeasible", stopped_by="proof"), "has no plan"),
        (plan_by_hand(50), "must be a lotwise.OwnPlan"),
    ],
)
def test_what_is_no_plan_of_the_problem_is_refused(plan, words):
    with pytest.raises(ValueError, match=words):
        lotwise.evaluate(PROBLEM, plan)


def test_a_result_will_do_as_a_plan():
    result = lotwise.solve(PROBLEM, workers=1)

    assert lotwise.evaluate(PROBLEM, result).profit == pytest.approx(result.profit)
    simulated = dump_answer("simulation", lotwise.simulate(PROBLEM, result, runs=9))
    assert comparable(simulated) == comparable(
        ask("simulation", problem=DATA, plan=dump_result(result), runs=9)
    )


@pytest.mark.parametrize("values", [np.array([1, 2]), range(1, 3), iter([1.0, 2.0])])
def test_any_collection_of_numbers_will_do_as_points(values):
    answer = lotwise.sweep(PROBLEM, "products.price", scale=values, stop=lambda: True)

    assert (answer.complete, [point.value for point in answer.points]) == (False, [1, 2])


def test_options_workers_and_stop_are_heeded():
    with pytest.raises(ValueError, match=r"options\.time_limit"):
        lotwise.compare(PROBLEM, lotwise.Options(time_limit=-1))
    with pytest.raises(ValueError, match="workers must be at least 1"):
        lotwise.compare(PROBLEM, workers=0)
    with pytest.raises(InterruptedError):
        lotwise.simulate(PROBLEM, PLAN, stop=lambda: True)


def test_importing_lotwise_loads_no_numerical_library():
    script = "import sys, lotwise; sys.exit(bool({'numpy', 'scipy', 'ortools'} & set(sys.modules)))"

    assert subprocess.run([sys.executable, "-c", script]).returncode == 0
