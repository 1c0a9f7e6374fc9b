"""The same plants through a real service with two workers."""

import tempfile
import time
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from pathlib import Path

from benchmarks.page import duration, gap_in_money, money, percent, target, write_row
from benchmarks.problems import CORES, SHOPS, chosen, entry, problem_of
from lotwise_schemas import dump_problem
from tests.service.caller import Caller
from tests.service.cluster import Cluster

_PROBLEMS = ("paper-1", "plant-s", "plant-m", "plant-l", *SHOPS)
_CALLERS = 100
_HEADER = ["Problem", "Profit", "Gap", "In money", "Target", "From POST to result"]


@contextmanager
def _service() -> Iterator[Caller]:
    with tempfile.TemporaryDirectory() as folder, Cluster(Path(folder)) as cluster:
        api = cluster.start_api()
        for _ in range(CORES):
            cluster.start_worker()
        cluster.wait_for_processes(CORES)
        yield api


def measure_service() -> None:
    with _service() as api:
        for name in chosen(_PROBLEMS):
            write_row("service", _HEADER, _through(api, name))


def measure_waits() -> None:
    """How long small requests take while the service is busy."""
    small, large = (dump_problem(problem_of(name)) for name in ("paper-1", "plant-xl"))
    with _service() as api, ThreadPoolExecutor(_CALLERS) as callers:

        def plan_small() -> None:
            api.result(api.submit(small))

        _time("`paper-1`, from POST to result", plan_small)
        running = [api.submit(large)]
        _time("The same, beside a running `plant-xl`", plan_small)
        running += [api.submit(large) for _ in range(3)]
        _time("The same, beside four of those", plan_small)
        for _ in range(_CALLERS):
            callers.submit(api.job, running[0], wait=60)
        _time(f"`/healthz`, with {_CALLERS} callers waiting too", lambda: api.get("/healthz"))
        _time("Accepting a job, likewise", lambda: api.submit(small))
        _time("Cancelling a `plant-xl`", lambda: api.cancel(running.pop()), len(running))


def _time(case: str, action: Callable[[], object], times: int = 7) -> None:
    seconds = []
    for _ in range(times):
        time.sleep(1)
        started = time.monotonic()
        action()
        seconds.append(time.monotonic() - started)
    row = [case, str(times), duration(min(seconds)), duration(max(seconds))]
    write_row("waits", ["Case", "Tries", "Quickest", "Slowest"], row)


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
