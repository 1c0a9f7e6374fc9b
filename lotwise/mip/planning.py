"""From a scope to a plan: build the MIP, solve it, and clean up the answer."""

from dataclasses import dataclass, replace

import numpy as np

from lotwise.formulation.instance import Instance
from lotwise.formulation.plan import Plan, appraise, better
from lotwise.formulation.scope import Scope
from lotwise.mip.linear import Program
from lotwise.mip.model import PlantModel
from lotwise.mip.protocol import Request, Solution, Style
from lotwise.mip.solver import solve
from lotwise.runtime.deadline import Deadline

# Up to this many undecided setups, plain branching usually beats cuts and heuristics.
FEW_SETUPS = 16
_HANDFUL = 10
_FEW_VARIABLES = 3000
_FIRST_GO = 0.4  # seconds


@dataclass(frozen=True)
class Answer:
    plan: Plan | None  # only if it beats the incumbent
    bound: float  # on the score of any plan in the scope
    finished: bool


def proven_plan(
    instance: Instance,
    scope: Scope,
    incumbent: Plan | None,
    deadline: Deadline,
    gap: float,
    seed: int,
) -> Answer:
    """As `best_plan`, but finished only within this gap of the incumbent or the answer."""
    margin = gap * incumbent.base if incumbent else 0.0
    answer = best_plan(instance, scope, incumbent, deadline, margin=margin, seed=seed)
    plan = answer.plan
    # An incumbent that loses much money makes the margin far wider than a good plan's gap.
    if answer.finished and plan and min(margin, answer.bound - plan.profit) > gap * plan.base:
        again = proven_plan(instance, scope, plan, deadline, gap, seed)
        return Answer(again.plan or plan, min(again.bound, answer.bound), again.finished)
    return answer


def best_plan(
    instance: Instance,
    scope: Scope,
    incumbent: Plan | None,
    deadline: Deadline,
    *,
    margin: float = 0.0,
    style: Style = "thorough",
    seed: int = 0,
) -> Answer:
    """Look for a plan that beats the incumbent. Products out of scope must keep the incumbent's lots.

    A plan that gains less than `margin`, over the incumbent or the answer, may be missed.
    """
    model = PlantModel(instance, scope)
    request = Request(model.program(), style, tolerance=margin, seed=seed)
    undecided = scope.allowed & ~scope.forced & scope.products[instance.plant.lots.product]
    if undecided.sum() > FEW_SETUPS or len(request.program.cost) > _FEW_VARIABLES:
        return _attempt(model, request, incumbent, deadline)
    # Plain branching slows with each setup, so past a handful it only gets a first go.
    patience = deadline if undecided.sum() <= _HANDFUL else deadline.within(_FIRST_GO)
    first = _attempt(model, replace(request, style="branch"), incumbent, patience)
    if first.finished or deadline():
        return first
    second = _attempt(model, replace(request, style="quick"), first.plan or incumbent, deadline)
    return Answer(second.plan or first.plan, min(first.bound, second.bound), second.finished)


def _attempt(
    model: PlantModel, request: Request, incumbent: Plan | None, deadline: Deadline
) -> Answer:
    # A plan's score is this, less its cost in the model.
    top = float(model.instance.claims.ceiling[model.scope.products].sum())
    if incumbent is not None:
        top += float(incumbent.product_score[~model.scope.products].sum())
        least_gain = max(request.tolerance, 1e-10 * incumbent.base)
        request = replace(request, cutoff=top - incumbent.score - least_gain)
    solution, plan = solve(request, deadline), None
    if solution.cost < request.cutoff:
        plan = _clean_plan(model, request.program, solution, deadline)
    plan = plan if plan and plan.beats(incumbent) else None
    bound, best = top - solution.bound, plan or incumbent
    # This matters where making nothing is best: a profit of 0 has no gap to hide an error in.
    if best and abs(bound - best.score) <= model.instance.claims.rounding_error:
        bound = best.score
    return Answer(plan, bound, solution.finished)


def _clean_plan(
    model: PlantModel, program: Program, solution: Solution, deadline: Deadline
) -> Plan | None:
    """Solvers leak: a setup of 1e-7 lets units through. If one has, solve the rest again."""
    assert solution.values is not None
    plan = appraise(model.instance, *model.decisions(solution.values))
    integers = solution.values[program.integer]
    if plan is not None and (np.abs(integers - np.rint(integers)) < 1e-11).all():
        return plan
    rest = Request(program.with_integers_at(solution.values))
    values = solve(rest, Deadline.after(max(0.5, deadline.seconds_left), deadline.stop)).values
    cleaned = None if values is None else appraise(model.instance, *model.decisions(values))
    return better(plan, cleaned)
