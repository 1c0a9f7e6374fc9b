"""Merged ages may loosen the bound, but never make it untrue."""

import numpy as np
import pytest

from lotwise.bound.pricing import price_columns
from lotwise.bound.states import merged_states
from lotwise.formulation.columns import all_columns
from lotwise.formulation.instance import formulate
from lotwise.formulation.scope import whole_plant
from lotwise.runtime.deadline import Deadline
from lotwise.search.root_bound import first_rounds
from lotwise_schemas import load_problem
from tests.engine.solving import changed, never, worn

HUMPED = {"distribution": "lognormal", "sigma": 0.9, "median": 300}
PROBLEMS = {
    **{name: worn(name) for name in ("max-age", "better-with-age", "seconds-outsell-cost")},
    "humped": changed(worn("one-press"), machines={"shift": HUMPED, "failure": HUMPED}),
}


@pytest.mark.parametrize("name", PROBLEMS)
def test_fewer_states_never_give_less_than_the_whole_tree(name):
    instance = formulate(load_problem(PROBLEMS[name]))
    root = first_rounds(instance, Deadline.after(60, never), seconds=60, rounds=2).root
    scope = whole_plant(instance, all_columns(instance.catalogue))
    machines = range(len(instance.plant.wear))
    whole, *merged = (
        price_columns(instance, scope, root.relaxed.multipliers, 0.01, states, never, machines)
        for states in (1000, 2, 4, 9)
    )
    assert len(merged[0].paths) < len(whole.paths)
    assert min(priced.bound for priced in merged) >= whole.bound - 1e-3


@pytest.mark.parametrize("wear_may_help", [False, True])
@pytest.mark.parametrize("most", [2, 5, 40])
def test_states_are_few_and_numbered_without_gaps(most, wear_may_help):
    random = np.random.default_rng(most)
    age = random.uniform(0, 500, 300).round()
    state = merged_states(age, np.sqrt(age) + random.normal(size=300), most, wear_may_help)
    assert 1 <= state.max() + 1 == len(set(state)) <= most
    assert all(len(set(state[age == each])) == 1 for each in age)
