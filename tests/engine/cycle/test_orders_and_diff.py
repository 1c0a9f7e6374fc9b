from dataclasses import replace
from datetime import date

import pytest

from lotwise import OwnPlan, PinnedLot, advance, diff, orders
from tests.engine.cycle.weeks import plan, plant
from tests.engine.solving import case, solved


def days(found):
    return [(order.start.day, order.due.day) for order in found]


def test_orders_fall_on_working_days_in_order_of_time():
    press = {"pm_slots": 2, "working_time": (80.0, 80.0, 0.0, 80.0)}
    problem = plant(press, dated=True, holidays=(date(2027, 4, 12), date(2027, 4, 16)))
    levels = "service+service none+overhaul service none+none"
    found = orders(problem, plan(levels, lid=(500, 400, 0, 400), cup=(0,) * 4))
    assert days(found.maintenance) == [(5, 5), (7, 7), (14, 15), (19, 23)]
    assert [order.id for order in found.maintenance[:2]] == [
        f"PM/press/W1/service/{n}" for n in (1, 2)
    ]
    assert days(found.production) == [(5, 9), (13, 15), (26, 30)]
    assert (found.production[0].time, found.warnings) == (51, ())


def test_a_renewed_machines_free_level_gets_no_order_and_no_dates_are_made_up():
    problem = case("paper-1")
    found = orders(problem, solved(problem), periods=2)
    assert [(o.level, o.period, o.start) for o in found.maintenance] == [
        ("full", "Jan", None),
        ("full", "Feb", None),
    ]


def test_a_started_lot_has_no_setup_and_a_broken_rule_is_told():
    pin = PinnedLot(product="lid", machine="press", period="W1", quantity=10, started=True)
    found = orders(plant(pinned_lots=[pin]), plan(lid=(900, 0, 0, 0)))
    assert found.production[0].time == 90
    assert [(each.code, each.period) for each in found.warnings] == [("plan_breaks_rule", "W1")]


def test_an_order_keeps_its_id_next_week_and_one_that_moves_is_cancelled():
    old = plan("none none service none")
    later = advance(plant(), old).problem
    new = plan("none none none service", lid=(0, 450, 400, 400), cup=(0, 200, 0, 100))
    before, after = (
        orders(plant(), old),
        orders(later, replace(new, maintenance=new.maintenance[1:])),
    )
    assert {order.id for order in after.production} < {order.id for order in before.production}
    assert [o.id for o in after.cancelled] == ["PM/press/W3/service/1", "LOT/press/W3/cup"]


def test_each_kind_of_change_is_told_once():
    old = plan("service none service none", lid=(500, 0, 400, 400), cup=(100, 100, 0, 0))
    new = plan("overhaul none none service", lid=(0, 450, 400.0000001, 300), cup=(100, 0, 0, 0))
    found = diff(old, new)
    assert [(row.change, row.text) for row in (*found.maintenance, *found.lots)] == [
        ("changed", "press: service in W1 becomes overhaul."),
        ("moved", "press: service moves from W3 to W4."),
        ("moved", "lid: the lot of 500 moves from W1 to W2 on press, and becomes 450."),
        ("dropped", "cup: a lot of 100 is dropped in W2 on press."),
        ("resized", "lid: the lot in W4 on press goes from 400 to 300."),
    ]
    assert [row.change for row in diff(plan(), plan("none none none service")).maintenance] == [
        "added"
    ]


def test_periods_that_are_over_are_not_compared_and_strangers_are_refused():
    old = plan("service none none none")
    rest = advance(plant(), old).problem.previous_plan
    found = diff(old, rest)
    assert (found.maintenance, found.lots, found.behind) == ((), (), ("W1",))
    with pytest.raises(ValueError, match="no period in common"):
        diff(OwnPlan(lots=old.lots[:1]), rest)
