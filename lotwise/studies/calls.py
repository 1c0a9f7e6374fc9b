"""A study that a Python program asks for: its faults are a `ValueError`, as a solve's are."""

import re
from collections.abc import Callable, Iterable
from typing import Any, TypeVar, cast

from lotwise.checks.coherence import require_fitting
from lotwise.checks.inputs.faults import Fault, Refusal
from lotwise.checks.inputs.values import Rule
from lotwise.data.own_plan import OwnPlan
from lotwise.data.problem import Problem
from lotwise.data.result import Progress, Result
from lotwise.studies.arguments import SIMULATION, SWEEP, Count, point_faults
from lotwise.studies.simulate import SimulateStudy
from lotwise.studies.study import Study
from lotwise.studies.sweep import SweepStudy
from lotwise.studies.threads import run_study

_Answer = TypeVar("_Answer")
_Value = TypeVar("_Value")


def answer_to(
    study: Study[Any, _Answer],
    workers: int | None = None,
    on_progress: Callable[[Progress], None] | None = None,
    stop: Callable[[], bool] | None = None,
) -> _Answer:
    answer = run_study(
        study,
        workers=None if workers is None else _read(Count(most=2**31), workers, "workers"),
        on_progress=on_progress or (lambda _: None),
        stop=stop or (lambda: False),
    )
    if answer is None:
        raise InterruptedError("Stopped before there was anything to show.")
    return answer


def checked_plan(plan: OwnPlan | Result, problem: Problem) -> OwnPlan:
    if isinstance(plan, Result) and plan.status in ("infeasible", "no_solution"):
        raise ValueError(f"plan: this result has no plan. Its status is {plan.status}.")
    return require_fitting(plan, problem)


def checked_simulation(study: SimulateStudy) -> SimulateStudy:
    return _read(SIMULATION, study, "The simulation")


def checked_sweep(study: SweepStudy) -> SweepStudy:
    study = _read(SWEEP, study, "The sweep")
    if faults := list(point_faults(study)):
        raise _error(faults)
    return study


def _read(rule: Rule, value: _Value, subject: str) -> _Value:
    try:
        return cast(_Value, rule.read(value, subject))
    except Refusal as refusal:
        raise _error(refusal.faults) from None


def _error(faults: Iterable[Fault]) -> ValueError:
    """A line for each, with its place as Python reaches it: `set[1]`."""
    lines = []
    for fault in faults:
        place = re.sub(r"/(\d+)", r"[\1]", fault.pointer).lstrip("/")
        lines.append(f"{place}: {fault.detail}" if place else fault.detail)
    return ValueError("\n".join(lines))
