"""The rules for a study's own arguments, whether they come from Python, a command or a request."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from lotwise.checks.inputs.faults import Fault, Refusal, pointer_to
from lotwise.checks.inputs.form import Draft, Form
from lotwise.checks.inputs.limits import MAX_NUMBER, MAX_SEED
from lotwise.checks.inputs.lists import ListOf
from lotwise.checks.inputs.problem import PROBLEM
from lotwise.checks.inputs.values import Number, Text, Whole
from lotwise.checks.inputs.wording import did_you_mean, quote, show
from lotwise.data.problem import Problem, Product
from lotwise.studies.simulate import SimulateStudy
from lotwise.studies.sweep import SweepStudy
from lotwise.studies.variables import VariationError, find_variable

MAX_POINTS = 200
MAX_RUNS = 1_000_000

_EXAMPLES = " Examples are pm_budget, products.price, products.A.price and machines.shift.scale."


class Count(Whole):
    """A whole number from 1."""

    def read(self, value: Any, subject: str) -> int:
        if count := super().read(value, subject):
            return count
        raise Refusal.because("out_of_range", f"{subject} must be at least 1.")


RUNS = Count(most=MAX_RUNS)
SEED = Whole(most=MAX_SEED)
POINT = Number(least=-MAX_NUMBER)


def _one_list_of_points(draft: Draft) -> Iterator[Fault]:
    given = [name for name in ("set", "scale") if draft.get(name, "at fault") is not None]
    if not given:
        yield Fault("missing_field", "/set", "set or scale is required.")
    elif len(given) > 1:
        yield Fault("conflicting_fields", "/scale", "set and scale are both given. Keep one.")
    elif draft.get(given[0]) == ():
        yield Fault("empty", f"/{given[0]}", f"{given[0]} needs at least one number.")


SIMULATION = Form(SimulateStudy, "simulation", {"runs": RUNS, "seed": SEED})
SWEEP = Form(
    SweepStudy,
    "sweep",
    {
        "vary": Text(),
        "set": ListOf(POINT, longest=MAX_POINTS),
        "scale": ListOf(POINT, longest=MAX_POINTS),
        "simulate": RUNS,
        "seed": SEED,
    },
    check=_one_list_of_points,
)


def point_faults(study: SweepStudy) -> Iterator[Fault]:
    """Whether every point is a valid problem, found without reading 200 large ones."""
    try:
        values = set(study.values)
        if find_variable(study.problem, study.vary).field != "pm_slots":
            # Every rule on the other numbers is a range: what holds at its ends holds between.
            values = {min(values), max(values), min(values - {0}, default=0)}
        else:
            study = replace(study, problem=_machines_only(study.problem))
        for value in sorted(values, key=study.values.index):
            if cause := _cause(study, value):
                detail = f"The point {show(value)} makes the problem invalid. {cause.detail}"
                yield Fault(cause.code, pointer_to(study.mode, study.values.index(value)), detail)
    except VariationError as error:
        hint = did_you_mean(error.word, error.known)
        hint = hint or (_EXAMPLES if error.code == "unknown_field" else "")
        yield Fault(error.code, "/vary", f"{quote(study.vary)} cannot be varied. {error}{hint}")


def _cause(study: SweepStudy, value: float) -> Fault | None:
    try:
        PROBLEM.read(study.problem_at(value), "The problem")
    except Refusal as error:
        return error.faults[0]
    except VariationError as error:
        if error.code == "no_value":
            raise
        return Fault(error.code, "", str(error))
    return None


def _machines_only(problem: Problem) -> Problem:
    routing = replace(problem.routings[0], production_cost=0.0, setup_cost=0.0)
    product = Product(id=routing.product, demand=0.0, price=0.0)
    return replace(
        problem, products=(product,), routings=(routing,), pinned_lots=(), previous_plan=None
    )
