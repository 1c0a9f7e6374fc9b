"""Holding objects built in Python to the rules that files are held to."""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from typing import cast

from lotwise.checks.inputs.completion import completed_plan, with_previous_plan_fitted
from lotwise.checks.inputs.faults import Fault, Refusal
from lotwise.checks.inputs.plans import OWN_PLAN
from lotwise.checks.inputs.problem import PROBLEM
from lotwise.checks.inputs.sizes import oversized_tables
from lotwise.data.own_plan import OwnPlan
from lotwise.data.problem import Problem
from lotwise.data.result import Result


def require_coherent(problem: Problem) -> Problem:
    """The problem as a file would give it, with floats and tuples. Plan with this one.

    Raises:
        ValueError: With a line for each fault, which names its place and its cause.
    """
    with _as_value_error("problem"):
        if isinstance(problem, Problem) and (faults := list(oversized_tables(vars(problem)))):
            raise Refusal(faults)
        return with_previous_plan_fitted(cast(Problem, PROBLEM.read(problem, "The problem")))


def require_fitting(plan: OwnPlan | Result, problem: Problem) -> OwnPlan:
    """The decisions of a plan of this coherent problem, with a row for each machine and period.

    Raises:
        ValueError: As `require_coherent`. A plan that only breaks the problem's rules is taken.
    """
    with _as_value_error("plan"):
        return completed_plan(OWN_PLAN.read(plan, "The plan"), problem)


@contextmanager
def _as_value_error(root: str) -> Iterator[None]:
    try:
        yield
    except Refusal as refusal:
        raise ValueError("\n".join(_line(root, fault) for fault in refusal.faults)) from None


def _line(root: str, fault: Fault) -> str:
    """The place is written as Python reaches it: `problem.products[1].demand`."""
    place = re.sub(r"/(\d+)", r"[\1]", fault.pointer).replace("/", ".")
    return f"{root}{place}: {fault.detail}"
