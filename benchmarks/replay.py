"""An estimate for more workers than this machine has cores.

Chunks are really evaluated, one at a time, and their measured times are replayed on a simulated
clock. Each starts from the plan known when it was handed out, so clashes between workers count.
"""

import heapq
import math
import time
from collections.abc import Iterator

from threadpoolctl import threadpool_limits

from lotwise import Problem
from lotwise.driver import pipeline


def seconds_to_gap(problem: Problem, workers: int) -> float:
    """On the simulated clock, until its gap is proven; inf if not within the time limit."""
    pipeline.warm_up()
    with threadpool_limits(limits=1, user_api="blas"):
        course = _replay(problem, workers)
        return next((at for at, proven in course if proven <= problem.options.gap), math.inf)


def _replay(problem: Problem, workers: int) -> Iterator[tuple[float, float]]:
    """The clock and the gap, after each step of the reducer."""
    started = time.monotonic()
    prepared = pipeline.prepare(problem, stop=bool)
    search, clock = pipeline.begin(prepared), time.monotonic() - started
    ending: list[tuple[float, int, pipeline.Outcome]] = []
    arrived: list[pipeline.Outcome] = []
    while (left := problem.options.time_limit - clock) > 0:
        started = time.monotonic()
        chunks = pipeline.reduce(prepared, search, arrived, workers=workers, seconds_left=left)
        clock += time.monotonic() - started
        if search.gap is not None:
            yield clock, search.gap
        if search.proven:
            return
        for chunk in chunks:
            outcome = pipeline.evaluate(prepared, chunk, search.brief, seconds_left=left, stop=bool)
            heapq.heappush(ending, (clock + outcome.seconds, chunk.id, outcome))
        end, _, outcome = heapq.heappop(ending)
        clock, arrived = max(clock, end), [outcome]
