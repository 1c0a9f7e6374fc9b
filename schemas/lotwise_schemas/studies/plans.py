"""A planner's own plan, held against its problem."""

from typing import cast

from lotwise import Problem
from lotwise.checks.inputs.completion import completed_plan
from lotwise.checks.inputs.faults import Refusal
from lotwise.checks.inputs.plans import reference_faults
from lotwise.data.own_plan import OwnPlan
from lotwise_schemas.faults import InvalidInput
from lotwise_schemas.plans import OwnPlanSchema

__all__ = ["OwnPlanSchema", "fit_to_problem", "load_plan", "reference_faults"]


def load_plan(data: object, problem: Problem) -> OwnPlan:
    """Raises `InvalidInput` if it is no plan of this problem. It may still break its rules."""
    try:
        plan = cast(OwnPlan, OwnPlanSchema().load(data))
    except InvalidInput as error:
        more = reference_faults(error.valid_data or {}, problem)
        raise InvalidInput([*error.faults, *more]) from None
    return fit_to_problem(plan, problem)


def fit_to_problem(plan: OwnPlan, problem: Problem) -> OwnPlan:
    """The plan with a maintenance row for every machine and period, in the problem's order."""
    try:
        return completed_plan(plan, problem)
    except Refusal as error:
        raise InvalidInput(error.faults) from None
