"""The longest paths of a network, against trying every path."""

from itertools import product

import numpy as np
import pytest

from lotwise.formulation.paths import Network, Paths
from lotwise.formulation.plant import arrange
from lotwise_schemas import load_problem
from tests.engine.solving import worn

PLANT = arrange(load_problem(worn("one-press")))


def random_network(seed):
    """Three arcs in each period, with a column each. Those through state 0 form a path."""
    random, count = np.random.default_rng(seed), 3 * PLANT.periods
    cell, (tail, head) = np.arange(count) // 3, random.integers(2, size=(2, count))
    tail[::3] = head[::3] = tail[:3] = head[-3:] = 0
    paths = Paths(np.arange(count), tail, head, *np.zeros((3, count)))
    every = [
        list(arcs)
        for arcs in product(*np.arange(count).reshape(-1, 3))
        if (head[list(arcs[:-1])] == tail[list(arcs[1:])]).all()
    ]
    return Network(cell, paths), random.normal(size=count), every


@pytest.mark.parametrize("seed", range(8))
def test_reduced_costs_are_what_the_best_path_through_an_arc_gives_up(seed):
    network, earnings, every = random_network(seed)
    best = max(every, key=lambda arcs: earnings[arcs].sum())
    value, reduced_cost = network.reduced_costs(earnings)
    assert value == pytest.approx(earnings[best].sum())
    assert network.best_columns(earnings).tolist() == best
    for column, loss in zip(network.arcs.column, reduced_cost, strict=True):
        through = max((earnings[arcs].sum() for arcs in every if column in arcs), default=-np.inf)
        assert loss == pytest.approx(value - through)


@pytest.mark.parametrize("seed", range(4))
def test_soft_weights_are_the_paths_odds(seed):
    network, earnings, every = random_network(seed)
    odds = np.exp([earnings[arcs].sum() for arcs in every])
    value, weight = network.soft_maximum(earnings, np.ones(PLANT.cells))
    assert value == pytest.approx(np.log(odds.sum()))
    through = [odds[[column in arcs for arcs in every]].sum() for column in range(len(earnings))]
    assert weight == pytest.approx(through / odds.sum())
