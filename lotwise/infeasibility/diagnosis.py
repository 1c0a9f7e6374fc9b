"""The least relaxation of the rules that gives a plan.

The rules on PM may rule one another out. If they do not, it is `min_stock` and forbidden
shortages that are out of reach, and the question is how few units must go missing. If none, that
is a plan; if some, it proves that there is none, and each other family of rules is then relaxed
alone, as another way out.

Where that MIP is too large, the proof comes from an easier plant, and the amounts from the plan
that the search has brought closest to the rules.
"""

from dataclasses import dataclass, replace

import numpy as np

from lotwise.data.arrays import Flags, Floats, leaders
from lotwise.data.result import Notice
from lotwise.formulation.catalogue import TOLERANCE
from lotwise.formulation.columns import Columns
from lotwise.formulation.instance import Instance
from lotwise.formulation.plan import Plan, appraise, better, load, output
from lotwise.formulation.scope import whole_plant
from lotwise.infeasibility.contradictions import beyond_capacity, most_made
from lotwise.infeasibility.remedies import WAYS_OUT, pm_conflict
from lotwise.infeasibility.simpler import (
    capable_columns,
    ideal_columns,
    rules_alone,
    without_arcs,
    without_limits,
)
from lotwise.infeasibility.suspects import suspects
from lotwise.infeasibility.wording import about_cell, figure, shortages, the_first_few
from lotwise.mip.model import PlantModel, variable_count
from lotwise.mip.planning import plan_in
from lotwise.mip.protocol import Request, Solution
from lotwise.mip.solver import solve
from lotwise.runtime.deadline import Deadline

_VARIABLES_PER_SECOND = 4000
_MOST_VARIABLES = 500_000
_FEW_VARIABLES = 1500
_MOST_STEPS = 3  # a way out with more is no advice
_OVERLOAD = "The machines cannot make all that the rules ask for by then"


@dataclass(frozen=True)
class Verdict:
    plan: Plan | None = None
    reasons: tuple[Notice, ...] = ()


def diagnose(
    instance: Instance, closest: Plan | None, deadline: Deadline, *, proven: bool = False
) -> Verdict:
    """A plan that keeps the rules, or the reasons why there is none, or nothing in time.

    With `proven`, the search has already shown that there is none.
    """
    if closest is None and (
        conflict := pm_conflict(instance, deadline.within(deadline.seconds_left / 2))
    ):
        return Verdict(reasons=conflict)
    rules, columns = rules_alone(instance), capable_columns(instance)
    proven = proven or bool(beyond_capacity(instance))
    if _is_affordable(rules, columns, deadline):
        closest, proven = _closest(instance, rules, columns, closest, proven, deadline)
        if closest and closest.feasible:
            return Verdict(plan=closest)
    else:
        proven = proven or _fails_even_at_its_best(
            rules, deadline.within(deadline.seconds_left / 2)
        )
        columns = closest.columns if closest else columns
    if not proven:
        return Verdict()
    reasons = missing_units(instance, closest) or beyond_capacity(instance)
    if reasons and _is_affordable(rules, columns, deadline):
        reasons += _ways_out(without_arcs(rules), _roomiest(rules, columns), deadline)
    return Verdict(reasons=reasons or (() if closest else _pins_against_wear(instance)))


def _closest(
    instance: Instance,
    rules: Instance,
    columns: Columns,
    known: Plan | None,
    proven: bool,
    deadline: Deadline,
) -> tuple[Plan | None, bool]:
    """The plan that misses least, in as few places as may be, and whether any must miss."""
    # To name a culprit takes a plan and no proof, and a smaller model finds one far sooner.
    small = _elastic_model(without_arcs(rules), _roomiest(rules, columns))

    def attempt(
        model: PlantModel, may_miss: Flags | None, share: float
    ) -> tuple[Plan | None, Solution]:
        within = deadline.within(share * deadline.seconds_left)
        least = _least_missing(model, within, may_miss=may_miss)
        plan = None if least.values is None else plan_in(model, least.values, within)
        return plan and appraise(instance, plan.columns, plan.quantity), least

    def with_one_culprit(made: Floats) -> Plan | None:
        plans = (attempt(small, claims, 0.3)[0] for claims in suspects(rules, made))
        return next(filter(None, plans), None)

    if beyond_capacity(instance) and (plan := with_one_culprit(most_made(instance))):
        return plan, True
    plan, least = attempt(_elastic_model(rules, columns), None, 0.5)
    if plan and plan.feasible:
        return plan, False
    proven = proven or least.bound > TOLERANCE or (least.finished and least.cost > 0)
    plan = plan if least.finished and plan else better(plan, known)
    if proven and plan and len(missing_units(instance, plan)) > 1 and not beyond_capacity(instance):
        plan = with_one_culprit(output(instance, plan.columns, plan.quantity)[0]) or plan
    return plan, proven


