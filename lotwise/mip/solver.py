"""Solving in a child process.

HiGHS cannot be interrupted and overruns its time limit, and both solvers write to the standard
streams. A child process can be killed the moment that its answer is no longer wanted.
"""

from dataclasses import replace

from lotwise.mip.protocol import Request, Solution
from lotwise.runtime.children import SolverError, borrow
from lotwise.runtime.deadline import Deadline

BACKEND = "lotwise.mip.backend"
_OVERRUN_SECONDS = 1.0


def solve(request: Request, deadline: Deadline) -> Solution:
    """The solver's answer by the deadline; an empty one if it has none by then."""

    def is_too_late() -> bool:
        return deadline.stop() or deadline.seconds_left < -_OVERRUN_SECONDS

    if deadline():
        return Solution()
    with borrow(BACKEND) as solver:
        if not solver.await_loading(deadline.stop):
            return Solution()
        solver.send(replace(request, seconds=deadline.seconds_left))
        solution = solver.reply(Solution) if solver.await_reply(is_too_late) else Solution()
    if solution.error:
        raise SolverError(solution.error)
    return solution
