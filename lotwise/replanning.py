"""`orders`, `advance` and `diff`: the ways into the weekly cycle from Python.

Each loads the engine when it is called, which `import lotwise` should not cost.
"""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from typing import TYPE_CHECKING

from lotwise.cycle.answers import Advance, Differences, Orders, Profits
from lotwise.cycle.inputs import Actuals, Appendix
from lotwise.data.own_plan import OwnPlan
from lotwise.data.problem import Problem
from lotwise.data.result import Result

if TYPE_CHECKING:
    from lotwise.cycle.step import Step


def orders(problem: Problem, plan: OwnPlan | Result, *, periods: int | None = None) -> Orders:
    """List a plan's maintenance and production orders, with dates if the periods have them.

    Args:
        problem: The problem that the plan is for.
        plan: A result, or your own decisions. One that breaks rules gets a warning for each.
        periods: Only the first so many. Default: all.

    Raises:
        ValueError: The problem or an argument is at fault, or the plan is not one of this problem.

    Examples:
        >>> [order.id for order in orders(problem, result, periods=1).production]
        ['LOT/press/W1/crate']
    """
    from lotwise.checks.coherence import require_coherent
    from lotwise.cycle.rules import PERIODS
    from lotwise.studies.calls import checked_plan

    problem = require_coherent(problem)
    with _as_value_error():
        periods = None if periods is None else PERIODS.read(periods, "periods")
    return orders_for(problem, checked_plan(plan, problem), periods)


def advance(
    problem: Problem,
    plan: OwnPlan | Result,
    *,
    periods: int = 1,
    actuals: Actuals | None = None,
    freeze: int = 0,
    append: Appendix | None = None,
    time_limit: float = 60.0,
) -> Advance:
    """Make the next problem: without the periods that are over, from where the plant stands.

    The plan becomes its `previous_plan`. A pin or rule that can no longer hold gives way, with a
    warning, so that the next problem has a plan.

    Args:
        problem: The problem that the plan is for.
        plan: A result, or your own decisions.
        periods: How many periods are over.
        actuals: What really happened. Default: the plan.
        freeze: Pin the plan's PM and lots in so many of the periods that come next.
        append: Periods to add, with their demand.
        time_limit: The most seconds for finding out which pins and rules can still hold.

    Raises:
        ValueError: The problem or an argument is at fault, or the plan or the actuals are not
            those of this problem. Each line names a place and its cause.

    Examples:
        >>> from lotwise import ActualAge
        >>> worn = Actuals(machines=[ActualAge(id="press", age=510)])
        >>> later = advance(problem, result, actuals=worn).problem
        >>> later.periods[0].id, later.machines[0].opening_age
        ('W2', 510.0)
    """
    from lotwise.checks.coherence import require_coherent
    from lotwise.checks.inputs.faults import Refusal
    from lotwise.cycle.step import STEP, Step
    from lotwise.studies.calls import checked_plan

    problem = require_coherent(problem)
    step = Step(
        problem=problem,
        plan=checked_plan(plan, problem),
        periods=periods,
        actuals=actuals,
        freeze=freeze,
        append=append,
        time_limit=time_limit,
    )
    with _as_value_error():
        step = STEP.read(step, "The step")
        if faults := list(step.faults()):
            raise Refusal(faults)
        return take_step(step)


def diff(old: OwnPlan | Result, new: OwnPlan | Result) -> Differences:
    """Find what changed between two plans of one plant, from the period in which both have begun.

    Args:
        old: A result, or your own decisions.
        new: Likewise.

    Raises:
        ValueError: One of them is at fault or has no plan, or they have no period or no machine in
            common.

    Examples:
        >>> from dataclasses import replace
        >>> halved = [replace(lot, quantity=lot.quantity / 2) for lot in result.lots]
        >>> {row.change for row in diff(result, OwnPlan(lots=halved)).lots}
        {'resized'}
    """
    from lotwise.cycle.diff import differences

    profits = [plan.profit if isinstance(plan, Result) else None for plan in (old, new)]
    with _as_value_error():
        plans = _decisions(old, "old"), _decisions(new, "new")
        return differences(*plans, Profits(old=profits[0], new=profits[1]))


def orders_for(problem: Problem, plan: OwnPlan, periods: int | None) -> Orders:
    """`orders`, for arguments that have been checked."""
    from lotwise.cycle.orders import orders_of

    found = orders_of(problem, plan, periods)
    return replace(found, warnings=_priced(problem, plan).warnings + found.warnings)


def take_step(step: "Step") -> Advance:
    """`advance`, for a step that has been checked. Raises `Refusal` past a problem's limits."""
    from lotwise.cycle.advance import next_problem

    return next_problem(step, _priced(step.problem, step.plan))


def _priced(problem: Problem, plan: OwnPlan) -> Result:
    """The plan's figures, with the rules that it breaks as warnings. It is never handed out."""
    from lotwise.studies.evaluate import price

    pricing = price(problem, plan)
    broken = (
        replace(rule, code="plan_breaks_rule", message=f"The plan breaks a rule. {rule.message}")
        for rule in pricing.broken
    )
    return Result(
        status="infeasible" if pricing.broken else "feasible",
        stopped_by=None,
        maintenance=pricing.maintenance,
        sales=pricing.sales,
        warnings=tuple(broken),
    )


def _decisions(plan: OwnPlan | Result, name: str) -> OwnPlan:
    from lotwise.checks.inputs.faults import Refusal
    from lotwise.checks.inputs.plans import PREVIOUS_PLAN

    if isinstance(plan, Result) and plan.status in ("infeasible", "no_solution"):
        raise ValueError(f"{name}: this result has no plan. Its status is {plan.status}.")
    try:
        decisions: OwnPlan = PREVIOUS_PLAN.read(plan, "the plan")
    except Refusal as refusal:
        raise Refusal(fault.under(name) for fault in refusal.faults) from None
    return decisions


@contextmanager
def _as_value_error() -> Iterator[None]:
    """A line for each fault, with its place as Python reaches it: `actuals.products[1].id`."""
    from lotwise.checks.inputs.faults import Refusal

    try:
        yield
    except Refusal as refusal:
        lines = (
            (re.sub(r"/(\d+)", r"[\1]", fault.pointer)[1:].replace("/", "."), fault.detail)
            for fault in refusal.faults
        )
        raise ValueError("\n".join(": ".join(filter(None, line)) for line in lines)) from None
