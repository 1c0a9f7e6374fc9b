"""The next problem: what is left of the horizon, from where the plant really stands."""

import time
from dataclasses import replace

from lotwise.checks.inputs.completion import with_previous_plan_fitted
from lotwise.checks.inputs.faults import Refusal
from lotwise.checks.inputs.problem import PROBLEM
from lotwise.checks.inputs.sizes import oversized_tables
from lotwise.cycle.answers import Advance
from lotwise.cycle.demand import with_actual_demand, with_new_demand
from lotwise.cycle.freezing import frozen, with_started, without_overloads
from lotwise.cycle.horizon import Horizon
from lotwise.cycle.inputs import Actuals
from lotwise.cycle.mending import mended
from lotwise.cycle.past import Past
from lotwise.cycle.step import Step
from lotwise.data.own_plan import OwnPlan
from lotwise.data.problem import Problem
from lotwise.data.result import Notice, Result


def next_problem(step: Step, priced: Result) -> Advance:
    """`priced` has the plan's figures, and the rules that it breaks as its warnings.

    Raises `Refusal` if the new periods take the problem past a limit.
    """
    actuals = step.actuals or Actuals()
    horizon = Horizon(step.problem, step.periods, step.append)
    past = Past(step.problem, priced, step.periods, actuals)
    problem, overdue = _opened(horizon.moved(), step, past)
    warnings = [*priced.warnings, *past.warnings, *horizon.warnings()]
    if step.append:
        problem, more = with_new_demand(_within_limits(problem), step.append)
        warnings += more
    counted = {row.id for row in actuals.products if row.backlog is not None}
    problem, more = with_actual_demand(problem, actuals.demand, counted)
    warnings += more
    problem = with_started(problem, actuals.started)
    problem = frozen(problem, problem.previous_plan or OwnPlan(), step.freeze)
    # Otherwise the rest of the plan is a plan of this problem.
    if actuals != Actuals() or step.append or priced.warnings:
        problem, more = _with_a_plan(problem, overdue, step.time_limit)
        warnings += more
    return Advance(problem=problem, warnings=tuple(warnings))


def _with_a_plan(
    problem: Problem, overdue: list[int], seconds: float
) -> tuple[Problem, list[Notice]]:
    """A lot that overfills a pinned PM may fit after all, once that pin has had to go."""
    started = time.monotonic()
    lighter, overloads = without_overloads(problem)
    found, freed = mended(lighter, overdue, seconds)
    unpinned = {each.machine for each in freed if each.code == "pinned_pm_freed"}
    if unpinned & {each.machine for each in overloads}:
        lighter, fewer = without_overloads(problem, spared=unpinned)
        again, more = mended(lighter, overdue, max(started + seconds - time.monotonic(), 0.0))
        if all(each.code != "rules_unchecked" for each in more):
            return again, fewer + more
    return found, overloads + freed


def _opened(problem: Problem, step: Step, past: Past) -> tuple[Problem, list[int]]:
    """With the rows of `required_pm` that are overdue."""
    left = {period.id for period in problem.periods}
    due = list(past.still_due(problem.periods[0].id))
    opened = replace(
        problem,
        products=tuple(map(past.opened, problem.products)),
        machines=tuple(map(past.aged, problem.machines)),
        pm_budget=past.budget_left(),
        pinned_pm=tuple(pin for pin in problem.pinned_pm if pin.period in left),
        pinned_lots=tuple(pin for pin in problem.pinned_lots if pin.period in left),
        required_pm=tuple(row for row, _ in due),
        previous_plan=step.plan,
    )
    return with_previous_plan_fitted(opened), [at for at, (_, late) in enumerate(due) if late]


def _within_limits(problem: Problem) -> Problem:
    try:
        if faults := list(oversized_tables(vars(problem))):
            raise Refusal(faults)
        PROBLEM.read(replace(problem, previous_plan=None), "The next problem")
    except Refusal as refusal:
        raise Refusal(
            replace(fault, pointer="/append", detail=f"With the new periods: {fault.detail}")
            for fault in refusal.faults
        ) from None
    return problem
