"""The same plants through a real service with two workers."""

import tempfile
import time
from pathlib import Path

from benchmarks.page import duration, money, percent, update_table
from benchmarks.problems import CORES, chosen, problem_of
from lotwise_schemas import dump_problem
from tests.service.caller import Caller
from tests.service.cluster import Cluster

_PROBLEMS = ("paper-1", "plant-s", "plant-m", "plant-l", "shop-s", "shop-m", "shop-l", "shop-xl")


def measure_service() -> None:
    with tempfile.TemporaryDirectory() as folder, Cluster(Path(folder)) as cluster:
        api = cluster.start_api()
        for _ in range(CORES):
            cluster.start_worker()
        cluster.wait_for_processes(CORES)
        header = ["Problem", "Profit", "Gap", "From POST to result"]
        update_table("service", header, (_through(api, name) for name in chosen(_PROBLEMS)))


def _through(api: Caller, name: str) -> list[str]:
    body, started = dump_problem(problem_of(name)), time.monotonic()
    job_id = api.submit(body)
    while not api.job(job_id, wait=60)["finished_at"]:
        pass
    result = api.result(job_id)
    seconds = time.monotonic() - started
    return [f"`{name}`", money(result["profit"]), percent(result["gap"]), duration(seconds)]
