"""`solve`: the way into the engine from Python."""

import time
from collections.abc import Callable
from dataclasses import replace

from lotwise.data.problem import Options, Problem
from lotwise.data.result import Progress, Result


def solve(
    problem: Problem,
    options: Options | None = None,
    *,
    workers: int | None = None,
    on_progress: Callable[[Progress], None] | None = None,
    stop: Callable[[], bool] | None = None,
) -> Result:
    """Plan on this machine's cores.

    Args:
        problem: What to plan. It is checked as a file is; lists and NumPy's numbers will do.
        options: Replaces `problem.options`.
        workers: How many chunks are evaluated at once. Default: one for each core; at most four
            for each. A worker's child processes are kept for the next call, until the program ends.
        on_progress: Called in the caller's thread whenever the search has moved on.
        stop: Polled, from any thread. Once it is true, the best plan so far is returned with
            `stopped_by="cancel"`.

    Raises:
        ValueError: The problem is not well formed. Each line names a place and its fault. Rules
            that cannot all hold are no error: the result is then `infeasible`, with reasons.
    """
    since = time.monotonic()
    # Loading the solvers takes most of a second, which `import lotwise` should not cost.
    from lotwise.checks.coherence import require_coherent

    if options is not None:
        problem = replace(problem, options=options)
    problem = require_coherent(problem)

    from lotwise.driver.pool import run_on_pool

    on_progress, stop = on_progress or (lambda _: None), stop or (lambda: False)
    return run_on_pool(problem, workers, on_progress, stop, since=since)