def _roomiest(rules: Instance, columns: Columns) -> Columns:
    """Each cell's column with the most time, unless the plant is small or PM has rules to keep."""
    small = variable_count(rules, whole_plant(rules, columns)) <= _FEW_VARIABLES
    if small or rules.limits.rows or rules.plant.carried_machines:
        return columns
    return columns.take(leaders(columns.cell, -columns.available_time))


def _pins_against_wear(instance: Instance) -> tuple[Notice, ...]:
    """The rules on PM can be kept, so it is at the true ages that the pinned lots do not fit."""
    plant = instance.plant
    needed = load(instance, plant.lots.forced_quantity)
    if not needed.any():
        return ()
    ideal = ideal_columns(instance).available_time
    cell = int(np.where(needed > 0, needed / np.where(ideal > 0, ideal, 1.0), 0.0).argmax())
    text = (
        "no PM plan that keeps the rules leaves time for all pinned lots, and those here, which "
        f"take {figure(needed[cell])}, are the tightest. Pin less, or add working time."
    )
    return (about_cell(plant, cell, "pinned_lots_exceed_time", text, needed[cell]),)


def missing_units(
    instance: Instance, plan: Plan | None, because: str = _OVERLOAD
) -> tuple[Notice, ...]:
    """What the plan lacks: first where no plan could do better, then by size."""
    if plan is None:
        return ()
    made, _ = output(instance, plan.columns, plan.quantity)
    hopeless = {(reason.product, reason.period) for reason in beyond_capacity(instance)}
    size = dict(zip(instance.plant.ids.products, instance.plant.products.size, strict=True))
    found = sorted(
        shortages(instance.plant, made, because),
        key=lambda r: (
            (r.product, r.period) not in hopeless,
            -(r.amount or 0.0) / size[r.product or ""],
        ),
    )
    return the_first_few(found)


def _is_affordable(instance: Instance, columns: Columns, deadline: Deadline) -> bool:
    most = min(_VARIABLES_PER_SECOND * max(deadline.seconds_left, 1.0), _MOST_VARIABLES)
    return variable_count(instance, whole_plant(instance, columns)) <= most


def _fails_even_at_its_best(rules: Instance, deadline: Deadline) -> bool:
    easier, columns = without_limits(rules), ideal_columns(rules)
    if not _is_affordable(easier, columns, deadline):
        easier = without_arcs(easier)
    # Above this, some product is short by more than the audit forgives.
    forgiven = 2 * TOLERANCE * len(rules.plant.usual_demand)
    least = _least_missing(_elastic_model(easier, columns), deadline, forgiven)
    return least.bound >= forgiven


def _elastic_model(instance: Instance, columns: Columns) -> PlantModel:
    return PlantModel(instance, replace(whole_plant(instance, columns), elastic=True))


def _least_missing(
    model: PlantModel, deadline: Deadline, cutoff: float = np.inf, may_miss: Flags | None = None
) -> Solution:
    """Its cost is the missing units, each as a share of its product's total demand."""
    claims, program = model.instance.claims, model.program()
    cost = np.zeros(len(program.cost))
    cost[model.unmet] = claims.amount / model.instance.plant.products.size[claims.product]
    if may_miss is not None:
        program.upper[model.unmet[~may_miss]] = 0
    return solve(Request(replace(program, cost=cost), cutoff=cutoff), deadline)


def _ways_out(rules: Instance, columns: Columns, deadline: Deadline) -> tuple[Notice, ...]:
    found: list[Notice] = []
    for index, way_out in enumerate(WAYS_OUT):
        within = deadline.within(deadline.seconds_left / (len(WAYS_OUT) - index))
        steps = list(way_out(rules, columns, within))
        found += steps if len(steps) <= _MOST_STEPS else []
    return tuple(found)
