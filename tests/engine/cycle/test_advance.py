from dataclasses import replace
from datetime import date

import pytest

from lotwise import (
    ActualAge,
    ActualPm,
    Actuals,
    ActualStock,
    Appendix,
    Demand,
    NewPeriod,
    NewValue,
    PinnedLot,
    PinnedPm,
    RequiredPm,
    Result,
    StartedLot,
    advance,
)
from tests.engine.cycle.weeks import plan, plant
from tests.engine.solving import solved

SKIPPED = Actuals(maintenance=[ActualPm(machine="press", period="W1", levels=[])])
OVERHAUL = RequiredPm(machine="press", any_of=("overhaul",), latest="W1")
OVERHAULED = plan("overhaul none none none", lid=(300, 400, 400, 400))


def codes(step):
    return [warning.code for warning in step.warnings]


def mended(*arguments, **named):
    step = advance(*arguments, **named)
    assert solved(step.problem, gap=0.5).profit is not None
    return step


def pinned_lots(step):
    return {(pin.product, pin.period): pin.quantity for pin in step.problem.pinned_lots}


def test_it_opens_where_the_plan_stood():
    pins = [PinnedPm(machine="press", period=week, levels=["none"]) for week in ("W2", "W3")]
    problem = plant(pm_budget=1000.0, pinned_pm=pins)
    step = advance(
        problem,
        plan("service none none none", cup=(0, 50, 350, 0), lid=(500, 400, 300, 400)),
        periods=2,
    )
    lid, cup = step.problem.products
    assert (lid.demand, lid.opening_stock, cup.opening_backlog) == ((400, 400), 200, 150)
    assert (step.problem.machines[0].opening_age, step.problem.pm_budget) == (260, 700)
    assert [pin.period for pin in step.problem.pinned_pm] == ["W3"]
    assert [row.period for row in step.problem.previous_plan.maintenance] == ["W3", "W4"]
    assert step.warnings == ()


def test_actuals_correct_only_what_they_name():
    lines = [Demand(product="cup", period="W3", quantity=units) for units in (70, 5)]
    actuals = replace(SKIPPED, products=[ActualStock(id="lid", backlog=9)], demand=lines)
    later = advance(plant(pm_budget=400.0), plan("service none none none"), actuals=actuals).problem
    lid, cup = later.products
    assert (lid.opening_stock, lid.opening_backlog, cup.demand) == (200, 9, (100, 75, 100))
    assert (later.machines[0].opening_age, later.pm_budget) == (280, 400)


def test_a_missed_required_pm_is_due_at_once_and_frees_the_frozen_pm():
    step = mended(plant(required_pm=[OVERHAUL]), OVERHAULED, actuals=SKIPPED, freeze=2)
    assert codes(step) == ["required_pm_missed", "pinned_pm_freed"]
    assert step.problem.required_pm == (replace(OVERHAUL, latest="W2"),)
    assert [pin.period for pin in step.problem.pinned_pm] == ["W3"]
    assert advance(plant(required_pm=[OVERHAUL]), OVERHAULED).problem.required_pm == ()


def test_it_waits_for_the_crew_and_gets_more_crew_only_if_no_period_has_enough():
    waits = mended(plant(required_pm=[OVERHAUL], crew=(20, 4, 20, 20)), OVERHAULED, actuals=SKIPPED)
    assert codes(waits) == ["required_pm_missed", "required_pm_postponed"]
    assert waits.problem.required_pm[0].latest == "W3"
    more = mended(plant(required_pm=[OVERHAUL], crew=(20, 4, 4, 4)), OVERHAULED, actuals=SKIPPED)
    assert "crew_time_raised" in codes(more)
    assert sorted(period.crew_time for period in more.problem.periods) == [4, 4, 20]


