"""An estimate for more workers than this machine has cores.

Chunks are really evaluated, one at a time, and their measured times are replayed on a simulated
clock. Each starts from the plan known when it was handed out, so clashes between workers count.
"""

import heapq
import time

from threadpoolctl import threadpool_limits

from lotwise import Problem, pipeline


def seconds_to_gap(problem: Problem, workers: int) -> float | None:
    """On the simulated clock, until `options.gap` is proven. None if not within the time limit."""
    pipeline.warm_up()
    with threadpool_limits(limits=1, user_api="blas"):
        return _replay(problem, workers)


def _replay(problem: Problem, workers: int) -> float | None:
    started = time.monotonic()
    prepared = pipeline.prepare(problem, stop=bool)
    search, clock = pipeline.begin(prepared), time.monotonic() - started
    ending: list[tuple[float, int, pipeline.Outcome]] = []
    arrived: list[pipeline.Outcome] = []
    while (left := problem.options.time_limit - clock) > 0:
        started = time.monotonic()
        chunks = pipeline.reduce(prepared, search, arrived, workers=workers, seconds_left=left)
        clock += time.monotonic() - started
        if search.proven:
            return clock
        for chunk in chunks:
            outcome = pipeline.evaluate(prepared, chunk, search.brief, seconds_left=left, stop=bool)
            heapq.heappush(ending, (clock + outcome.seconds, chunk.id, outcome))
        end, _, outcome = heapq.heappop(ending)
        clock, arrived = max(clock, end), [outcome]
    return None
