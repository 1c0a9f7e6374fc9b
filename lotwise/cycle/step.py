"""What `advance` is asked, and whether its parts belong together."""

from collections.abc import Iterator
from dataclasses import dataclass

from lotwise.checks.inputs.faults import Fault
from lotwise.checks.inputs.form import Form
from lotwise.checks.inputs.limits import MAX_TIME_LIMIT
from lotwise.checks.inputs.values import Number
from lotwise.cycle import rules
from lotwise.cycle.inputs import Actuals, Appendix
from lotwise.cycle.references import actuals_faults, appendix_faults, too_many_periods
from lotwise.data.own_plan import OwnPlan
from lotwise.data.problem import Problem


@dataclass(frozen=True, kw_only=True)
class Step:
    """The plan has a row for each of the problem's machines and periods."""

    problem: Problem
    plan: OwnPlan
    periods: int = 1
    actuals: Actuals | None = None
    freeze: int = 0
    append: Appendix | None = None
    time_limit: float = 60.0

    def faults(self) -> Iterator[Fault]:
        """Between parts that are each well formed."""
        problem, append = self.problem, self.append
        if append and (faults := list(appendix_faults(append, problem))):
            yield from (fault.under("append") for fault in faults)
        elif faults := list(too_many_periods(problem, self.periods, append is not None)):
            yield from (fault.under("periods") for fault in faults)
        elif self.actuals:
            found = actuals_faults(self.actuals, problem, self.periods, append)
            yield from (fault.under("actuals") for fault in found)


STEP = Form(
    Step,
    "request",
    {
        "periods": rules.PERIODS,
        "actuals": rules.ACTUALS,
        "freeze": rules.FREEZE,
        "append": rules.APPENDIX,
        "time_limit": Number(most=MAX_TIME_LIMIT),
    },
)
