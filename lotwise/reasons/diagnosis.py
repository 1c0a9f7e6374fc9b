"""The least relaxation of the rules that gives a plan.

Without direct contradictions, only `min_stock` and forbidden shortages can be out of reach. So
the first question is how few units must go missing. If none, that is a plan; if some, it proves
that there is none, and each other family of rules is then relaxed alone, as another way out.
"""

from dataclasses import replace

import numpy as np

from lotwise.arrays import Floats
from lotwise.deadline import Deadline
from lotwise.instance import Instance
from lotwise.mip.model import PlantModel
from lotwise.mip.protocol import Request, Solution
from lotwise.mip.solver import solve
from lotwise.plan import TOLERANCE, appraise, output
from lotwise.reasons.contradictions import beyond_capacity
from lotwise.reasons.remedies import WAYS_OUT, capable_menu
from lotwise.reasons.wording import shortages
from lotwise.result import Notice
from lotwise.scope import whole_plant
from lotwise.search.messages import Outcome


def diagnose(instance: Instance, deadline: Deadline) -> Outcome:
    """A plan that keeps the rules, or the reasons why there is none, or nothing in time."""
    scope = replace(whole_plant(instance, capable_menu(instance)), elastic=True)
    model = PlantModel(instance, scope)
    direct = beyond_capacity(instance)
    least = _least_missing(model, deadline.within(deadline.seconds_left / 2))
    plan = None if least.values is None else appraise(instance, *model.decisions(least.values))
    impossible = direct or least.bound > TOLERANCE or (least.finished and least.cost > 0)
    if (plan and plan.feasible) or not impossible:
        return Outcome(plan=plan, finished=least.finished)
    reasons = direct or (_missing(model, least.values) if least.values is not None else ())
    for index, way_out in enumerate(WAYS_OUT if reasons else ()):
        share = deadline.seconds_left / (len(WAYS_OUT) - index)
        reasons += tuple(way_out(instance, deadline.within(share)))
    return Outcome(reasons=reasons)


def _least_missing(model: PlantModel, deadline: Deadline) -> Solution:
    """Its cost is the missing units, each as a share of its product's total demand."""
    claims, program = model.instance.claims, model.program()
    size = model.instance.plant.products.size[claims.product]
    cost = np.zeros(len(program.cost))
    cost[model.unmet] = claims.required * claims.amount / size
    return solve(Request(replace(program, cost=cost)), deadline)


def _missing(model: PlantModel, values: Floats) -> tuple[Notice, ...]:
    made, _ = output(model.instance, *model.decisions(values))
    because = "The machines cannot make all that the rules ask for by then"
    return tuple(shortages(model.instance.plant, made, because))
