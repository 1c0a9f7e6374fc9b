"""Merged ages may loosen the bound, but never make it untrue."""

import numpy as np
import pytest
from hypothesis import assume, strategies

from benchmarks.plants import shop, with_big_lots
from lotwise.bound.by_product import bound_by_product
from lotwise.bound.multipliers import relaxed_worth_of_share
from lotwise.bound.pricing import Care, price_columns
from lotwise.bound.states import merged_states
from lotwise.formulation.columns import all_columns
from lotwise.formulation.instance import formulate
from lotwise.formulation.scope import whole_plant
from lotwise.runtime.deadline import Deadline
from lotwise.search.root_bound import first_rounds
from lotwise_schemas import load_problem
from tests.engine.mixes import reference, wear_mix
from tests.engine.solving import changed, never, worn
from tests.runs import drawn_from

HUMPED = {"distribution": "lognormal", "sigma": 0.9, "median": 300}
PROBLEMS = {
    **{name: worn(name) for name in ("max-age", "better-with-age", "seconds-outsell-cost")},
    "humped": changed(worn("one-press"), machines={"shift": HUMPED, "failure": HUMPED}),
}


def priced_with(problem, counts, *, rounds, relaxed=False):
    """The instance, its root, and the pricing there with each of these numbers of states."""
    instance = formulate(problem)
    root = first_rounds(instance, Deadline.after(60, never), seconds=60, rounds=rounds).root.relaxed
    scope, worth = (
        whole_plant(instance, all_columns(instance.catalogue)),
        instance.plant.worth_of_share,
    )
    if relaxed:
        worth = relaxed_worth_of_share(instance, root.multipliers)
    cares = [Care(0.01, states, worth) for states in counts]
    return (
        instance,
        root,
        [price_columns(instance, scope, root.multipliers, care, never) for care in cares],
    )


def assert_true_root_bounds(problem, optimum, rounds):
    """By cell and by product, with so few states that most ages are merged."""
    instance, root, pricings = priced_with(problem, (2, 3), rounds=rounds, relaxed=True)
    for priced in pricings:
        assert priced.bound >= optimum - 0.01
        assert bound_by_product(instance, priced, root, 1.0, never) >= optimum - 0.01


@pytest.mark.parametrize("name", PROBLEMS)
def test_fewer_states_never_give_less_than_the_whole_tree(name):
    _, _, (whole, *merged) = priced_with(load_problem(PROBLEMS[name]), (1000, 2, 4, 9), rounds=2)
    assert len(merged[0].paths) < len(whole.paths)
    assert min(priced.bound for priced in merged) >= whole.bound - 1e-3


@drawn_from(strategies.integers(0, 10_000), quick=5, full=150)
def test_the_relaxed_worth_of_wear_keeps_the_bound_true_under_large_lots(seed):
    problem = load_problem(
        changed(wear_mix(seed), routings={("min_lot", "lot_multiple")[seed % 2]: 58})
    )
    optimum = reference(problem).profit
    assume(optimum is not None)
    assert_true_root_bounds(problem, optimum, rounds=7)


@pytest.mark.parametrize("rule", ["pin", "min_lot", "lot_multiple"])
def test_it_holds_where_wear_is_what_disposes_of_a_lot_too_large(rule):
    """Each unit left over costs more than scrap does, so the best plan lets the press wear."""
    weeks = [str(week) for week in range(5)]
    lot = {"product": "A", "machine": "M"}
    routing = (
        lot | {"rate": 120, "nonconforming_rate": 0.8} | ({} if rule == "pin" else {rule: 100})
    )
    press = {
        "id": "M",
        "wear": "carried",
        "shift": {"distribution": "weibull", "shape": 3, "scale": 2},
        "pm_levels": [{"id": "service", "cost": 1, "effect": 0.9}],
    }
    problem = load_problem(
        {
            "periods": [{"id": week} for week in weeks],
            "products": [{"id": "A", "demand": 25, "price": 100, "holding_cost": 4}],
            "machines": [press],
            "routings": [routing],
            "pinned_lots": [lot | {"period": t, "quantity": 100} for t in weeks if rule == "pin"],
        }
    )
    assert_true_root_bounds(problem, reference(problem).profit, rounds=11)


def test_merged_ages_hardly_flatter_a_shop_with_large_lots():
    problem = load_problem(with_big_lots(shop((6, 13, 1), seed=1), seed=1))
    _, _, (few, many) = priced_with(problem, (20, 400), rounds=4, relaxed=True)
    assert few.bound == pytest.approx(many.bound, rel=0.003)


@pytest.mark.parametrize("wear_may_help", [False, True])
@pytest.mark.parametrize("most", [2, 5, 40])
def test_states_are_few_and_numbered_without_gaps(most, wear_may_help):
    random = np.random.default_rng(most)
    age = random.uniform(0, 500, 300).round()
    state = merged_states(age, np.sqrt(age) + random.normal(size=300), most, wear_may_help)
    assert 1 <= state.max() + 1 == len(set(state)) <= most
    assert all(len(set(state[age == each])) == 1 for each in age)
