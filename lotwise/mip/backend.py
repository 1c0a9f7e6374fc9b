"""The solver process: answers requests with OR-Tools until its parent goes."""

import threading
import time
from dataclasses import replace
from typing import IO, Any

import numpy as np
from ortools.math_opt import callback_pb2, model_parameters_pb2, model_pb2, result_pb2
from ortools.math_opt import parameters_pb2 as parameters
from ortools.math_opt.core.python import solver

from lotwise.mip.linear import Program
from lotwise.mip.protocol import Request, Solution
from lotwise.runtime.children import open_replies, requests, send

# The solvers take larger numbers for infinite. Lowering a cost keeps every bound true.
_LARGEST_COST = 1e14
_HEURISTICS = ("rins", "rens", "root_reduced_cost", "feasibility_jump")


def main() -> None:
    replies = open_replies()
    for request in requests(Request):
        threading.Thread(target=_answer, args=(request, replies), daemon=True).start()


def _answer(request: Request, replies: IO[bytes]) -> None:
    """If one solver fails on a model, the other gets the time that is left."""
    end = time.monotonic() + request.seconds
    for style in (request.style, "thorough" if request.style == "branch" else "branch"):
        try:
            solution = _solve(replace(request, style=style, seconds=end - time.monotonic()))
            break
        except Exception as error:
            solution = Solution(error=f"{type(error).__name__}: {error}")
    send(replies, solution)


def _solve(request: Request) -> Solution:
    program = request.program
    fixed = program.lower == program.upper
    offset = float(program.cost[fixed] @ program.lower[fixed])
    cost = np.where(fixed, 0.0, program.cost)
    unit = float(np.median(np.abs(cost[cost != 0]))) / 100 if cost.any() else 1.0
    model = _model(program, np.minimum(cost / unit, _LARGEST_COST))
    settings = parameters.SolveParametersProto(
        relative_gap_tolerance=0,
        absolute_gap_tolerance=max(request.tolerance / unit, 1e-7),
        random_seed=request.seed % 2**30,
    )
    settings.time_limit.FromMilliseconds(max(1, int(1000 * request.seconds)))
    extras = model_parameters_pb2.ModelSolveParametersProto()
    extras.dual_values_filter.filter_by_ids = extras.reduced_costs_filter.filter_by_ids = True
    cutoff = (request.cutoff - offset) / unit
    set_up = _set_up_scip if request.style == "branch" else _set_up_highs
    kind = set_up(request, cutoff, settings, extras)
    no_callbacks = callback_pb2.CallbackRegistrationProto()
    start = parameters.SolverInitializerProto()
    result = solver.solve(model, kind, start, settings, extras, None, no_callbacks, None, None)
    found = _solution(result)
    bound = min(found.bound * unit + offset, request.cutoff)
    return replace(found, bound=bound, cost=found.cost * unit + offset)


def _model(program: Program, cost: np.ndarray) -> Any:
    model = model_pb2.ModelProto()
    columns, rows = range(len(cost)), range(len(program.row_lower))
    for target, values in (
        (model.variables.lower_bounds, program.lower),
        (model.variables.upper_bounds, program.upper),
        (model.variables.integers, program.integer),
        (model.objective.linear_coefficients.values, cost),
        (model.linear_constraints.lower_bounds, program.row_lower),
        (model.linear_constraints.upper_bounds, program.row_upper),
        (model.linear_constraint_matrix.row_ids, program.row),
        (model.linear_constraint_matrix.column_ids, program.column),
        (model.linear_constraint_matrix.coefficients, program.value),
    ):
        target.extend(values.tolist())
    model.variables.ids.extend(columns)
    model.objective.linear_coefficients.ids.extend(columns)
    model.linear_constraints.ids.extend(rows)
    return model


def _set_up_scip(request: Request, cutoff: float, settings: Any, extras: Any) -> Any:
    """With few setups, branching on them first takes less time than one round of cuts."""
    settings.cuts = settings.heuristics = settings.presolve = parameters.EMPHASIS_OFF
    settings.gscip.int_params["branching/pscost/priority"] = 100_000
    settings.gscip.real_params["numerics/feastol"] = 1e-7
    if cutoff < np.inf:
        settings.cutoff_limit = cutoff
    first = np.flatnonzero(request.program.priority).tolist()
    extras.branching_priorities.ids.extend(first)
    extras.branching_priorities.values.extend(request.program.priority[first].tolist())
    return parameters.SOLVER_TYPE_GSCIP


def _set_up_highs(request: Request, cutoff: float, settings: Any, extras: Any) -> Any:
    options = settings.highs
    options.int_options["threads"] = 1
    options.double_options["mip_feasibility_tolerance"] = 1e-7
    if cutoff < np.inf and request.program.integer.any():
        options.double_options["objective_bound"] = cutoff
    if request.style == "quick":
        options.double_options["mip_heuristic_effort"] = 0
        for heuristic in _HEURISTICS:
            options.bool_options[f"mip_heuristic_run_{heuristic}"] = False
    return parameters.SOLVER_TYPE_HIGHS


def _solution(result: Any) -> Solution:
    end = result.termination
    # Every model here is bounded, so "infeasible or unbounded" is infeasible.
    nothing = end.limit == result_pb2.LIMIT_CUTOFF or end.reason in (
        result_pb2.TERMINATION_REASON_INFEASIBLE,
        result_pb2.TERMINATION_REASON_INFEASIBLE_OR_UNBOUNDED,
    )
    if nothing:
        return Solution(finished=True, bound=np.inf)
    finished = end.reason == result_pb2.TERMINATION_REASON_OPTIMAL
    if not finished and not end.limit:
        raise ArithmeticError(f"{result_pb2.TerminationReasonProto.Name(end.reason)} {end.detail}")
    bound = end.objective_bounds.dual_bound
    for solution in result.solutions:
        primal = solution.primal_solution
        if primal.feasibility_status == 2:  # SOLUTION_STATUS_FEASIBLE
            values = np.array(primal.variable_values.values)
            return Solution(finished, bound, primal.objective_value, values)
    return Solution(finished, bound)


if __name__ == "__main__":
    main()
