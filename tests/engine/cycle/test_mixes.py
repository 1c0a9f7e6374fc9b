"""What holds of `advance` on random mixes of all fields."""

from dataclasses import replace
from functools import cache
from random import Random

import pytest

from lotwise import (
    ActualAge,
    ActualPm,
    Actuals,
    ActualStock,
    Appendix,
    NewPeriod,
    advance,
    evaluate,
)
from lotwise.data.problem import in_period
from lotwise_schemas import dump_problem, load_problem
from tests.engine.mixes import Mix, wear_mix
from tests.engine.solving import solved
from tests.runs import seeds


@cache
def planned(seed):
    """A mix with a plan and several periods. For each third seed, all machines are renewed."""
    for each in range(1000 * seed, 1000 * seed + 200):
        data = wear_mix(each, periods=4) if seed % 3 else Mix(Random(each), periods=4).problem()
        problem = load_problem(data)
        if len(problem.periods) > 1 and (result := solved(problem, gap=0.05)).profit is not None:
            return problem, result, Random(each).randrange(1, len(problem.periods))
    raise AssertionError("No mix has a plan.")


def worth_from(problem, result, first):
    """What the result's own rows earn from this period on, with the upkeep of those before it."""
    position = {period.id: t for t, period in enumerate(problem.periods)}
    products = {product.id: product for product in problem.products}
    routings = {(each.product, each.machine): each for each in problem.routings}
    started = {(pin.product, pin.machine, pin.period) for pin in problem.pinned_lots if pin.started}
    worth = 0.0
    for sale in result.sales:
        if (t := position[sale.period]) >= first:
            own = products[sale.product]
            below = max(in_period(own.min_stock, t) - sale.stock, 0)
            worth += sale.sold * in_period(own.price, t)
            worth -= sale.stock * in_period(own.holding_cost, t)
            worth -= (sale.backlog + sale.lost) * in_period(own.shortage_cost, t)
            worth -= below * in_period(own.min_stock_cost or 0, t)
    for lot in result.lots:
        if (t := position[lot.period]) >= first:
            routing = routings[lot.product, lot.machine]
            worth -= lot.quantity * in_period(routing.production_cost, t)
            if (lot.product, lot.machine, lot.period) not in started:
                worth -= in_period(routing.setup_cost, t)
    return worth


def figures(rows):
    names = ("available_time", "out_of_control_share", "expected_failures", "closing_age")
    return [getattr(row, name) or 0.0 for row in rows for name in names]


@pytest.mark.parametrize("seed", seeds(quick=9, full=18))
def test_the_rest_of_a_plan_that_was_followed_is_feasible_and_worth_what_it_was(seed):
    problem, result, behind = planned(seed)
    step = advance(problem, result, periods=behind, freeze=seed % 3)
    later = load_problem(dump_problem(step.problem))
    rest = evaluate(later, later.previous_plan or replace(result, maintenance=(), lots=()))

    assert {each.code for each in step.warnings} <= {"nonconforming_stock_left_out"}
    assert (rest.status, rest.breakdown.changes) == ("feasible", 0)
    left = {period.id for period in later.periods}
    same = [row for row in result.maintenance if row.period in left]
    assert figures(rest.maintenance) == pytest.approx(figures(same))
    worth = worth_from(problem, result, behind)
    assert worth_from(later, rest, 0) == pytest.approx(worth, rel=1e-6, abs=1e-4)
    if problem.pm_budget is not None:
        spare = problem.pm_budget - result.breakdown.pm
        assert later.pm_budget - rest.breakdown.pm == pytest.approx(spare, abs=1e-6)


@pytest.mark.parametrize("seed", seeds(quick=6, full=12))
def test_whatever_happened_the_next_problem_has_a_plan(seed):
    (problem, result, behind), random = planned(seed), Random(seed)
    actuals = Actuals(
        products=[
            ActualStock(id=each.id, stock=0, backlog=random.choice([0, 30, 1000]))
            for each in problem.products
        ],
        machines=[
            ActualAge(id=each.id, age=random.choice([1.5, 5]) * (1 + (each.opening_age or 0)))
            for each in problem.machines
            if each.wear == "carried"
        ],
        maintenance=[
            ActualPm(machine=each.id, period=period.id, levels=())
            for each in problem.machines
            for period in problem.periods[:behind]
        ],
    )
    append = Appendix(periods=[NewPeriod(id="next")]) if seed % 2 else None
    step = advance(problem, result, periods=behind, actuals=actuals, freeze=2, append=append)
    assert solved(step.problem, gap=0.5).profit is not None
