"""The same plants through a real service, with one worker and with two."""

import statistics
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path

from benchmarks.page import duration, money, percent, write_table
from benchmarks.problems import Entry, entry
from benchmarks.replay import seconds_to_gap
from lotwise_schemas import dump_problem
from tests.service.caller import Caller
from tests.service.cluster import Cluster

_QUALITY = ("paper-1", "plant-s", "plant-m", "plant-l")
_GAPS = (("plant-m", 0.004), ("plant-m", 0.0005), ("plant-l", 0.003), ("plant-l", 0.0003))
_SEEDS = range(5)


def measure_service() -> None:
    with tempfile.TemporaryDirectory() as folder, Cluster(Path(folder)) as cluster:
        api, medians = cluster.start_api(), []
        for workers in (1, 2):
            cluster.start_worker()
            cluster.wait_for_slots(workers)
            medians.append([_median_seconds(api, name, gap) for name, gap in _GAPS])
        header = ["Problem", "Profit", "Gap", "From POST to result"]
        write_table("service", header, (_quality(api, name) for name in _QUALITY))
    header = ["Problem", "Gap", "1 worker", "2 workers", "Speed-up", "8, estimate", "32, estimate"]
    write_table("workers", header, _speed_ups(*medians))


def _plant(name: str, **options: float) -> Entry:
    found = entry(name, **options)
    assert found is not None
    return found


def _through(api: Caller, plant: Entry) -> tuple[float, dict]:
    """The result, and the seconds from the POST until it is read."""
    body, started = dump_problem(plant.problem), time.monotonic()
    job_id = api.submit(body)
    while not api.job(job_id, wait=60)["finished_at"]:
        pass
    result = api.result(job_id)
    return time.monotonic() - started, result


def _quality(api: Caller, name: str) -> list[str]:
    seconds, result = _through(api, _plant(name))
    return [f"`{name}`", money(result["profit"]), percent(result["gap"]), duration(seconds)]


def _median_seconds(api: Caller, name: str, gap: float) -> float:
    runs = [_through(api, _plant(name, gap=gap, seed=seed)) for seed in _SEEDS]
    return statistics.median(s if r["status"] == "optimal" else float("inf") for s, r in runs)


def _speed_ups(alone: list[float], paired: list[float]) -> Iterator[list[str]]:
    for (name, gap), one, two in zip(_GAPS, alone, paired, strict=True):
        estimates = [seconds_to_gap(_plant(name, gap=gap).problem, workers) for workers in (8, 32)]
        times = [duration(one), duration(two), f"{one / two:.1f}×", *map(duration, estimates)]
        yield [f"`{name}`", f"{100 * gap:g}%", *times]
