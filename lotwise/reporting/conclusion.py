"""From the state of a search to an audited result."""

import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from lotwise.checks.advice import problem_warnings
from lotwise.checks.audit import AuditError, audit
from lotwise.checks.plan_advice import plan_warnings
from lotwise.data.problem import Problem
from lotwise.data.result import Notice, Result, StoppedBy
from lotwise.formulation.instance import Instance
from lotwise.formulation.plan import Plan, base_of, turnover_of
from lotwise.infeasibility.diagnosis import missing_units
from lotwise.infeasibility.simpler import ideal_columns
from lotwise.infeasibility.wording import about_cell
from lotwise.reporting.report import with_plan
from lotwise.search.messages import Prepared
from lotwise.search.state import Search, relative_gap


def conclude(
    problem: Problem,
    prepared: Prepared,
    search: Search,
    *,
    stopped_by: StoppedBy | None,
    seconds: float,
) -> Result:
    """The audited result as the search stands. `stopped_by` is why the driver stopped."""
    instance = prepared.instance
    result = replace(
        no_plan(problem, _cause(search, stopped_by)),
        status="infeasible" if search.reasons else "no_solution",
        bound=search.progress.bound,
        reasons=search.reasons,
        warnings=(*problem_warnings(problem), *_no_time(instance), *_imprecise(search)),
        stats={
            "seconds": seconds,
            "chunks": search.done,
            "chunks_given_up": search.given_up,
            "method": problem.options.method,
        },
    )
    if instance is None or search.reasons:
        return result
    if search.best is None:
        return _without_plan(result, instance, search)
    result = with_plan(result, problem, instance, search.best)
    audit(problem, result)
    return replace(
        _with_proof(result, search, search.best),
        warnings=result.warnings + plan_warnings(problem, result),
    )


def no_plan(problem: Problem, stopped_by: StoppedBy | None) -> Result:
    """The result of a solve that never started."""
    return Result(
        status="no_solution",
        stopped_by=stopped_by,
        stats={"seconds": 0.0, "chunks": 0, "workers": 0},
        name=problem.name,
        time_unit=problem.time_unit,
        currency=problem.currency,
        metadata=problem.metadata,
    )


def _without_plan(result: Result, instance: Instance, search: Search) -> Result:
    """Say what the plan that came closest to the rules lacks."""
    if search.bound == -math.inf and (reasons := missing_units(instance, search.plan)):
        return replace(result, status="infeasible", stopped_by="proof", reasons=reasons)
    because = "The search ended with this still open, and there may be no plan"
    return replace(result, warnings=result.warnings + missing_units(instance, search.plan, because))


def _cause(search: Search, stopped_by: StoppedBy | None) -> StoppedBy | None:
    if search.proven:
        return "proof"
    if search.finished or (search.given_up and stopped_by == "time_limit"):
        return "failure"
    return stopped_by


def _with_proof(result: Result, search: Search, plan: Plan) -> Result:
    """The bound was proven against the search's own profit, so the two must be the same."""
    assert result.breakdown is not None
    profit, turnover = result.breakdown.profit, turnover_of(result.breakdown)
    if abs(profit - plan.profit) > 1e-6 * turnover + 1e-9:
        raise AuditError([f"The search counted a profit of {plan.profit}, but it is {profit}."])
    bound = profit if search.gap == 0 else max(search.bound, profit)
    return replace(
        result,
        status="optimal" if search.proven else "feasible",
        bound=float(bound) if math.isfinite(bound) else None,
        gap=relative_gap(profit, bound, base_of(result.breakdown)),
    )


def _imprecise(search: Search) -> Iterator[Notice]:
    if search.finished and not search.proven and not search.given_up:
        message = (
            "The search is over, but rounding error keeps the gap open. Look for a cost, price or "
            "amount that is many millions of times larger than the others."
        )
        yield Notice(code="numerical_precision", message=message)


def _no_time(instance: Instance | None) -> Iterator[Notice]:
    if instance is None:
        return
    plant, time = instance.plant, ideal_columns(instance).available_time
    useless = np.flatnonzero((plant.working_time > 0) & (time == 0))
    for cell in useless[np.unique(useless // plant.periods, return_index=True)[1]].tolist():
        text = (
            "no PM pattern leaves any time for lots. Check the times of PM and repairs. A "
            "capacity_confidence of 1 also does this, as any number of breakdowns is possible."
        )
        yield about_cell(plant, cell, "no_available_time", text, 0.0)
