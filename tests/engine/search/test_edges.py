"""Problems on which a shortcut or a tolerance could pass off a poor plan as the best."""

import math

import pytest

from lotwise.driver import pipeline
from lotwise_schemas import load_problem
from tests.engine.bounds import both_bounds
from tests.engine.solving import case, changed, data_of, prepared_for, solved

PAPER = data_of("paper-1")
SHOP = {
    "periods": [{"id": "Jan"}, {"id": "Feb"}, {"id": "Mar"}],
    "products": [
        {"id": "A", "demand": 100, "price": 10, "holding_cost": 1},
        {"id": "B", "demand": 50, "price": 20, "holding_cost": 1},
    ],
    "machines": [{"id": "m"}],
    "routings": [
        {"product": name, "machine": "m", "rate": 120, "production_cost": 4, "setup_cost": 100}
        for name in "AB"
    ],
}


def proven_profit(data, **options):
    result = solved(data, **options)
    assert (result.status, result.stopped_by) == ("optimal", "proof")
    return result.profit


def with_pin_over_time(excess):
    pin = {"product": "A", "machine": "m", "period": "Jan", "quantity": 120 * (1 + excess)}
    return changed(SHOP, pinned_lots=[pin])


def with_demand_over_capacity(excess):
    return changed(
        PAPER,
        products=[
            *PAPER["products"],
            {"id": "F", "demand": 100, "price": 1, "shortage": "forbidden"},
        ],
        machines=[*PAPER["machines"], {"id": "m"}],
        routings=[*PAPER["routings"], {"product": "F", "machine": "m", "rate": 100 / (1 + excess)}],
    )


def with_pm_over_budget(excess):
    machine = {"id": "m", "pm_slots": 1, "pm_levels": [{"id": "only", "cost": 1e5}]}
    return changed(PAPER, machines=[*PAPER["machines"], machine], pm_budget=3e5 / (1 + excess))


@pytest.mark.parametrize(
    "plant", [with_pin_over_time, with_demand_over_capacity, with_pm_over_budget]
)
def test_a_rule_that_is_missed_by_a_hair_changes_nothing(plant):
    assert proven_profit(plant(3e-7)) == pytest.approx(proven_profit(plant(0)), abs=0.01)
    assert solved(plant(1e-5)).status == "infeasible"


@pytest.mark.parametrize(("excess", "roster"), [(3e-7, "short"), (3e-6, "long")])
def test_the_hair_is_of_the_roster_that_is_worked(excess, roster):
    rosters = [{"id": "short", "working_time": 0.1}, {"id": "long", "working_time": 1, "cost": 1e4}]
    pin = {"product": "A", "machine": "m", "period": "Jan", "quantity": 12 * (1 + excess)}
    result = solved(changed(SHOP, machines={"rosters": rosters}, pinned_lots=[pin]))
    assert result.maintenance[0].roster == roster


def test_work_just_past_a_repair_is_no_likelier_for_a_longer_roster_on_offer():
    machine = {
        "rosters": [{"id": "short", "working_time": 0.1}, {"id": "long", "working_time": 1}],
        "failure": {"distribution": "exponential", "mean": 0.1},
        "repair_time": 0.02,
    }
    pin = {"product": "A", "machine": "m", "period": "Jan", "quantity": 120 * (0.06 + 5e-7)}
    data = changed(
        SHOP,
        products=SHOP["products"][:1],
        routings=SHOP["routings"][:1],
        machines=machine,
        pinned_lots=[pin],
        pinned_pm=[{"machine": "m", "period": "Jan", "levels": [], "roster": "short"}],
    )
    # Two repairs leave 0.06, which is too little.
    assert solved(data).maintenance[0].completion_probability == pytest.approx(2 / math.e)


