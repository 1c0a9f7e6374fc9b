"""A rule that is missed by a hair still holds, but the solvers are stricter than that.

Where rounded input leaves no plan but one that uses this tolerance, a solver would find none, and
so seem to prove whichever plan is at hand. The rules are therefore eased to let that plan in.
"""

from dataclasses import replace

import numpy as np

from lotwise.formulation.instance import Instance
from lotwise.formulation.limits import Limits
from lotwise.formulation.plan import Plan, load, output
from lotwise.formulation.sales import newly_missing


def eased_for(instance: Instance, plan: Plan) -> Instance:
    claims, overtime = instance.claims, load(instance, plan.quantity) - plan.columns.available_time
    if plan.feasible:
        made, _ = output(instance, plan.columns, plan.quantity)
        missing = newly_missing(instance.plant.products, made)
        forgiven = missing[claims.product, claims.period] * claims.required
        # No claim may vanish, as the multipliers are listed by claim.
        claims = replace(claims, amount=np.maximum(claims.amount - forgiven, 1e-3 * claims.amount))
    limits, used = instance.limits, instance.used(plan.columns)
    if (used > limits.most).any():
        most = np.maximum(used, limits.most).tolist()
        limits = Limits(
            tuple(replace(row, most=m) for row, m in zip(limits.rows, most, strict=True))
        )
    return replace(
        instance, claims=claims, limits=limits, grace=np.maximum(instance.grace, overtime)
    )
