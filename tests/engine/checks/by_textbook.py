"""The textbook model's plan as a result, with no figure from the engine or from the audit."""

from collections import Counter
from dataclasses import fields
from itertools import product as pairs

from lotwise.data.result import Breakdown, Lot, Maintenance, Result, Sale
from tests.engine.mixes import reference
from tests.engine.wear_by_hand import at, times_left


def textbook_result(problem):
    """`None` if there is no plan. The profit is the solver's own objective."""
    answer = reference(problem)
    if answer.profit is None:
        return None
    terms, work, periods = Counter(), Counter(), [period.id for period in problem.periods]
    cells = list(pairs(problem.machines, periods))
    done = {(m.id, t): pattern for (m, t), pattern in zip(cells, answer.patterns, strict=True)}
    lots = tuple(_lots(problem, answer, done, terms, work))
    rows = tuple(_row(m, t, done[m.id, t], work[m.id, t], terms) for m, t in cells)
    sales = tuple(_sales(problem, answer, lots, terms))
    terms["changes"] = _changes(problem, rows, lots)
    return Result(
        status="optimal",
        stopped_by="proof",
        profit=answer.profit,
        bound=answer.profit,
        gap=0.0,
        breakdown=Breakdown(**{term.name: float(terms[term.name]) for term in fields(Breakdown)}),
        maintenance=rows,
        lots=lots,
        sales=sales,
        stats={"seconds": 0.0},
    )


def _lots(problem, answer, done, terms, work):
    started = [(pin.product, pin.machine, pin.period) for pin in problem.pinned_lots if pin.started]
    places = pairs(problem.routings, enumerate(problem.periods))
    for (routing, (t, period)), quantity in zip(places, answer.quantities, strict=True):
        if quantity > 1e-9:
            place = {"product": routing.product, "machine": routing.machine, "period": period.id}
            cell, set_up = (routing.machine, period.id), tuple(place.values()) not in started
            bad = quantity * routing.nonconforming_rate * done[cell].share
            work[cell] += quantity / routing.rate + set_up * routing.setup_time
            terms["production"] += quantity * at(routing.production_cost, t)
            terms["setup"] += set_up * at(routing.setup_cost, t)
            yield Lot(**place, quantity=quantity, conforming=quantity - bad, nonconforming=bad)


def _row(machine, period, done, work, terms):
    repair, time, slots = machine.repair_cost * done.failures, done.working_time, len(done.levels)
    terms.update(pm=done.pm, inspection=done.inspection, repair=repair, roster=done.roster_cost)
    terms["restoration"] += done.cost - done.pm - done.inspection - repair
    times, ages = [time * k / (slots + 1) for k in range(1, slots + 1)], {}
    if machine.wear == "carried":
        times = [time * k / slots for k in range(slots)]
        ages = {"opening_age": done.opening_age, "closing_age": done.closing_age}
        ages["expected_shifts"] = done.shifts
    left = times_left(done.outcomes, machine.repair_time)
    return Maintenance(
        machine=machine.id,
        period=period,
        levels=done.levels,
        idle=time == 0,
        times=tuple(times),
        available_time=done.available_time,
        out_of_control_share=done.share,
        expected_failures=done.failures,
        shift_probability=done.shift_probability,
        completion_probability=sum(p for v, p in left if v >= work - 1e-7 * time) if work else 1,
        roster=done.roster,
        working_time=time,
        crew_time=done.crew_time,
        **ages,
    )


def _sales(problem, answer, lots, terms):
    amounts = iter(answer.sold)
    for product in problem.products:
        stock, bad, owed = product.opening_stock, 0.0, product.opening_backlog
        for t, period in enumerate(problem.periods):
            sold, dumped = next(amounts)
            made = [lot for lot in lots if (lot.product, lot.period) == (product.id, period.id)]
            stock += sum(lot.conforming for lot in made) - sold
            bad += sum(lot.nonconforming for lot in made) - dumped
            unmet = owed + at(product.demand, t) - sold
            owed = unmet * (product.shortage == "backorder")
            below = max(0, at(product.min_stock, t) - stock) * at(product.min_stock_cost or 0, t)
            terms["revenue"] += sold * at(product.price, t)
            terms["nonconforming_revenue"] += dumped * at(product.nonconforming_price, t)
            terms["holding"] += (stock + bad) * at(product.holding_cost, t)
            terms["shortage"] += unmet * at(product.shortage_cost, t) + below
            yield Sale(
                product=product.id,
                period=period.id,
                sold=sold,
                sold_nonconforming=dumped,
                stock=stock,
                nonconforming_stock=bad,
                backlog=owed,
                lost=unmet - owed,
            )


def _changes(problem, rows, lots):
    cost, plan = 0.0, problem.previous_plan
    for old in plan.maintenance if plan else ():
        cell = old.machine, old.period
        had = [
            lot.product for lot in plan.lots if (lot.machine, lot.period) == cell and lot.quantity
        ]
        new = [lot for lot in lots if (lot.machine, lot.period) == cell and lot.product not in had]
        other = [
            row for row in rows if (row.machine, row.period) == cell and row.levels != old.levels
        ]
        cost += len(new) * problem.lot_change_cost + len(other) * problem.pm_change_cost
    return cost
