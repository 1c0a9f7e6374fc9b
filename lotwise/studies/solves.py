"""A solve as one part of a study: the pipeline on one worker, able to pause and go on elsewhere."""

import time
from dataclasses import dataclass

from lotwise.data.problem import Problem
from lotwise.data.result import Result, StoppedBy
from lotwise.driver import evaluators, pipeline
from lotwise.driver.pipeline import Chunk, Prepared, Search
from lotwise.formulation.catalogue import Imposed
from lotwise.reporting.conclusion import no_plan
from lotwise.runtime.deadline import Deadline


@dataclass(frozen=True)
class Solve:
    prepared: Prepared
    search: Search
    seconds: float = 0.0  # of the time limit, used so far
    done: bool = False
    hurried: bool = False  # stopped while it was prepared: no start to build on


def advance_solve(
    problem: Problem, solve: Solve | None, turn: Deadline, patterns: Imposed | None = None
) -> Solve:
    """Search on from `solve`, or from the start, until the solve or the turn is over."""
    pipeline.warm_up()
    if solve is None or solve.hurried:
        started = time.monotonic()
        prepared = pipeline.prepare(problem, stop=turn.stop, patterns=patterns or {})
        seconds = time.monotonic() - started
        solve = Solve(prepared, pipeline.begin(prepared), seconds, hurried=turn.stop())
    if solve.hurried or solve.done:
        return solve
    prepared, search, limit = solve.prepared, solve.search, problem.options.time_limit
    deadline = Deadline.after(limit - solve.seconds, turn.stop)
    while chunks := pipeline.reduce(
        prepared, search, [], workers=1, seconds_left=deadline.seconds_left
    ):
        for chunk in chunks:
            _do(prepared, search, chunk, deadline)
        if turn():
            break
    done = not chunks or search.finished or deadline.seconds_left <= 0
    return Solve(prepared, search, limit - deadline.seconds_left, done)


def result_of(problem: Problem, solve: Solve | None, stopped_by: StoppedBy | None) -> Result:
    """The audited result. `stopped_by` is for a solve that is not done."""
    if solve is None:
        return no_plan(problem, stopped_by)
    cause = "time_limit" if solve.done else stopped_by
    return pipeline.conclude(
        problem, solve.prepared, solve.search, stopped_by=cause, seconds=solve.seconds
    )


def _do(prepared: Prepared, search: Search, chunk: Chunk, deadline: Deadline) -> None:
    outcome = evaluators.evaluate(prepared, chunk, search.brief, deadline)
    outcomes, crashed = ([outcome], []) if outcome else ([], [chunk.id])
    pipeline.reduce(prepared, search, outcomes, given_up=crashed, workers=1, seconds_left=0)
