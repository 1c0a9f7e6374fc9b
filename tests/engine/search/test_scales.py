"""Units, and numbers at the ends of what is legal."""

import copy
import json

import numpy as np
import pytest

from lotwise_schemas import dump_result
from tests.engine.solving import changed, data_of, solved
from tests.runs import slow

TIMES = {
    "length",
    "working_time",
    "duration",
    "repair_time",
    "setup_time",
    "scale",
    "median",
    "mean",
}
UNITS = {"demand", "opening_stock", "opening_backlog", "min_stock", "min_lot", "max_lot"}
UNITS |= {"lot_multiple", "quantity"}
MONEY = {"cost", "inspection_cost", "repair_cost", "restoration_cost", "setup_cost", "pm_budget"}
MONEY_PER_UNIT = {
    "price",
    "nonconforming_price",
    "holding_cost",
    "shortage_cost",
    "production_cost",
}


def in_other_units(node, time, unit, money):
    if isinstance(node, list):
        return [in_other_units(item, time, unit, money) for item in node]
    if not isinstance(node, dict):
        return node
    factors = {"rate": unit / time, "restoration_cost_per_time": money / time}
    factors["lambda"] = time ** -node.get("shape", 1)
    for names, factor in (
        (TIMES, time),
        (UNITS, unit),
        (MONEY, money),
        (MONEY_PER_UNIT, money / unit),
    ):
        factors |= dict.fromkeys(names, factor)
    return {
        key: np.multiply(value, factors[key]).tolist()
        if key in factors
        else in_other_units(value, time, unit, money)
        for key, value in node.items()
    }


@pytest.mark.parametrize(
    "name",
    ["paper-1", "downtime", "min-and-max-lot", "pm-budget", "capacity-confidence", slow("plant-s")],
)
@pytest.mark.parametrize(("time", "unit", "money"), [(2.6e6, 1e-3, 1e-6), (1 / 12, 1e6, 1e5)])
def test_other_units_give_the_same_plan(name, time, unit, money):
    usual = solved(data_of(name), workers=2)
    other = solved(in_other_units(data_of(name), time, unit, money), workers=2)
    assert other.status == "optimal"
    assert other.profit / money == pytest.approx(usual.profit, rel=1e-7)
    assert [row.levels for row in other.maintenance] == [row.levels for row in usual.maintenance]
    quantities = [lot.quantity / unit for lot in other.lots]
    assert quantities == pytest.approx([lot.quantity for lot in usual.lots], rel=1e-5)


@pytest.mark.parametrize("field", ["shift", "failure"])
@pytest.mark.parametrize("confidence", [None, 0.9])
@pytest.mark.parametrize(
    "wear",
    [
        {"distribution": "weibull", "shape": 0.3, "scale": 0.5},
        {"distribution": "weibull", "shape": 60, "scale": 1e-4},
        {"distribution": "weibull", "shape": 3, "scale": 1e12},
        {"distribution": "exponential", "mean": 1e-9},
        {"distribution": "gamma", "shape": 2, "scale": 1e-5},
        {"distribution": "lognormal", "sigma": 1e-3, "median": 0.3},
    ],
    ids=lambda wear: "-".join(map(str, wear.values())),
)
def test_extreme_wear_gives_finite_figures(field, confidence, wear):
    machine = {field: wear, "repair_time": 0.01, "pm_slots": 2}
    result = solved(changed(data_of("paper-1"), machines=machine, capacity_confidence=confidence))
    assert result.status == "optimal"
    json.dumps(dump_result(result), allow_nan=False)
    for row in result.maintenance:
        assert 0 <= row.available_time <= 1
        assert 0 <= row.out_of_control_share <= 1
        assert 0 <= row.completion_probability <= 1


def test_a_plant_with_no_money_in_it_has_a_gap_of_zero():
    result = solved(
        {
            "periods": [{"id": "Jan"}],
            "products": [{"id": "A", "demand": 0, "price": 0}],
            "machines": [{"id": "press"}],
            "routings": [{"product": "A", "machine": "press", "rate": 1}],
        }
    )
    assert (result.status, result.profit, result.bound, result.gap) == ("optimal", 0, 0, 0)


def test_a_tiny_product_beside_a_huge_one_is_planned_too():
    data = data_of("paper-1")
    tiny = in_other_units(copy.deepcopy(data), 1, 1e-7, 1e-4)
    for table in ("products", "machines"):
        data[table] += [row | {"id": f"tiny {row['id']}"} for row in tiny[table]]
    data["routings"] += [
        row | {"product": f"tiny {row['product']}", "machine": "tiny press"}
        for row in tiny["routings"]
    ]
    assert solved(data).profit == pytest.approx(15552.793 * (1 + 1e-4), abs=0.005)
