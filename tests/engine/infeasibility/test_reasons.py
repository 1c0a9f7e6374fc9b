import pytest

from benchmarks.plants import SIZES, plant
from tests.engine.solving import changed, data_of, solved
from tests.paths import ROOT, read

DATA = data_of("paper-1")
PLACE = {"product": "A", "machine": "press", "period": "Feb"}


def pinned(quantity, **changes):
    return changed(DATA, pinned_lots=[PLACE | {"quantity": quantity}], **changes)


def forbidding(demand, **changes):
    data = changed(DATA, **changes)
    for product in data["products"]:
        product |= {"shortage": "forbidden", "demand": demand}
    return data


def reasons(data):
    result = solved(data)
    assert (result.status, result.stopped_by, result.profit) == ("infeasible", "proof", None)
    return result.reasons


def having(code, data):
    found = [reason for reason in reasons(data) if reason.code == code]
    assert found
    return found


@pytest.mark.parametrize(
    ("data", "code", "amount"),
    [
        (pinned(10, routings={"min_lot": 25}), "pinned_lot_below_min_lot", 15),
        (pinned(60, routings={"max_lot": 55}), "pinned_lot_above_max_lot", 5),
        (pinned(22, routings={"lot_multiple": 10}), "pinned_lot_off_lot_multiple", 2),
        (pinned(30, machines={"working_time": [1, 0, 1]}), "pinned_lot_in_shutdown", 30),
    ],
)
def test_a_pin_against_a_rule_is_named_directly(data, code, amount):
    (reason,) = reasons(data)
    assert (reason.code, reason.amount) == (code, pytest.approx(amount))
    assert {key: getattr(reason, key) for key in PLACE} == PLACE
    assert reason.message.startswith("Product A on machine press in period Feb")


def test_pins_beyond_the_time_say_by_how_much():
    (reason,) = reasons(pinned(300))
    assert (reason.code, reason.period) == ("pinned_lots_exceed_time", "Feb")
    assert reason.amount == pytest.approx(300 / 150 - 0.8954513)


def test_pinned_pm_beyond_the_budget_says_by_how_much():
    pin = {"machine": "press", "period": "Jan", "levels": ["full"] * 3}
    (reason,) = reasons(changed(DATA, pinned_pm=[pin], pm_budget=900))
    assert (reason.code, reason.amount) == ("pm_budget", pytest.approx(3.631758))


def test_a_safety_stock_that_nothing_can_make_is_named():
    data = changed(DATA, products={"min_stock": [0, 9, 0], "opening_stock": 4})
    (reason,) = reasons(changed(data, routings=DATA["routings"][1:]))
    assert (reason.code, reason.product, reason.period) == ("min_stock", "A", "Feb")
    assert reason.amount == pytest.approx(5)
    assert "no routing" in reason.message


@pytest.mark.parametrize(("share", "status"), [(1.001, "optimal"), (0.98, "infeasible")])
@pytest.mark.parametrize("first_demand", [70, 140])
def test_the_missing_units_are_enough_and_no_more(first_demand, share, status):
    data = forbidding([first_demand, 60, 60])
    for reason in having("forbidden_shortage", data):
        product = next(row for row in data["products"] if row["id"] == reason.product)
        product["opening_stock"] = product.get("opening_stock", 0) + share * reason.amount
    assert solved(data).status == status


@pytest.mark.parametrize(("share", "status"), [(1.001, "optimal"), (0.98, "infeasible")])
def test_so_is_the_extra_budget(share, status):
    data = forbidding(60, pm_budget=100)
    (reason,) = having("pm_budget", data)
    assert solved(data | {"pm_budget": 100 + share * reason.amount}).status == status


def test_more_time_is_offered_in_the_period_that_lacks_it():
    (reason,) = having("working_time", forbidding([70, 20, 20]))
    assert (reason.machine, reason.period) == ("press", "Jan")
    assert reason.amount == pytest.approx(140 / 150 - 0.8954513, abs=0.01)


def test_a_lot_rule_that_blocks_the_demand_is_offered():
    (reason,) = having("max_lot", forbidding([50, 20, 20], routings={"max_lot": 45}))
    assert (reason.product, reason.period) == ("A", "Jan")
    assert 5 < reason.amount < 6


def test_a_large_plant_that_is_overloaded_is_proven_so():
    data = plant(SIZES["l"], seed=1, load=1.3)
    for product in data["products"]:
        product["shortage"] = "forbidden"
    result = solved(data, workers=2, time_limit=120)
    assert result.status == "infeasible"
    assert result.reasons[0].code == "forbidden_shortage"
    assert len(result.reasons) <= 9


def with_crates(demand, weeks=13):
    data = read(ROOT / "tests/data/infeasible/one-cell.json")
    data["periods"] = data["periods"][:weeks]
    for row in data["products"] + data["machines"] + data["routings"]:
        row |= {k: v[:weeks] for k, v in row.items() if isinstance(v, list) and len(v) == 13}
    data["products"][-1]["demand"][2] = demand
    return data


def test_one_impossible_order_is_the_one_reason():
    (reason,) = reasons(with_crates(15_000))
    assert (reason.product, reason.period) == ("crate", "2027-01-18")
    assert "its demand of 15,000" in reason.message


def test_so_is_an_order_that_only_crowds_other_products_out():
    reason, *ways_out = reasons(with_crates(10_500, weeks=4))
    assert (reason.product, reason.period) == ("crate", "2027-01-18")
    assert {way.code for way in ways_out} <= {"working_time"}
    assert solved(with_crates(10_500 - 1.01 * reason.amount, weeks=4), gap=1).status == "optimal"
