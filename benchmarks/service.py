"""The same plants through a real service with two workers."""

import tempfile
import time
from pathlib import Path

from benchmarks.page import duration, gap_in_money, money, percent, target, write_row
from benchmarks.problems import CORES, SHOPS, chosen, entry
from lotwise_schemas import dump_problem
from tests.service.caller import Caller
from tests.service.cluster import Cluster

_PROBLEMS = ("paper-1", "plant-s", "plant-m", "plant-l", *SHOPS)
_HEADER = ["Problem", "Profit", "Gap", "In money", "Target", "From POST to result"]


def measure_service() -> None:
    with tempfile.TemporaryDirectory() as folder, Cluster(Path(folder)) as cluster:
        api = cluster.start_api()
        for _ in range(CORES):
            cluster.start_worker()
        cluster.wait_for_processes(CORES)
        for name in chosen(_PROBLEMS):
            write_row("service", _HEADER, _through(api, name))


def _through(api: Caller, name: str) -> list[str]:
    found = entry(name)
    body, started = dump_problem(found.problem), time.monotonic()
    job_id = api.submit(body)
    while not api.job(job_id, wait=60)["finished_at"]:
        pass
    result = api.result(job_id)
    seconds, profit = time.monotonic() - started, result["profit"]
    gaps = percent(result["gap"]), gap_in_money(profit, result["bound"]), target(found.target)
    return [f"`{name}`", money(profit), *gaps, duration(seconds)]
