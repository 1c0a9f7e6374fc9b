"""The search and its two baselines, each in a process of its own and each audited."""

import contextlib
import multiprocessing
import time
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from multiprocessing.connection import Connection

import numpy as np
import psutil

import lotwise
from benchmarks.problems import CORES, with_options
from lotwise import Problem, Result
from lotwise.driver import evaluators, pipeline
from lotwise.formulation.instance import Instance, formulate
from lotwise.formulation.limits import SPEND
from lotwise.formulation.plan import appraise
from lotwise.search.messages import Outcome
from lotwise.studies.separate.choice import choose_paths
from lotwise.studies.separate.settings import settings_of
from tests.engine.textbook import solve_textbook
from tests.engine.wear_by_hand import Figures

_START_UP_SECONDS = 5


@dataclass(frozen=True)
class Run:
    profit: float | None = None
    gap: float | None = None
    seconds: float | None = None
    gaps: list[tuple[float, float]] = field(default_factory=list)  # with the time of each
    megabytes: float = 0.0  # of the largest process
    maintenance: tuple[lotwise.Maintenance, ...] = ()


def search(problem: Problem) -> Run:
    evaluators.load_one()
    pipeline.warm_up()
    started, gaps = time.monotonic(), []

    def note(progress: lotwise.Progress) -> None:
        if progress.gap is not None:
            gaps.append((time.monotonic() - started, progress.gap))

    result = lotwise.solve(problem, workers=CORES, on_progress=note)
    return Run(
        result.profit, result.gap, result.stats["seconds"], gaps, maintenance=result.maintenance
    )


def enumeration(problem: Problem) -> Run:
    return search(with_options(problem, method="enumerate"))


def separately(name: str, integrated: Run, problem: Problem) -> Run:
    """A separate plan of `compare`, whose lots get all the cores. For carried machines."""
    carried = choose_paths(name, problem, settings_of(problem, integrated.maintenance), {}, bool)
    assert carried is not None
    return Run() if carried.reasons else search(carried.pinned_in(problem))


def textbook(problem: Problem) -> Run:
    """It is given the engine's patterns, with the dominated ones already dropped."""
    started, instance = time.monotonic(), formulate(problem)
    plant, catalogue, own = instance.plant, instance.catalogue, instance.catalogue.patterns
    table = np.stack([own.available_time, own.share, own.cost, own.use[:, SPEND]], 1)
    spans = zip(catalogue.first, catalogue.end, strict=True)
    cells = ([Figures(*row) for row in table[first:end].tolist()] for first, end in spans)
    answer = solve_textbook(
        problem,
        choices=lambda *_: next(cells),
        time_limit=problem.options.time_limit,
        mip_rel_gap=problem.options.gap,
        threads=CORES,
    )
    seconds = time.monotonic() - started
    if answer.profit is None:
        return Run(seconds=seconds)
    quantity = plant.lots.on_multiple(np.array(answer.quantities), np.rint)
    plan = appraise(instance, instance.trace(catalogue.first + answer.choices), quantity)
    result = _audited(problem, instance, Outcome(plan=plan, settled=answer.bound))
    return Run(result.profit, result.gap, seconds)


def _audited(problem: Problem, instance: Instance, outcome: Outcome) -> Result:
    prepared = pipeline.Prepared(instance, outcome)
    state = pipeline.begin(prepared)
    return pipeline.conclude(problem, prepared, state, stopped_by="time_limit", seconds=0)


def measure(method: Callable[[Problem], Run], problem: Problem) -> Run:
    """A method that overruns its time limit by a quarter is ended, and has no plan."""
    answers, sender = multiprocessing.Pipe()
    context = multiprocessing.get_context("spawn")
    child = context.Process(target=_send, args=(method, problem, sender))
    child.start()
    end, peak = time.monotonic() + 1.25 * problem.options.time_limit + _START_UP_SECONDS, 0
    while not answers.poll(0.2) and child.is_alive() and time.monotonic() < end:
        with contextlib.suppress(psutil.Error):
            family = [process := psutil.Process(child.pid), *process.children(recursive=True)]
            peak = max(peak, *(member.memory_info().rss for member in family))
    if child.exitcode and child.exitcode > 0:
        raise RuntimeError(f"{method.__name__} failed on {problem.name}.")
    run = answers.recv() if answers.poll() else Run()
    child.kill()
    child.join()
    return replace(run, megabytes=peak / 1e6)


def _send(method: Callable[[Problem], Run], problem: Problem, sender: Connection) -> None:
    sender.send(method(problem))
