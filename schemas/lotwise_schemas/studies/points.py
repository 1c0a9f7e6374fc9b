"""Whether every point of a sweep is a valid problem, found without loading 200 large ones."""

from collections.abc import Iterator
from dataclasses import replace

from lotwise import Problem, Product
from lotwise.studies.sweep import SweepStudy
from lotwise.studies.variables import VariationError, find_variable
from lotwise_schemas.faults import Fault, InvalidInput, pointer_to
from lotwise_schemas.problem import dump_problem, load_problem
from lotwise_schemas.wording import did_you_mean, quote, show

_EXAMPLES = " Examples are pm_budget, products.price, products.A.price and machines.shift.scale."


def sweep_faults(study: SweepStudy) -> Iterator[Fault]:
    try:
        values = set(study.values)
        if find_variable(study.problem, study.vary).field == "pm_slots":
            study = replace(study, problem=_machines_only(study.problem))
        else:
            # Every rule on the other numbers is a range: what holds at its ends holds between.
            values = {min(values), max(values), min(values - {0}, default=0)}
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
        load_problem(dump_problem(study.problem_at(value)))
    except InvalidInput as error:
        return error.faults[0]
    except VariationError as error:
        if error.code == "no_value":
            raise
        return Fault(error.code, "", str(error))
    return None


def _machines_only(problem: Problem) -> Problem:
    routing = replace(problem.routings[0], production_cost=0.0, setup_cost=0.0)
    product = Product(id=routing.product, demand=0.0, price=0.0)
    return replace(problem, products=(product,), routings=(routing,), pinned_lots=())