def test_a_worse_quality_is_kept_where_seconds_sell_above_cost():
    data = changed(
        {table: rows[:1] for table, rows in SHOP.items()},
        products={"demand": 256, "price": 50, "nonconforming_price": 17, "holding_cost": 0},
        routings={"rate": 1000, "nonconforming_rate": 1, "production_cost": 15, "setup_cost": 0},
        machines={
            "shift": {"distribution": "weibull", "shape": 0.5, "lambda": 2},
            "pm_slots": 1,
            "pm_levels": [{"id": "none"}, {"id": "full", "cost": 543.42}],
        },
    )
    assert proven_profit(data) == pytest.approx(proven_profit(data, method="enumerate"), abs=0.01)


def test_a_vast_demand_means_all_that_can_be_made():
    ample, vast = (changed(PAPER, products={"demand": d, "shortage_cost": 0}) for d in (1e3, 1e12))
    assert proven_profit(vast) == pytest.approx(proven_profit(ample), abs=0.01)


def test_a_tiny_multiple_is_as_good_as_none():
    stepped = changed(SHOP, routings={"lot_multiple": 1e-8})
    assert proven_profit(stepped) == pytest.approx(proven_profit(SHOP), abs=0.01)


def test_making_nothing_is_proven_best():
    products = [
        {"id": "A", "demand": 13, "price": 3.74, "holding_cost": 0.91},
        {"id": "B", "demand": 11, "price": 1.06, "holding_cost": 0.68},
    ]
    periods = [{"id": t} for t in range(10)]
    assert proven_profit(changed(SHOP, products=products, periods=periods)) == 0


def test_a_gap_that_rounding_error_hides_is_not_called_closed():
    result = solved(changed(PAPER, products={"holding_cost": 1e15}))
    assert result.status == "feasible"
    assert result.bound >= proven_profit(changed(PAPER, products={"holding_cost": 1e4}))
    assert "numerical_precision" in [warning.code for warning in result.warnings]


def test_a_machine_that_is_left_no_time_is_named():
    result = solved(changed(PAPER, machines={"repair_time": 0.01}, capacity_confidence=1))
    assert [(w.code, w.machine) for w in result.warnings] == [("no_available_time", "press")]


def test_a_stop_reaches_into_a_large_table_of_patterns():
    polls = iter([False] * 3)
    problem = load_problem(data_of("million-patterns"))
    assert pipeline.prepare(problem, stop=lambda: next(polls, True)).instance is None


def test_a_short_pinned_lot_that_fits_by_a_hair_counts_in_both_bounds():
    def bounds(quantity):
        data = changed(SHOP, periods=[{"id": month} for month in range(1, 13)])
        data["machines"].append({"id": "p"})
        data["products"].append({"id": "P", "demand": 1000, "price": 100, "shortage": "lost"})
        lot = {"product": "P", "machine": "p"}
        data["routings"].append(lot | {"rate": 1000, "setup_time": 0.9, "setup_cost": 2000})
        data["pinned_lots"] = [lot | {"period": 1, "quantity": quantity}]
        return both_bounds(load_problem(data), rounds=11, enough=1.0)

    assert bounds(100.0004) == pytest.approx(bounds(100), rel=1e-3)


def test_a_root_bound_that_a_plan_refutes_proves_nothing():
    search = pipeline.begin(prepared_for(case("plant-m")))
    search.plant_bound = 0.99 * search.best.profit
    assert not search.proven


def test_a_large_plant_whose_sampled_patterns_all_break_max_age_is_planned():
    levels = [{"id": "full", "cost": 1, "effect": 1}]
    data = {
        "periods": [{"id": week} for week in range(52)],
        "products": [{"id": "A", "demand": 50, "price": 10}],
        "machines": [
            {"id": "m", "wear": "carried", "pm_slots": 5, "max_age": 0.21, "pm_levels": levels}
        ],
        "routings": [{"product": "A", "machine": "m", "rate": 100}],
    }
    # Only the very first interval needs no PM before it.
    assert proven_profit(data) == pytest.approx(52 * 500 - (52 * 5 - 1))
