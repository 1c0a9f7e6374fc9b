"""From a scope to a plan: build the MIP, solve it, and clean up the answer."""

from dataclasses import dataclass

import numpy as np

from lotwise.deadline import Deadline
from lotwise.instance import Instance
from lotwise.mip.linear import Program
from lotwise.mip.model import PlantModel
from lotwise.mip.protocol import Request, Solution, Style
from lotwise.mip.solver import solve
from lotwise.plan import Plan, appraise, better
from lotwise.scope import Scope

# Up to this many undecided setups, plain branching beats cuts and heuristics.
FEW_SETUPS = 16


@dataclass(frozen=True)
class Answer:
    plan: Plan | None  # only if it beats the rival
    bound: float  # on the score of any plan in the scope
    finished: bool


def best_plan(
    instance: Instance,
    scope: Scope,
    rival: Plan | None,
    deadline: Deadline,
    *,
    margin: float = 0.0,
    style: Style = "thorough",
    seed: int = 0,
) -> Answer:
    """Look for a plan that beats the rival. Products out of scope must keep the rival's lots.

    A plan that gains less than `margin`, over the rival or the answer, may be missed.
    """
    model = PlantModel(instance, scope)
    program = model.program()
    # A plan's score is this, less its cost in the model.
    top = float(instance.claims.ceiling[scope.products].sum())
    cutoff = np.inf
    if rival is not None:
        top += float(rival.product_score[~scope.products].sum())
        cutoff = top - rival.score - max(margin, 1e-10 * rival.base)
    undecided = scope.allowed & ~scope.forced & scope.products[instance.plant.lots.product]
    if undecided.sum() <= FEW_SETUPS and len(program.cost) < 3000:
        style = "branch"
    request = Request(program, style, cutoff=cutoff, tolerance=margin, seed=seed)
    solution = solve(request, deadline)
    plan = _clean_plan(model, program, solution, deadline) if solution.cost < cutoff else None
    plan = plan if plan and plan.beats(rival) else None
    return Answer(plan, top - solution.bound, solution.finished)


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
