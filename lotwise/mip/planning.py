"""From a scope to a plan: build the MIP, solve it, and clean up the answer."""

from dataclasses import dataclass, replace

import numpy as np

from lotwise.data.arrays import Floats
from lotwise.formulation.instance import Instance
from lotwise.formulation.plan import Plan, appraise, better, keeps_pm_rules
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
    """Look for a plan that beats the incumbent, whose lots the products out of scope must keep.

    A plan that gains less than `margin`, over the incumbent or the answer, may be missed.
    """
    model = PlantModel(instance, scope)
    request = Request(model.program(), style, tolerance=margin, seed=seed)
    undecided = scope.allowed & ~scope.forced & scope.products[instance.plant.lots.product]
    # Arcs slow the cuts down more than they do plain branching.
    few, first_go = (
        (1.5 * FEW_SETUPS, 5 * _FIRST_GO) if len(scope.paths) else (FEW_SETUPS, _FIRST_GO)
    )
    if undecided.sum() > few or len(request.program.cost) > _FEW_VARIABLES:
        return _attempt(model, request, incumbent, deadline)
    # Plain branching slows with each setup, so past a handful it only gets a first go.
    patience = deadline if undecided.sum() <= _HANDFUL else deadline.within(first_go)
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
        plan = _clean_plan(model, request.program, solution, incumbent, deadline)
    plan = plan if plan and plan.beats(incumbent) else None
    bound, best = top - solution.bound, plan or incumbent
    # This matters where making nothing is best: a profit of 0 has no gap to hide an error in.
    if best and abs(bound - best.score) <= model.instance.claims.rounding_error:
        bound = best.score
    return Answer(plan, bound, solution.finished)


def plan_in(
    model: PlantModel, values: Floats, deadline: Deadline, like: Plan | None = None
) -> Plan | None:
    """A solution as a plan. Where the true ages give other figures, its lots are sized again."""
    instance, lots = model.instance, model.instance.plant.lots
    assumed, quantity = model.upkeep.columns_in(values), model.quantities(values)
    true = instance.trace(assumed.pattern, like.columns if like else None)
    moved = ~np.isclose(true.available_time, assumed.available_time, rtol=1e-8, atol=0)
    moved |= np.abs(true.share - assumed.share) > 1e-8
    moved[model.scope.columns.cell[model.scope.paths.column]] = True
    plan, made = appraise(instance, true, quantity), quantity > 0
    if not (made & moved[lots.cell]).any() or not keeps_pm_rules(instance, true):
        return plan
    products = model.scope.products.copy()
    products[lots.product[made & moved[lots.cell]]] = True
    others = np.where(products[lots.product], 0.0, quantity)
    resizing = PlantModel(instance, Scope(true, products, made, made, others, elastic=True))
    sized = solve(Request(resizing.program(), "quick"), _at_least_a_moment(deadline)).values
    return (
        plan
        if sized is None
        else better(plan, appraise(instance, true, resizing.quantities(sized)))
    )


def _at_least_a_moment(deadline: Deadline) -> Deadline:
    return Deadline.after(max(0.5, deadline.seconds_left), deadline.stop)


def _clean_plan(
    model: PlantModel, program: Program, solution: Solution, like: Plan | None, deadline: Deadline
) -> Plan | None:
    """Solvers leak: a setup of 1e-7 lets units through. If one has, solve the rest again."""
    assert solution.values is not None
    plan = plan_in(model, solution.values, deadline, like)
    integers = solution.values[program.integer]
    is_whole = (np.abs(integers - np.rint(integers)) < 1e-11).all()
    if is_whole and (plan is not None or len(model.scope.paths)):
        return plan
    rest = Request(program.with_integers_at(solution.values))
    values = solve(rest, _at_least_a_moment(deadline)).values
    cleaned = None if values is None else plan_in(model, values, deadline, like)
    return better(plan, cleaned)
