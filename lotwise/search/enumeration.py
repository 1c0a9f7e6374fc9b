"""The paper's method: one MIP for each whole PM plan."""

import math
import time

import numpy as np

from lotwise.data.arrays import Ints
from lotwise.formulation.instance import Instance
from lotwise.formulation.plan import Plan, keeps_pm_rules
from lotwise.formulation.scope import whole_plant
from lotwise.formulation.tolerance import eased_for
from lotwise.mip.planning import proven_plan
from lotwise.runtime.deadline import Deadline
from lotwise.search.messages import Node, Outcome, PlanRange

_SECONDS = 3.0


def count_plans(instance: Instance) -> int:
    return math.prod((instance.catalogue.end - instance.catalogue.first).tolist())


def whole_space(instance: Instance) -> Node | PlanRange:
    return PlanRange(0, count_plans(instance)) if instance.options.method == "enumerate" else Node()


def numbered_plan(instance: Instance, number: int) -> Ints:
    """The pattern of each cell, with the first cell changing fastest."""
    catalogue = instance.catalogue
    pattern = catalogue.first.copy()
    for cell in np.flatnonzero(catalogue.end - catalogue.first > 1):
        number, offset = divmod(number, int(catalogue.end[cell] - catalogue.first[cell]))
        pattern[cell] += offset
    return pattern


def solve_range(
    instance: Instance, task: PlanRange, known: Plan | None, deadline: Deadline, seed: int
) -> Outcome:
    """Solve the range's plans in turn, and hand back those not reached in a few seconds."""
    best = incumbent = known if known and known.feasible else None
    instance = eased_for(instance, incumbent) if incumbent else instance
    settled, end, number = -np.inf, time.monotonic() + _SECONDS, task.first
    while number < task.end and time.monotonic() < end:
        columns = instance.trace(numbered_plan(instance, number))
        if not keeps_pm_rules(instance, columns):
            number += 1
            continue
        scope = whole_plant(instance, columns)
        answer = proven_plan(instance, scope, best, deadline, 0.1 * instance.options.gap, seed)
        best = answer.plan or best
        if not answer.finished:
            break
        settled, number = max(settled, answer.bound), number + 1
    rest = (PlanRange(number, task.end),) if number < task.end else ()
    return Outcome(plan=None if best is incumbent else best, settled=settled, rest=rest)
