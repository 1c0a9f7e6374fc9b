"""How much sooner a second worker proves a gap, through a real service."""

import json
import math
import multiprocessing
import tempfile
import time
from collections import defaultdict
from collections.abc import Iterator
from pathlib import Path

import numpy as np

from benchmarks.page import duration, write_table
from benchmarks.problems import CORES, problem_of
from benchmarks.replay import seconds_to_gaps
from lotwise import Problem
from lotwise.data.arrays import Floats
from lotwise_jobs.database import job_key
from lotwise_schemas import dump_problem
from tests.service.caller import Caller
from tests.service.cluster import Cluster

_GAPS = {"plant-m": (0.004, 0.001, 0.0005, 0.0003), "plant-l": (0.003, 0.001, 0.0005, 0.0003)}
_SEEDS = range(100, 115)
_REPLAYED_SEEDS = _SEEDS[:4]
_POLL_SECONDS = 0.02


def measure_scaling() -> None:
    times = _time_all_seeds()
    header = ["Problem", "Gap", "1 worker", "2 workers", "Speed-up", "8, estimate", "32, estimate"]
    rows = (row for name in _GAPS for row in _rows(name, times[name, 1], times[name, 2]))
    write_table("workers", header, rows)


def _time_all_seeds() -> dict[tuple[str, int], list[list[float]]]:
    """By plant and number of workers. The two take turns, so that a slow spell hits both."""
    times = defaultdict(list)
    with tempfile.TemporaryDirectory() as folder, Cluster(Path(folder)) as cluster:
        api = cluster.start_api()
        for seed in _SEEDS:
            workers = []
            for count in (1, 2):
                workers.append(cluster.start_worker())
                cluster.wait_for_processes(count)
                for name, gaps in _GAPS.items():
                    times[name, count].append(_watch(cluster, api, _plant(name, seed), gaps))
                    print(name, count, seed, *map(duration, times[name, count][-1]), flush=True)
            for worker in workers:
                worker.terminate()
                worker.wait()
    return times


def _plant(name: str, seed: int) -> Problem:
    return problem_of(name, gap=min(_GAPS[name]), seed=seed)


def _watch(cluster: Cluster, api: Caller, problem: Problem, gaps: tuple[float, ...]) -> list[float]:
    """The seconds from the POST until the job's progress shows each gap; inf if it never does."""
    body, started, reached = dump_problem(problem), time.monotonic(), {}
    key, ended = job_key(api.submit(body)), None
    while not ended:
        time.sleep(_POLL_SECONDS)
        # Asking the API so often would take a tenth of a core from the workers.
        progress, ended = cluster.redis.hmget(key, "progress", "finished_at")
        proven = json.loads(progress or "{}").get("gap")
        for gap in gaps:
            if proven is not None and proven <= gap:
                reached.setdefault(gap, time.monotonic() - started)
    return [reached.get(gap, math.inf) for gap in gaps]


def _rows(name: str, alone: list[list[float]], paired: list[list[float]]) -> Iterator[list[str]]:
    estimates = [_estimate(name, workers) for workers in (8, 32)]
    columns = zip(_GAPS[name], np.array(alone).T, np.array(paired).T, *estimates, strict=True)
    for gap, one, two, *more in columns:
        medians = [duration(float(np.median(times))) for times in (one, two)]
        yield [f"`{name}`", f"{100 * gap:g}%", *medians, _speed_up(one, two), *map(duration, more)]


def _estimate(name: str, workers: int) -> Floats:
    runs = [(_plant(name, seed), workers, _GAPS[name]) for seed in _REPLAYED_SEEDS]
    with multiprocessing.get_context("spawn").Pool(CORES) as pool:
        return np.asarray(np.median(pool.starmap(seconds_to_gaps, runs, chunksize=1), axis=0))


def _speed_up(one: Floats, two: Floats) -> str:
    """The ratio of the medians, with its 90% bootstrap interval."""
    drawn = np.random.default_rng(0).integers(len(one), size=(10_000, len(one)))
    ratios = np.median(one[drawn], axis=1) / np.median(two[drawn], axis=1)
    low, high = np.nanquantile(ratios, [0.05, 0.95], method="nearest")
    return f"{np.median(one) / np.median(two):.2f}× ({low:.1f} to {high:.1f})"
