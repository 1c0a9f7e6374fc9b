"""The projected L-BFGS, against SciPy's bounded least squares."""

import numpy as np
import pytest
from scipy.optimize import lsq_linear

from lotwise.bound.quasi_newton import minimise
from tests.engine.solving import never


def least_squares(seed, size=30):
    random = np.random.default_rng(seed)
    matrix = random.normal(size=(2 * size, size)) / np.sqrt(2 * size)
    aim, points = matrix @ random.uniform(-1, 2, size), []

    def function(point):
        points.append(point)
        residual = matrix @ point - aim
        return residual @ residual / 2, matrix.T @ residual

    return function, lsq_linear(matrix, aim, bounds=(0, 1), method="bvls").x, points


@pytest.mark.parametrize("seed", range(5))
def test_it_finds_a_minimum_on_both_bounds_and_never_leaves_them(seed):
    function, best, points = least_squares(seed)
    assert {0, 1} < set(best.round(9))
    found = minimise(function, np.full(30, 5.0), np.ones(30), 200, enough=0, stop=never)
    assert found == pytest.approx(best, abs=1e-3)
    assert 0 <= np.min(points) <= np.max(points) <= 1


def test_when_stopped_it_returns_the_best_point_so_far():
    function, _, points = least_squares(seed=0)
    found = minimise(function, np.zeros(30), np.ones(30), 200, 0, stop=lambda: len(points) >= 3)
    assert len(points) == 3
    assert function(found)[0] < function(np.zeros(30))[0]
