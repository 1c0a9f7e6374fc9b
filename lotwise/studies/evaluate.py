"""What a planner's own plan earns with the best sales, or the rules that it breaks."""

import time
from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np

from lotwise.checks.advice import problem_warnings
from lotwise.checks.audit import audit
from lotwise.checks.plan_advice import plan_warnings
from lotwise.data.arrays import Floats
from lotwise.data.own_plan import OwnPlan
from lotwise.data.problem import Problem
from lotwise.data.result import Breakdown, Lot, Maintenance, Notice, Result, Sale, StoppedBy
from lotwise.formulation.instance import formulate
from lotwise.formulation.plan import Decisions
from lotwise.reporting.conclusion import no_plan
from lotwise.reporting.report import with_plan
from lotwise.runtime.deadline import Deadline
from lotwise.studies.broken_rules import as_pin, broken_rules
from lotwise.studies.study import Study


@dataclass(frozen=True)
class Pricing:
    """A plan's rows and terms, whether or not it keeps the rules."""

    breakdown: Breakdown
    maintenance: tuple[Maintenance, ...]
    lots: tuple[Lot, ...]
    sales: tuple[Sale, ...]
    broken: tuple[Notice, ...] = ()
    seconds: float = 0.0
    done: bool = True

    @classmethod
    def of(cls, result: Result) -> "Pricing":
        assert result.breakdown is not None
        return cls(result.breakdown, result.maintenance, result.lots, result.sales)


@dataclass(frozen=True, kw_only=True)
class EvaluateStudy(Study[Pricing, Result]):
    kind = "evaluation"
    draft_type = Pricing

    problem: Problem
    plan: OwnPlan

    def advance(self, part: int, drafts: Mapping[int, Pricing], turn: Deadline) -> Pricing:
        return price(self.problem, self.plan)

    def conclude(self, drafts: Mapping[int, Pricing], stopped_by: StoppedBy | None) -> Result:
        """Never `optimal`, and with no bound: nothing is known of other plans."""
        if not drafts:
            return no_plan(self.problem, stopped_by)
        pricing = drafts[0]
        result = replace(
            no_plan(self.problem, "proof"),
            warnings=problem_warnings(self.problem),
            stats={"seconds": pricing.seconds, "chunks": 0, "method": "evaluate"},
        )
        if pricing.broken:
            return replace(result, status="infeasible", reasons=pricing.broken)
        result = replace(
            result,
            status="feasible",
            profit=pricing.breakdown.profit,
            breakdown=pricing.breakdown,
            maintenance=pricing.maintenance,
            lots=pricing.lots,
            sales=pricing.sales,
        )
        audit(self.problem, result)
        return replace(result, warnings=result.warnings + plan_warnings(self.problem, result))


def price(problem: Problem, plan: OwnPlan) -> Pricing:
    started = time.monotonic()
    fixed = _with_only(problem, plan)
    instance = formulate(fixed)
    decisions = Decisions(instance.trace(instance.catalogue.first), _quantities(problem, plan))
    result = with_plan(no_plan(fixed, None), fixed, instance, decisions)
    broken = broken_rules(problem, plan, instance, decisions)
    return replace(Pricing.of(result), broken=broken, seconds=time.monotonic() - started)


def _with_only(problem: Problem, plan: OwnPlan) -> Problem:
    """The problem in which each cell has one choice, the plan's."""
    carried = {machine.id for machine in problem.machines if machine.wear == "carried"}
    pins = [as_pin(row, row.machine in carried) for row in plan.maintenance]
    return replace(problem, pinned_pm=tuple(pins))


def _quantities(problem: Problem, plan: OwnPlan) -> Floats:
    routing = {(r.product, r.machine): index for index, r in enumerate(problem.routings)}
    period = {p.id: index for index, p in enumerate(problem.periods)}
    quantity = np.zeros((len(routing), len(period)))
    for lot in plan.lots:
        quantity[routing[lot.product, lot.machine], period[lot.period]] = lot.quantity
    return quantity.ravel()
