"""A rule that is missed by a hair still holds, but the solvers are stricter than that.

Where rounded input leaves no plan but one that uses this tolerance, a solver would find none at all,
and so seem to prove whichever plan is at hand. The rules are therefore eased to let that plan in.
"""

from dataclasses import replace

import numpy as np

from lotwise.formulation.instance import Instance
from lotwise.formulation.plan import Plan, load, output
from lotwise.formulation.sales import newly_missing


def eased_for(instance: Instance, plan: Plan) -> Instance:
    plant, catalogue, claims = instance.plant, instance.catalogue, instance.claims
    time = catalogue.available_time.copy()
    np.maximum.at(time, plan.pattern, load(instance, plan.quantity))
    budget = max(plant.pm_budget, float(catalogue.pm[plan.pattern].sum()))
    if plan.feasible:
        made, _ = output(instance, plan.pattern, plan.quantity)
        missing = newly_missing(plant.products, made)
        forgiven = missing[claims.product, claims.period] * claims.required
        # No claim may vanish, as the multipliers are listed by claim.
        claims = replace(claims, amount=np.maximum(claims.amount - forgiven, 1e-3 * claims.amount))
    if budget > plant.pm_budget:
        plant = replace(plant, pm_budget=budget)
    return Instance(instance.options, plant, claims, replace(catalogue, available_time=time))
