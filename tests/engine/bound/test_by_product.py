"""The bound that sees each product's lot rules."""

import numpy as np
from hypothesis import assume, strategies

from lotwise_schemas import load_problem
from tests.engine.bounds import both_bounds
from tests.engine.mixes import mixes, reference, wear_mix
from tests.engine.solving import case
from tests.runs import drawn_from


def assert_true_bound(problem):
    optimum = reference(problem).profit
    if optimum is not None:
        # Poor multipliers leave the products more to do, and so more room for a mistake.
        for rounds in (1, 5):
            assert optimum - 0.01 <= both_bounds(problem, rounds=rounds, enough=1.0)[1] < np.inf
    return optimum is not None


@drawn_from(mixes(), quick=10, full=150)
def test_it_never_falls_below_the_optimum(problem):
    assume(assert_true_bound(problem))


@drawn_from(strategies.integers(0, 10_000), quick=6, full=80)
def test_nor_does_it_with_carried_machines(seed):
    assume(assert_true_bound(load_problem(wear_mix(seed))))


def test_it_sees_the_rest_of_a_batch_that_nobody_buys():
    problem = load_problem(
        {
            "periods": [{"id": week, "length": 1} for week in "123"],
            "products": [{"id": "A", "demand": 70, "price": 10, "shortage": "forbidden"}],
            "machines": [{"id": "M"}],
            "routings": [
                {
                    "product": "A",
                    "machine": "M",
                    "rate": 1000,
                    "production_cost": 6,
                    "lot_multiple": 100,
                }
            ],
        }
    )
    by_cell, by_product = both_bounds(problem, rounds=11)
    assert by_cell >= 210 * (10 - 6) - 1e-6
    assert 2100 - 300 * 6 <= by_product < 2100 - 300 * 6 + 5


def test_it_closes_most_of_the_gap_on_a_plant_with_big_lots():
    best_known = 874_733.65
    by_cell, by_product = both_bounds(case("big-lots-s"), rounds=7, enough=1e4)
    assert best_known < by_product < best_known + (by_cell - best_known) / 3
