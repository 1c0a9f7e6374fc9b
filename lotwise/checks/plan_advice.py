"""Warnings about a plan: what is risky, or shows that the problem is probably not as meant."""

from collections import defaultdict
from collections.abc import Iterator

import numpy as np

from lotwise.checks.wear_advice import wears_out
from lotwise.data.offers import levels_of
from lotwise.data.problem import Machine, Problem, Product, RequiredPm, in_period
from lotwise.data.result import Maintenance, Notice, Result, Sale
from lotwise.wear.carried import ages_at_slots
from lotwise.wear.hazard import cumulative_hazard

_LIKELY = 0.7
_LIGHT_LOAD = 0.5
_MUCH_OLDER = 1.3
_NOTICEABLE = 0.01  # as a chance


def plan_warnings(problem: Problem, result: Result) -> tuple[Notice, ...]:
    """Every warning that needs an audited plan. A row gets each kind once."""
    if not result.maintenance:
        return ()
    rows, sales = defaultdict(list), defaultdict(list)
    for row in result.maintenance:
        rows[row.machine].append(row)
    for sale in result.sales:
        sales[sale.product].append(sale)
    found, work = [*_unlikely_to_finish(problem, result)], _work(problem, result)
    for machine in problem.machines:
        if machine.wear == "carried":
            found += _lightly_loaded(machine, rows[machine.id], work[machine.id])
            found += _left_worn(machine, rows[machine.id])
        else:
            found += _may_be_dropped(problem, machine, rows[machine.id])
    for product in problem.products:
        found += _held_back(product, sales[product.id])
    return tuple(found)


def _unlikely_to_finish(problem: Problem, result: Result) -> Iterator[Notice]:
    """A planner who has set `capacity_confidence` has already chosen the risk."""
    risky = [row for row in result.maintenance if row.completion_probability < _LIKELY]
    if not risky or problem.capacity_confidence is not None:
        return
    worst = min(risky, key=lambda row: row.completion_probability)
    yield Notice(
        code="low_completion_probability",
        message=f"The lots of machine {worst.machine} in period {worst.period} have only a "
        f"{worst.completion_probability:.0%} chance of being finished"
        + (f"; {len(risky)} periods in all are below {_LIKELY:.0%}" if len(risky) > 1 else "")
        + ". The plan counts on the expected running time: "
        "set capacity_confidence to plan for less.",
        machine=worst.machine,
        period=worst.period,
        amount=worst.completion_probability,
    )


def _work(problem: Problem, result: Result) -> defaultdict[str, float]:
    """By machine, the time that its lots and their setups take."""
    routings = {(routing.product, routing.machine): routing for routing in problem.routings}
    started = {(p.product, p.machine, p.period) for p in problem.pinned_lots if p.started}
    work: defaultdict[str, float] = defaultdict(float)
    for lot in result.lots:
        routing = routings[lot.product, lot.machine]
        set_up = (lot.product, lot.machine, lot.period) not in started
        work[lot.machine] += lot.quantity / routing.rate + routing.setup_time * set_up
    return work


def _lightly_loaded(machine: Machine, rows: list[Maintenance], work: float) -> Iterator[Notice]:
    available = sum(row.available_time for row in rows)
    wears = machine.shift or machine.failure or machine.max_age is not None
    if not wears or machine.may_idle or work >= _LIGHT_LOAD * available:
        return
    shorter = "add a shorter one to its rosters" if machine.rosters else "give it rosters"
    yield Notice(
        code="lightly_loaded",
        message=f'The plan fills only {work / available:.0%} of the time of machine "{machine.id}"'
        ", which ages by its working time whether or not it makes anything. So that the plan can "
        f"work it less, {shorter} or set may_idle to true.",
        machine=machine.id,
        amount=work / available,
    )


