"""What `advance` and `diff` are asked."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from typing import Any, TypeVar

from lotwise.checks.inputs.faults import Refusal
from lotwise.cycle import rules
from lotwise.cycle.answers import Advance, Differences, Profits
from lotwise.cycle.diff import differences
from lotwise.cycle.references import too_many_periods
from lotwise.cycle.step import Step
from lotwise.data.own_plan import OwnPlan
from lotwise.replanning import take_step
from lotwise_schemas.cycle.inputs import ActualsSchema, AppendixSchema, load_actuals, load_appendix
from lotwise_schemas.faults import Fault, InvalidInput
from lotwise_schemas.fields import Checked
from lotwise_schemas.plans import PreviousPlanSchema
from lotwise_schemas.record import Draft, Part
from lotwise_schemas.result import figure
from lotwise_schemas.studies.requests import EvaluationRequestSchema, Request

_Value = TypeVar("_Value")


class _Later(Part):
    """It is read in `build`, once the problem is known."""

    def read(self, value: Any, subject: str) -> Any:
        return value


def _under(key: str, load: Callable[..., _Value], *arguments: Any) -> _Value:
    try:
        return load(*arguments)
    except Refusal as error:
        raise InvalidInput(fault.under(key) for fault in error.faults) from None


class AdvanceRequestSchema(EvaluationRequestSchema):
    model = Step

    periods = Checked("How many periods are over; at least 1.", rules.PERIODS)
    actuals = _Later("What really happened. By default, the plan.", ActualsSchema)
    freeze = Checked("Pin the plan's PM and lots in so many of the next periods.", rules.FREEZE)
    append = _Later("Periods to add, with their demand.", AppendixSchema)

    def build(self, draft: Draft) -> Step:
        step: Step = super().build(draft | {"actuals": None, "append": None})
        problem, append = step.problem, draft["append"]
        append = None if append is None else _under("append", load_appendix, append, problem)
        if faults := list(too_many_periods(problem, step.periods, append is not None)):
            raise InvalidInput(fault.under("periods") for fault in faults)
        if (actuals := draft["actuals"]) is not None:
            actuals = _under("actuals", load_actuals, actuals, problem, step.periods, append)
        return replace(step, actuals=actuals, append=append)


def answer_step(step: Step) -> Advance:
    """Raises `InvalidInput` if the new periods take the problem past a limit."""
    try:
        return take_step(step)
    except Refusal as error:
        raise InvalidInput(error.faults) from None


@dataclass(frozen=True)
class PricedPlan:
    plan: OwnPlan
    profit: float | None


def refuse_no_plan(data: object) -> None:
    """A result without a plan has empty tables, which would read as a plan to do nothing."""
    if isinstance(data, Mapping) and data.get("status") in ("infeasible", "no_solution"):
        detail = f"This result has no plan: its status is {data['status']}."
        raise InvalidInput([Fault("no_plan", "/status", detail)])


class ComparedPlanSchema(PreviousPlanSchema):
    """Your own plan, or a whole result."""

    profit = figure("Its expected profit.", required=False)

    def read(self, data: Any, subject: str) -> Any:
        refuse_no_plan(data)
        if isinstance(data, Mapping) and not data.keys() & {"maintenance", "lots"}:
            detail = "This has neither maintenance nor lots. Give a plan, or a whole result."
            raise InvalidInput.because("missing_field", detail)
        return super().read(data, subject)

    def build(self, draft: Draft) -> PricedPlan:
        plan = OwnPlan(maintenance=draft["maintenance"], lots=draft["lots"])
        return PricedPlan(plan, draft["profit"])


@dataclass(frozen=True, kw_only=True)
class TwoPlans:
    old: PricedPlan
    new: PricedPlan

    def differences(self) -> Differences:
        """Raises `InvalidInput` if they cannot be plans of one plant."""
        profit = Profits(old=self.old.profit, new=self.new.profit)
        return _under("new", differences, self.old.plan, self.new.plan, profit)


class DiffRequestSchema(Request):
    model = TwoPlans

    old = Part("The earlier plan.", ComparedPlanSchema, required=True)
    new = Part("The later plan.", ComparedPlanSchema, required=True)
