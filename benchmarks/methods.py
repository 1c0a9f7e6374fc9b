"""The search and its baselines. Each plan is audited."""

import math
import time
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from functools import partial

import numpy as np

import lotwise
from benchmarks import facility_location
from benchmarks.problems import CORES, with_options
from benchmarks.processes import Run, measure
from lotwise import Problem
from lotwise.driver import evaluators, pipeline
from lotwise.driver.pool import run_on_pool
from lotwise.formulation.catalogue import Imposed
from lotwise.formulation.columns import all_columns
from lotwise.formulation.instance import Instance, formulate
from lotwise.formulation.limits import SPEND
from lotwise.formulation.plan import Plan, appraise
from lotwise.search.messages import Outcome
from lotwise.studies.separate.choice import FIXED_INTERVAL, choose_paths
from lotwise.studies.separate.renewed import choose_patterns
from lotwise.studies.separate.settings import settings_of
from tests.engine.textbook import solve_textbook
from tests.engine.wear_by_hand import Figures

_MOST_VARIABLES = 2_000_000  # a larger model is not tried, for the gigabytes that it would take


def search(problem: Problem, patterns: Imposed | None = None) -> Run:
    evaluators.load_one()
    pipeline.warm_up()
    started, gaps = time.monotonic(), []

    def note(progress: lotwise.Progress) -> None:
        if progress.gap is not None:
            gaps.append((time.monotonic() - started, progress.gap))

    result = run_on_pool(problem, CORES, note, bool, patterns=patterns)
    seconds = result.stats["seconds"]
    return Run(
        result.profit, result.bound, result.gap, seconds, gaps, maintenance=result.maintenance
    )


def enumeration(problem: Problem) -> Run:
    return search(with_options(problem, method="enumerate"))


def separately(name: str, integrated: Run, problem: Problem) -> Run:
    """The separate plan of `compare` that has this name. Its lots get all the cores and time."""
    settings = settings_of(problem, integrated.maintenance)
    choices = choose_patterns(problem, settings, bool)
    assert choices is not None
    patterns = choices["maintenance_first" if name == FIXED_INTERVAL else name]
    carried = choose_paths(name, problem, settings, patterns, bool)
    assert carried is not None
    return Run() if carried.reasons else search(carried.pinned_in(problem), patterns)


def both_mips(problem: Problem) -> Run:
    """HiGHS searches on one core. So one core has all patterns, and the other a shortlist."""
    with ThreadPoolExecutor(2) as threads:
        methods = [partial(mip, shortlisted=each) for each in (False, True)]
        runs = list(threads.map(measure, methods, [problem] * 2))
    profit = max((run.profit for run in runs if run.profit is not None), default=None)
    bound = min((run.bound for run in runs if run.bound is not None), default=None)
    gap = None if not profit or bound is None else max(bound - profit, 0) / abs(profit)
    # Whichever proves its plan first would stop the other.
    proofs = [run.seconds for run in runs if run.gap is not None and run.gap <= problem.options.gap]
    seconds = min(proofs, default=max(run.seconds or 0.0 for run in runs) or None)
    return Run(profit, bound, gap, seconds, megabytes=max(run.megabytes for run in runs))


def mip(problem: Problem, *, shortlisted: bool) -> Run:
    """It is given the patterns; building its model counts. A shortlist proves no bound."""
    instance = formulate(problem)
    started, columns = time.monotonic(), all_columns(instance.catalogue)
    offered = facility_location.shortlist(instance, columns) if shortlisted else columns
    if facility_location.variables_of(instance, offered) > _MOST_VARIABLES:
        return Run()
    end = started + problem.options.time_limit
    answer = facility_location.solve(
        instance, offered, end, seed=int(shortlisted), strict=shortlisted
    )
    bound = answer.bound if len(offered) == len(columns) else None
    return _audited(problem, instance, answer.plan, bound, time.monotonic() - started)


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
    return _audited(problem, instance, plan, answer.bound, seconds)


def _audited(
    problem: Problem, instance: Instance, plan: Plan | None, bound: float | None, seconds: float
) -> Run:
    run = Run(bound=bound, seconds=seconds)
    if plan is None:
        return run
    opening = Outcome(plan=plan, settled=math.inf if bound is None else bound)
    prepared = pipeline.Prepared(instance, opening)
    state = pipeline.begin(prepared)
    result = pipeline.conclude(problem, prepared, state, stopped_by="time_limit", seconds=0)
    return replace(run, profit=result.profit, gap=result.gap)