def test_a_spent_budget_is_raised_for_required_pm_and_no_further():
    problem = plant(required_pm=[replace(OVERHAUL, earliest="W3", latest=None)], pm_budget=1000.0)
    twice = Actuals(maintenance=[ActualPm(machine="press", period="W1", levels=["overhaul"] * 2)])
    step = mended(problem, plan("none none overhaul none"), actuals=twice)
    assert codes(step) == ["pm_budget_overspent", "pm_budget_raised"]
    assert step.problem.pm_budget == 1000


def test_max_age_frees_a_pin_first_and_itself_only_while_it_cannot_hold():
    old = Actuals(machines=[ActualAge(id="press", age=900)])
    serviced = mended(plant(press={"max_age": 600.0}), plan(), actuals=old, freeze=1)
    assert codes(serviced) == ["pinned_pm_freed"]
    no_crew = mended(plant(press={"max_age": 600.0}, crew=(0, 0, 20, 20)), plan(), actuals=old)
    assert codes(no_crew) == ["max_age_freed"]
    assert no_crew.problem.machines[0].max_age == (980, 600, 600)


def test_a_frozen_lot_stays_if_the_pm_that_has_to_come_makes_room_for_it():
    old = Actuals(machines=[ActualAge(id="press", age=9000)])
    step = mended(plant(press={"max_age": 600.0}), plan(), actuals=old, freeze=1)
    assert codes(step) == ["pinned_pm_freed"]
    assert pinned_lots(step) == {("lid", "W2"): 400, ("cup", "W2"): 100}


def test_a_freeze_keeps_other_lots_out_and_frees_one_that_an_older_machine_cannot_finish():
    full = plan(lid=(500, 660, 400, 0), cup=(100, 100, 0, 200))
    whole = {("lid", "W2"): 660, ("cup", "W2"): 100, ("lid", "W3"): 400, ("cup", "W3"): 0}
    assert pinned_lots(advance(plant(), full, freeze=2)) == whole
    old = Actuals(machines=[ActualAge(id="press", age=900)])
    step = mended(plant(), full, actuals=old, freeze=2)
    assert [(w.code, w.product, w.period) for w in step.warnings] == [
        ("pinned_lot_freed", "lid", "W2")
    ]
    assert whole.keys() - pinned_lots(step).keys() == {("lid", "W2")}


@pytest.mark.parametrize(
    ("lid", "backlog", "freed"),
    [
        ({"shortage": "forbidden"}, 100, ["pinned_lot_freed"]),
        ({"shortage": "forbidden"}, 5000, ["shortage_allowed"]),
        ({"min_stock": 900.0, "opening_stock": 900.0}, 0, ["min_stock_freed"]),
    ],
)
def test_a_stock_rule_outranks_a_pin_and_gives_way_only_if_it_must(lid, backlog, freed):
    empty = Actuals(products=[ActualStock(id="lid", stock=0, backlog=backlog)])
    step = mended(plant(lid=lid), plan(), actuals=empty, freeze=1)
    assert codes(step) == freed
    assert step.problem.products[0].min_stock in (0, (0, 900, 900))


def test_a_started_lot_is_cut_to_what_the_week_can_make():
    started = Actuals(started=[StartedLot(product="lid", machine="press", quantity=1000)])
    step = mended(plant(), plan(), actuals=started)
    assert codes(step) == ["started_lot_freed"]
    lot = PinnedLot(product="lid", machine="press", period="W2", quantity=700, started=True)
    assert step.problem.pinned_lots == (lot,)


def test_nothing_is_freed_without_time_to_check():
    empty = Actuals(products=[ActualStock(id="lid", backlog=5000)])
    step = advance(plant(lid={"shortage": "forbidden"}), plan(), actuals=empty, time_limit=0)
    assert (codes(step), step.problem.products[0].shortage) == (["rules_unchecked"], "forbidden")


