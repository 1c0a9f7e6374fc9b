from copy import deepcopy
from dataclasses import replace
from itertools import product

import numpy as np
import pytest

from lotwise.driver import pipeline
from lotwise.runtime import records
from lotwise.runtime.deadline import Deadline
from lotwise.search.branch_and_bound import node_scope, solve_node
from lotwise.search.branching import split
from lotwise.search.construction import barest_plan
from lotwise.search.enumeration import count_plans, numbered_plan
from lotwise.search.messages import Brief, Node, Outcome, Pricing, Smoothing
from lotwise.search.tuning import Tuning
from lotwise.studies.solves import advance_solve, result_of
from lotwise_schemas import load_problem
from tests.engine.solving import case, changed, data_of, never, prepared_for, solved
from tests.paths import EXPECTED

OPTIMUM = EXPECTED["paper-1"]["profit"]


def hand_out(prepared, search, outcomes=(), workers=1, **more):
    return pipeline.reduce(prepared, search, outcomes, workers=workers, seconds_left=60, **more)


def evaluate(prepared, search, chunk, stop=never):
    return pipeline.evaluate(prepared, chunk, search.brief, seconds_left=60, stop=stop)


def conclude(problem, prepared, search):
    return pipeline.conclude(problem, prepared, search, stopped_by="time_limit", seconds=0)


def choices_in(instance, node):
    """Every choice of patterns and setups in the node."""
    scope = node_scope(instance, node)
    patterns = [
        scope.columns.pattern[scope.columns.cell == cell] for cell in range(instance.plant.cells)
    ]
    setups = [
        {bool(must), bool(may)} for must, may in zip(scope.forced, scope.allowed, strict=True)
    ]
    return list(product(*(p.tolist() for p in patterns), *setups))


@pytest.mark.parametrize("guided", [False, True])
def test_nodes_partition_the_space(guided):
    prepared = prepared_for(load_problem(changed(data_of("paper-1"), machines={"pm_slots": 2})))
    instance, relaxed = prepared.instance, prepared.opening.root.relaxed if guided else None
    nodes = [Node()]
    for _ in range(8):
        nodes = [
            part for b in nodes for part in split(instance, b, node_scope(instance, b), relaxed)
        ]
    assert len(nodes) > 100
    covered = [choice for node in nodes for choice in choices_in(instance, node)]
    assert sorted(covered) == sorted(choices_in(instance, Node()))


def test_the_ranges_of_an_enumeration_partition_the_pm_plans():
    problem = case("paper-1")
    prepared = prepared_for(replace(problem, options=replace(problem.options, method="enumerate")))
    search = pipeline.begin(prepared)
    chunks = hand_out(prepared, search, workers=1000)
    numbers = [number for chunk in chunks for number in range(chunk.task.first, chunk.task.end)]
    numbers += [number for rest in search.waiting for number in range(rest.first, rest.end)]
    plans = {tuple(numbered_plan(prepared.instance, number)) for number in numbers}
    assert len(plans) == len(numbers) == count_plans(prepared.instance) == 27**3


def test_a_chunk_improves_on_the_first_plan():
    prepared = prepared_for(case("paper-1"))
    search = pipeline.begin(prepared)
    first = search.progress
    (chunk,) = hand_out(prepared, search)
    hand_out(prepared, search, [evaluate(prepared, search, chunk)])
    assert first.profit < OPTIMUM - 1 < OPTIMUM < first.bound
    assert search.progress.profit == pytest.approx(OPTIMUM, abs=0.01)


def test_an_outcome_that_comes_twice_counts_once():
    prepared = prepared_for(case("paper-1"))
    search = pipeline.begin(prepared)
    (chunk,) = hand_out(prepared, search)
    hand_out(prepared, search, [evaluate(prepared, search, chunk)] * 2)
    assert search.progress.chunks_done == 1


def test_a_chunk_that_is_given_up_keeps_the_bound_true():
    problem = case("paper-1")
    prepared = prepared_for(problem)
    search = pipeline.begin(prepared)
    (chunk,) = hand_out(prepared, search)
    hand_out(prepared, search, given_up=[chunk.id])
    result = conclude(problem, prepared, search)
    assert (result.status, result.stopped_by) == ("feasible", "failure")
    assert result.profit < OPTIMUM < result.bound


def test_a_chunk_that_is_stopped_hands_its_node_back():
    prepared = prepared_for(case("paper-1"))
    search = pipeline.begin(prepared)
    (chunk,) = hand_out(prepared, search)
    (again,) = hand_out(prepared, search, [evaluate(prepared, search, chunk, stop=lambda: True)])
    assert search.bound > OPTIMUM
    hand_out(prepared, search, [evaluate(prepared, search, again)])
    assert search.proven


def test_many_workers_all_get_work_on_a_plant():
    prepared = prepared_for(case("plant-m"))
    search = pipeline.begin(prepared)
    chunks = hand_out(prepared, search)
    while search.tuning.dived_after < 0 or search.done < 2:
        chunks = hand_out(prepared, search, [evaluate(prepared, search, chunks[0])])
    hand_out(prepared, search, workers=32)
    assert len(search.out) == 32


