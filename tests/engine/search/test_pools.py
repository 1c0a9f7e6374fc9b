"""Plants in which every product runs on every machine, with big lots and with carried wear."""

import numpy as np
import pytest

from benchmarks.plants import plant, pooled, shop, with_big_lots
from lotwise.bound import shortlist
from lotwise.runtime.deadline import Deadline
from lotwise.search.improvement import fresh_plan
from lotwise.search.messages import Dive
from lotwise.search.negotiation import may_negotiate, renegotiated
from lotwise.search.root_bound import first_rounds
from lotwise_schemas import load_problem
from tests.engine.solving import never, prepared_for

POOLS = {
    "renewed": lambda: pooled(plant((12, 6, 6, 2), seed=1), seed=1),
    "big lots": lambda: pooled(with_big_lots(plant((12, 6, 6, 2), seed=2), seed=2), seed=2),
    "carried": lambda: pooled(with_big_lots(shop((10, 8, 5), seed=3), seed=3), seed=3),
}


def after_rounds(instance):
    return first_rounds(instance, Deadline.after(120, never), seconds=120, rounds=7)


@pytest.fixture(scope="module", params=POOLS)
def pool(request):
    """Its instance, the outcome of its bound's rounds, and a negotiated plan."""
    instance = prepared_for(load_problem(POOLS[request.param]())).instance
    rounds, deadline = after_rounds(instance), Deadline.after(120, never)
    return instance, rounds, fresh_plan(instance, rounds.root, Dive(negotiated=True), deadline, 0)


def test_negotiation_keeps_the_rules_and_beats_the_rough_plan(pool):
    instance, rounds, plan = pool
    assert may_negotiate(instance)
    assert plan.feasible
    assert rounds.plan.profit < plan.profit <= rounds.bound


def test_renegotiating_some_products_leaves_the_others_setups(pool):
    instance, rounds, plan = pool
    free, price = instance.plant.lots.product < 3, rounds.root.relaxed.multipliers.time
    new = renegotiated(instance, plan, free, price, Deadline.after(120, never), seed=1)
    assert new.feasible
    assert new.quantity[free].any()
    assert not np.any((new.quantity > 0) & (plan.quantity == 0) & ~free)


def test_a_shortlist_of_lots_gives_a_true_bound_that_is_about_as_tight(pool, monkeypatch):
    instance, whole, plan = pool
    monkeypatch.setattr(shortlist, "_FEW_LOTS", 0)
    short = after_rounds(instance)
    assert whole.root.relaxed.offered.all()
    assert not short.root.relaxed.offered.all()
    assert short.bound >= plan.profit
    assert short.bound == pytest.approx(whole.bound, rel=0.005)
