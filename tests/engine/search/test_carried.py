"""Machines whose wear carries over, against known optima and against theory."""

import numpy as np
import pytest

from lotwise_schemas import load_problem
from tests.engine.solving import case, solved, worn
from tests.paths import BENCH, WEAR, read
from tests.runs import slow

EXPECTED = read(WEAR / "expected.json")


@pytest.mark.parametrize("name", EXPECTED)
def test_each_closes_on_its_optimum(name):
    result = solved(worn(name))
    assert (result.status, result.stopped_by) == (EXPECTED[name]["status"], "proof")
    if result.status == "optimal":
        assert result.profit == pytest.approx(EXPECTED[name]["profit"], abs=0.01)
        assert result.gap == 0


def nothing_to_make(effect, periods, length):
    machine = {
        "id": "M",
        "wear": "carried",
        "failure": {"distribution": "weibull", "shape": 2.5, "scale": 1000},
        "pm_levels": [{"id": "service", "cost": 1, "effect": effect}],
        "repair_cost": 5,
    }
    return load_problem(
        {
            "periods": [{"id": t, "length": length} for t in range(periods)],
            "products": [{"id": "A", "demand": 0, "price": 0}],
            "machines": [machine],
            "routings": [{"product": "A", "machine": "M", "rate": 1}],
        }
    )


@pytest.mark.parametrize(
    ("effect", "interval", "periods"),
    [(1, 446.658, 100), (0.8, 359.916, 100), slow(0.5, 241.401, 300)],
)
def test_a_long_plan_services_at_the_interval_from_theory(effect, interval, periods):
    result = solved(nothing_to_make(effect, periods, length=50), gap=0.005)
    assert result.status == "optimal"
    services = 50 * np.flatnonzero([row.levels == ("service",) for row in result.maintenance])
    assert np.median(np.diff(services)) == pytest.approx(interval, abs=50)
    # It starts as new and may end worn, which saves one or two services.
    long_run = 2.5 / (1.5 * interval) * 50 * periods
    assert long_run - 3 < -result.profit < long_run * 1.01


def test_a_shop_is_proven_within_a_gap():
    result = solved(case("shop-m"), workers=2, gap=0.01, time_limit=120)
    assert (result.status, result.stopped_by) == ("optimal", "proof")
    assert result.bound >= read(BENCH / "expected.json")["shop-m"]["best_known"]
