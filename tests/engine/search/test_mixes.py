"""Random mixes of all fields, against methods that share no shortcut with the search."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import assume

from lotwise.checks.space import plan_count
from lotwise.runtime.deadline import Deadline
from lotwise.search.branch_and_bound import solve_node
from lotwise.search.improvement import fresh_plan
from lotwise.search.messages import Brief, Dive, Node, Pricing
from lotwise.search.root_bound import first_rounds, joined, price, smooth
from tests.engine.mixes import disagreement, mixes, reference
from tests.engine.solving import never, prepared_for, solved
from tests.runs import drawn_from


def optimum_of(problem):
    return reference(problem).profit


def assert_agrees(result, optimum):
    assert disagreement(result, optimum) is None


@drawn_from(mixes(), quick=30, full=60)
def test_the_search_agrees_with_the_textbook_model(problem):
    assert_agrees(solved(problem), optimum_of(problem))


@drawn_from(mixes(periods=6, products=4, slots=1), quick=3, full=10)
def test_so_it_does_with_enough_lots_for_dives_and_neighbourhoods(problem):
    assume(len(problem.routings) * len(problem.periods) > 20)
    assert_agrees(solved(problem, workers=2), optimum_of(problem))


@drawn_from(mixes(periods=2), quick=8, full=25)
def test_the_search_agrees_with_enumeration(problem):
    assume(1 < plan_count(problem) <= 40)
    assert_agrees(solved(problem), solved(problem, method="enumerate").profit)


@drawn_from(mixes(), quick=8, full=16)
def test_no_round_of_the_bound_falls_below_the_optimum_and_no_dive_rises_above_it(problem):
    optimum = optimum_of(problem)
    assume(optimum is not None)
    instance, deadline = prepared_for(problem).instance, Deadline.after(60, never)
    first = first_rounds(instance, deadline, seconds=60, rounds=0)
    root, bounds, parts = first.root, [first.bound], len(problem.machines)
    for _ in range(6):  # with a worker for each machine
        root = smooth(instance, root, deadline)
        priced = [price(instance, root, Pricing(part, parts), deadline) for part in range(parts)]
        root, bound = joined(instance, root, priced)
        bounds.append(bound)
    assert optimum - 0.01 <= min(bounds) <= max(bounds) < np.inf
    for how in (Dive(), Dive(negotiated=True)):
        plan = fresh_plan(instance, root, how, deadline, seed=0)
        assert not plan.feasible or plan.profit <= optimum + 0.01


@drawn_from(mixes(), quick=8, full=20)
def test_claims_beyond_a_lots_reach_are_served_all_the_same(problem):
    optimum = optimum_of(problem)
    assume(optimum is not None)
    instance = prepared_for(problem).instance
    none = np.zeros(len(problem.products), dtype=int)
    instance = replace(instance, claims=replace(instance.claims, reach_ahead=none, reach_back=none))
    outcome = solve_node(instance, Node(seconds=60), Brief(), Deadline.after(60, never), seed=0)
    assume(not outcome.rest)
    assert outcome.plan.profit == pytest.approx(optimum, abs=0.01)
