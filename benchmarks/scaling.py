"""How much sooner more workers prove a gap: a second through a real service, others by replay."""

import json
import math
import multiprocessing
import tempfile
import time
from pathlib import Path

import numpy as np

from benchmarks.page import duration, target, write_row
from benchmarks.problems import CORES, chosen, problem_of, seeds
from benchmarks.replay import seconds_to_gap
from lotwise import Problem
from lotwise.data.arrays import Floats
from lotwise_jobs.database import job_key
from lotwise_schemas import dump_problem
from tests.service.caller import Caller
from tests.service.cluster import Cluster

_GAPS = {"plant-l": 0.001, "plant-xl": 0.005}
_WANTED_SPEED_UP = 1.7
_POLL_SECONDS = 0.02


def measure_scaling() -> None:
    header = ["Problem", "Gap", "Seeds", "1 worker", "2 workers", "Speed-up", "Target"]
    with tempfile.TemporaryDirectory() as folder, Cluster(Path(folder)) as cluster:
        api = cluster.start_api()
        for name in chosen(_GAPS):
            one, two = np.array([_times(cluster, api, each) for each in _plants(name, 7)]).T
            medians = [duration(float(np.median(times))) for times in (one, two)]
            row = [f"`{name}`", target(_GAPS[name]), str(len(one)), *medians, _speed_up(one, two)]
            write_row("workers", header, [*row, f"{_WANTED_SPEED_UP}×"])


def estimate_scaling() -> None:
    header = ["Problem", "Gap", "Seeds", "8 workers, estimate", "32 workers, estimate"]
    with multiprocessing.get_context("spawn").Pool(CORES) as pool:
        for name in chosen(_GAPS):
            problems = _plants(name, 4)
            row = [f"`{name}`", target(_GAPS[name]), str(len(problems))]
            for workers in (8, 32):
                times = pool.starmap(seconds_to_gap, [(p, workers) for p in problems], chunksize=1)
                row.append(duration(float(np.median(times))))
            write_row("estimate", header, row)


def _plants(name: str, usual_count: int) -> list[Problem]:
    return [problem_of(name, gap=_GAPS[name], seed=seed) for seed in seeds(100, usual_count)]


def _times(cluster: Cluster, api: Caller, problem: Problem) -> list[float]:
    """With one worker and with two. They take turns, so that a slow spell hits both."""
    workers, times = [], []
    for count in (1, 2):
        workers.append(cluster.start_worker())
        cluster.wait_for_processes(count)
        times.append(_watch(cluster, api, problem))
    for worker in workers:
        worker.terminate()
        worker.wait()
    print(f"Seed {problem.options.seed}:", *map(duration, times), flush=True)
    return times


def _watch(cluster: Cluster, api: Caller, problem: Problem) -> float:
    """The seconds from the POST until the job's progress shows its gap; inf if it never does."""
    body, started, reached = dump_problem(problem), time.monotonic(), math.inf
    key, ended = job_key(api.submit(body)), None
    while not ended:
        time.sleep(_POLL_SECONDS)
        # Asking the API so often would take a tenth of a core from the workers.
        progress, ended = cluster.redis.hmget(key, "progress", "finished_at")
        proven = json.loads(progress or "{}").get("gap")
        if proven is not None and proven <= problem.options.gap:
            reached = min(reached, time.monotonic() - started)
    return reached


def _speed_up(one: Floats, two: Floats) -> str:
    """The ratio of the medians, with its 90% bootstrap interval."""
    if not np.isfinite([np.median(one), np.median(two)]).all():
        return "–"
    drawn = np.random.default_rng(0).integers(len(one), size=(10_000, len(one)))
    ratios = np.median(one[drawn], axis=1) / np.median(two[drawn], axis=1)
    low, high = np.nanquantile(ratios, [0.05, 0.95], method="nearest")
    return f"{np.median(one) / np.median(two):.2f}× ({low:.1f} to {high:.1f})"