def _left_worn(machine: Machine, rows: list[Maintenance]) -> Iterator[Notice]:
    """Near the horizon PM has little time to pay, so a plan that serviced a machine may stop."""
    limits = [in_period(machine.max_age or 0.0, t) for t in range(len(rows))]
    ages = list(_ages_at_pm(machine, rows))
    if not ages or limits[-1] < max(limits):  # a lower last limit is the planner's own choice
        return
    # The opening age is not the plan's doing, so it counts only where little else does.
    reached = [age for age in ages if age != machine.opening_age]
    before = max(reached if len(reached) > 1 else ages)
    end, longest = rows[-1].closing_age or 0.0, max(row.working_time or 0.0 for row in rows)
    worse = wears_out(machine.shift, before) or wears_out(machine.failure, before)
    # One period more than before can be a matter of where the horizon happens to end.
    if worse and before and end > max(_MUCH_OLDER * before, before + longest) * (1 + 1e-9):
        yield Notice(
            code="ends_worn",
            message=f'Machine "{machine.id}" ends the plan at age {end:,.5g}, though until then it '
            f"is serviced by age {before:,.5g}. Wear costs nothing once the plan is over: give "
            f"max_age for each period, with about {before:,.5g} for the last.",
            machine=machine.id,
            period=rows[-1].period,
            amount=end,
        )


def _ages_at_pm(machine: Machine, rows: list[Maintenance]) -> Iterator[float]:
    """A carried machine's age just before each PM that has an effect."""
    effective = {level.id for level in levels_of(machine) if level.effect}
    for row in rows:
        if effective.intersection(row.levels):
            ages = ages_at_slots(machine, row.working_time or 0, row.levels, row.opening_age or 0)
            yield from (age for (age, _), x in zip(ages, row.levels, strict=True) if x in effective)


def _may_be_dropped(
    problem: Problem, machine: Machine, rows: list[Maintenance]
) -> Iterator[Notice]:
    """Of a renewed machine's required PMs, the one that is least sure to be done."""
    risks = [
        (_chance_of_none(machine, rule, window), rule, window[-1].period)
        for rule in problem.required_pm
        if rule.machine == machine.id and (window := _serving(rule, rows))
    ]
    if not risks:
        return
    chance, rule, period = max(risks, key=lambda risk: risk[0])
    if chance >= _NOTICEABLE:
        yield Notice(
            code="required_pm_may_be_dropped",
            message=f'The required PM "{" or ".join(rule.any_of)}" of machine "{machine.id}" has a '
            f"{chance:.0%} chance of not being done, as a renewed machine that is found out of "
            "control stands until its period ends. Pin it in an earlier slot with pinned_pm, or, "
            'if the machine is put right and runs on, set its wear to "carried".',
            machine=machine.id,
            period=period,
            amount=chance,
        )


def _serving(rule: RequiredPm, rows: list[Maintenance]) -> list[Maintenance]:
    periods = [row.period for row in rows]
    first = 0 if rule.earliest is None else periods.index(rule.earliest)
    end = None if rule.latest is None else periods.index(rule.latest) + 1
    return [row for row in rows[first:end] if set(row.levels) & set(rule.any_of)]


def _chance_of_none(machine: Machine, rule: RequiredPm, rows: list[Maintenance]) -> float:
    """That in each of these periods a shift comes before the first slot that serves the rule."""
    effects = {level.id: level.effect or 0.0 for level in levels_of(machine)}
    chance = 1.0
    for row in rows:
        step, ages = row.times[0], [0.0]
        for slot, name in enumerate(row.levels):
            if name in rule.any_of:
                break
            ages.append((1 - machine.pm_imperfectness**slot * effects[name]) * (ages[-1] + step))
        at_start, at_end = cumulative_hazard(machine.shift, np.add.outer([0, step], ages))
        chance *= float(-np.expm1(-(at_end - at_start).sum()))
    return chance


def _held_back(product: Product, sales: list[Sale]) -> Iterator[Notice]:
    """Sales lost to a stock target. Where customers wait, `advice` can tell without a plan."""
    if product.min_stock_cost is None or product.shortage != "lost":
        return
    hair = 1e-6 * sum(sale.sold + sale.lost for sale in sales)
    for t, sale in enumerate(sales):
        kept = min(sale.stock, in_period(product.min_stock, t), sale.lost)
        cost, holding = in_period(product.min_stock_cost, t), in_period(product.holding_cost, t)
        if kept > hair and cost > holding:
            yield Notice(
                code="stock_held_back",
                message=f'Product "{product.id}" keeps {kept:,.7g} units in stock in period '
                f'"{sale.period}" while customers are turned away. To serve them first, lower its '
                f"min_stock_cost of {cost:,.7g} towards its holding_cost of {holding:,.7g}.",
                product=product.id,
                period=sale.period,
                amount=kept,
            )
            return