def test_new_periods_go_on_as_usual_and_take_the_closing_max_age():
    press = {"working_time": (80.0, 80.0, 80.0, 72.0), "max_age": (900.0, 900.0, 900.0, 600.0)}
    duty = RequiredPm(machine="press", any_of=("service",))
    days = [date(2027, 4, 30), date(2027, 5, 3), date(2027, 5, 9), date(2027, 5, 17)]
    append = Appendix(
        periods=[NewPeriod(id="W5"), NewPeriod(id="W6", crew_time=0)],
        demand=[Demand(product="lid", date=day, quantity=10) for day in days],
        values=[NewValue(field="price", product="cup", value=9)],
    )
    problem = plant(press, crew=(8,) * 4, dated=True, required_pm=[duty])
    step = advance(problem, plan("none none service none"), periods=2, append=append)
    later, (lid, cup) = step.problem, step.problem.products
    new = [(each.start, each.length, each.crew_time) for each in later.periods[2:]]
    assert new == [(date(2027, 5, 3), 168, 8), (date(2027, 5, 10), 168, 0)]
    assert (lid.demand, cup.demand, cup.price) == ((400, 400, 20, 0), 100, (8, 8, 9, 9))
    assert later.machines[0].working_time == (80, 72, 80, 80)
    assert later.machines[0].max_age == (900, 900, 900, 600)
    assert later.required_pm[0].latest == "W4"
    assert codes(step) == ["values_assumed", "demand_before_periods", "demand_after_periods"]


def test_overdue_order_lines_are_the_backlog():
    lines = [Demand(product="cup", date=date(2027, 4, day), quantity=day) for day in (9, 11, 12)]
    step = advance(plant(dated=True), plan(), actuals=Actuals(demand=lines))
    cup = step.problem.products[1]
    assert (cup.opening_backlog, cup.demand, codes(step)) == (
        20,
        (12, 100, 100),
        ["demand_is_backlog"],
    )


@pytest.mark.parametrize(
    ("arguments", "said"),
    [
        ({"periods": 4}, "periods: The problem has 4 periods, so going on by 4 leaves none"),
        ({"periods": 0}, "periods must be at least 1"),
        ({"plan": Result(status="infeasible", stopped_by="proof")}, "has no plan"),
        ({"plan": replace(plan(), maintenance=())}, 'Machine "press" has no maintenance row'),
        (
            {"actuals": Actuals(products=[ActualStock(id="lids", stock=1)])},
            r'actuals.products\[0\].id: .* no product "lids". Did you mean "lid"',
        ),
        (
            {"actuals": Actuals(machines=[ActualAge(id="press", age=-1)])},
            r"actuals.machines\[0\].age: .* must not be negative",
        ),
        (
            {"actuals": Actuals(maintenance=[ActualPm(machine="press", period="W2", levels=[])])},
            "this period is not over",
        ),
        ({"append": Appendix(periods=[NewPeriod(id="W4")])}, "has a period with this id"),
        (
            {"append": Appendix(periods=[NewPeriod(id="W5", start=date(2027, 4, 26))])},
            r"append.periods\[0\].start: .* may not overlap",
        ),
        (
            {"append": Appendix(periods=[NewPeriod(id=f"N{t}") for t in range(400)])},
            "append: With the new periods: .* the limit is 400",
        ),
    ],
)
def test_a_fault_is_named_with_its_place(arguments, said):
    with pytest.raises(ValueError, match=said):
        advance(plant(dated=True), **{"plan": plan(), **arguments})


def test_what_cannot_be_proven_is_settled_by_the_closest_plan(monkeypatch):
    monkeypatch.setattr("lotwise.cycle.mending.has_plan", lambda problem, seconds: None)
    empty = Actuals(products=[ActualStock(id="lid", stock=0)])
    problem = plant(lid={"min_stock": 900.0, "opening_stock": 900.0})
    step = mended(problem, plan(), actuals=empty, freeze=1)
    assert codes(step) == ["min_stock_freed", "pinned_lot_freed", "pinned_lot_freed"]
    assert step.problem.products[0].min_stock == (0, 900, 900)