def test_a_search_goes_on_from_its_records():
    def restored(record):
        return records.load(type(record), records.dump(record))

    problem = case("plant-s")
    prepared = restored(prepared_for(problem))
    search, outcomes = pipeline.begin(prepared), []
    while chunks := hand_out(prepared, search, outcomes):
        search = restored(search)
        outcomes = [restored(evaluate(prepared, search, restored(chunk))) for chunk in chunks]
    assert conclude(problem, prepared, search).profit == pytest.approx(1173866.06, rel=1e-4)


@pytest.mark.parametrize("data", [b"", b"not a record", records.dump(Node())])
def test_other_records_are_refused(data):
    with pytest.raises(records.StaleRecord):
        records.load(pipeline.Search, data)


def test_an_imposed_pattern_leaves_a_machine_free_to_idle():
    data = changed(data_of("paper-1"), machines={"may_idle": True})
    for row in data["products"]:
        row["demand"] = [40, 0, 0]
    problem, patterns = load_problem(data), dict.fromkeys(range(3), (1, 2, 0))
    solve = advance_solve(problem, None, Deadline.after(60, never), patterns)
    result = result_of(problem, solve, None)
    assert [row.levels for row in result.maintenance] == [("light", "none", "full"), (), ()]
    assert np.less_equal(result.profit, solved(data).profit)


def test_a_ruinous_first_plan_does_not_loosen_the_proof():
    data = changed(data_of("paper-1"), products={"shortage_cost": 1e9})
    instance = prepared_for(load_problem(data | {"options": {"gap": 0.01}})).instance
    brief = Brief(barest_plan(instance))
    outcome = solve_node(instance, Node(seconds=60), brief, Deadline.after(60, never), seed=0)
    assert outcome.plan.profit <= outcome.settled + 0.01 < 1.01 * outcome.plan.profit


def test_nodes_that_hold_no_plan_prove_it_even_with_no_time_for_a_diagnosis():
    data = data_of("paper-1")
    for row in data["products"]:
        row |= {"shortage": "forbidden", "demand": 70}
    problem = load_problem(data)
    prepared = prepared_for(problem)
    search = pipeline.begin(prepared)
    (chunk,) = hand_out(prepared, search)
    hand_out(prepared, search, [evaluate(prepared, search, chunk)])
    result = conclude(problem, prepared, search)
    assert (result.status, result.reasons[0].code) == ("infeasible", "forbidden_shortage")


def test_a_search_with_neither_plan_nor_proof_says_what_is_missing():
    problem = load_problem(
        changed(data_of("paper-1"), products={"min_stock": 9}, options={"method": "enumerate"})
    )
    prepared = prepared_for(problem)
    result = conclude(problem, prepared, pipeline.begin(prepared))
    assert (result.status, result.reasons) == ("no_solution", ())
    assert [(w.code, w.product, w.amount) for w in result.warnings] == [("min_stock", "A", 9)]


def test_two_workers_share_a_pricing_and_find_the_bound_that_one_would():
    prepared = prepared_for(case("plant-l"))
    search = pipeline.begin(prepared)
    (chunk,) = hand_out(prepared, search, workers=2)
    assert chunk.task == Smoothing()
    smoothed, alone = evaluate(prepared, search, chunk), deepcopy(search)
    (whole,) = hand_out(prepared, alone, [smoothed], workers=1)
    hand_out(prepared, alone, [evaluate(prepared, alone, whole)], workers=1)
    chunks = hand_out(prepared, search, [smoothed], workers=2)
    assert [chunk.task for chunk in chunks] == [Pricing(0, 2), Pricing(1, 2)]
    first, second = (evaluate(prepared, search, chunk) for chunk in chunks)
    before = search.bound
    hand_out(prepared, search, [second], workers=2)
    assert search.bound == before
    hand_out(prepared, search, [first], workers=2)
    assert search.bound == pytest.approx(alone.bound, rel=1e-9)
    assert search.bound < before
    assert search.root.relaxed.columns.among(alone.root.relaxed.columns).all()


def test_neighbourhoods_of_a_shape_keep_apart_and_cover_the_plant():
    tuning, random = Tuning(), np.random.default_rng(0)
    for record in tuning.records:
        record.runs = record.seconds = 1
    tasks = [tuning.draw(random, 0) for _ in range(200)]
    places = np.array([task.place for task in tasks if task.shape == "machine"][:21])
    assert np.abs(np.diff(places)).min() > 1 / 3
    assert np.diff(np.sort(places), prepend=0, append=1).max() < 0.06


def test_many_verdicts_on_one_size_change_it_once():
    tuning = Tuning()
    task = tuning.draw(np.random.default_rng(0), 0)
    for _ in range(32):
        tuning.learn(task, Outcome(seconds=task.seconds, finished=False), gain=0)
    assert task.size / 2 < min(record.size for record in tuning.records) < task.size
