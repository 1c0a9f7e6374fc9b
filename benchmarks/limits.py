"""The largest problems through a real service, under the memory limits of its manifests.

Each is planned, downloaded three times at once, and evaluated and simulated by its job's id. A pod
that passes its limit loses its largest process, much as in Kubernetes, and the run then fails.
"""

import argparse
import sys
import tempfile
import threading
import time
from collections import Counter
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager, suppress
from pathlib import Path

import psutil
import requests

from benchmarks.largest import SHAPES
from benchmarks.page import duration, percent, write_row
from benchmarks.problems import asked
from tests.deploy.manifests import container, named
from tests.service.caller import Caller
from tests.service.cluster import Cluster, family

_SAMPLE_SECONDS = 0.1
# The shape that takes most memory gets longer, in case a later chunk takes more.
_TIME_LIMITS = dict.fromkeys(SHAPES, 120) | {"periods": 600}
_LONGEST_STEP_SECONDS = 3600
_UNITS = {"Mi": 2**20, "Gi": 2**30}
_WORKLOADS = {"API": "Deployment", "Worker": "Deployment", "Valkey": "StatefulSet"}
_STEPS = ("Plan", "Downloads", "Evaluation", "Simulation")


def _container(pod: str) -> dict:
    return container(named("base", _WORKLOADS[pod], f"lotwise-{pod.lower()}")["spec"]["template"])


def _memory_limit(pod: str) -> int:
    limit = _container(pod)["resources"]["limits"]["memory"]
    return int(limit[:-2]) * _UNITS[limit[-2:]]


def _role(pod: str, process: psutil.Process) -> str:
    words = process.cmdline()
    module = words[words.index("-m") + 1] if "-m" in words else ""
    if module.startswith("lotwise."):
        return "solver"
    known = {"lotwise_api.aside": "API aside", "lotwise_workers": "worker process"}
    return known.get(module, pod)


class _Watch:
    """What a run shows, above all the peak resident size of each pod and each kind of process."""

    def __init__(self, api: Caller, pods: dict[str, psutil.Process]) -> None:
        self._api, self._pods = api, pods
        self._limits = {pod: _memory_limit(pod) for pod in pods}
        self.pods: Counter[str] = Counter()
        self.processes: Counter[str] = Counter()
        self.slowest_probe = 0.0
        self.gap: float | None = None
        self.faults: list[str] = []

    @contextmanager
    def running(self) -> Iterator[None]:
        def repeat(step) -> None:
            while not done.wait(_SAMPLE_SECONDS):
                with suppress(psutil.Error, requests.RequestException):
                    step()

        done = threading.Event()
        with ThreadPoolExecutor() as threads:
            watchers = [threads.submit(repeat, step) for step in (self._sample, self._probe)]
            try:
                yield
            finally:
                done.set()
        for watcher in watchers:
            watcher.result()

    def _sample(self) -> None:
        for pod, first in self._pods.items():
            sizes = {each: each.memory_info().rss for each in family(first)}
            self.pods |= {pod: sum(sizes.values())}
            for process, size in sizes.items():
                self.processes |= {_role(pod, process): size}
            if sum(sizes.values()) > self._limits[pod]:
                largest = max(sizes, key=sizes.__getitem__)
                self.faults.append(f"{pod} passed its limit, and lost its {_role(pod, largest)}")
                largest.kill()

    def _probe(self) -> None:
        started = time.monotonic()
        self._api.get("/healthz")
        self.slowest_probe = max(self.slowest_probe, time.monotonic() - started)


def _ask(api: Caller, method: str, path: str, **options: object) -> requests.Response:
    reply = api.request(method, path, timeout=_LONGEST_STEP_SECONDS, **options)
    assert reply.ok, f"{path}: {reply.status_code} {reply.json()['detail']}"
    return reply


def _run_job(api: Caller, route: str, body: dict) -> dict:
    job = _ask(api, "POST", route, json=body).json()
    deadline = time.monotonic() + _LONGEST_STEP_SECONDS
    while not job["finished_at"] and time.monotonic() < deadline:
        job = api.job(job["id"], wait=60)
    is_good = job["state"] == "completed" and job["result_status"] in (None, "optimal", "feasible")
    assert is_good, f"{route}: {job['state']}, {job['error'] or job['result_status']}"
    return job


def _steps(api: Caller, problem: dict, watch: _Watch) -> Iterator[None]:
    """Pauses after each of `_STEPS`."""
    job = _run_job(api, "/v1/plans", problem)
    job_id, watch.gap = job["id"], job["progress"]["gap"]
    yield
    parts = ["result", *["result?format=xlsx"] * 3, "problem?format=xlsx"]
    with ThreadPoolExecutor() as callers:
        list(callers.map(lambda part: _ask(api, "GET", f"/v1/jobs/{job_id}/{part}"), parts))
    yield
    _run_job(api, "/v1/evaluations", {"plan": job_id})
    yield
    _run_job(api, "/v1/simulations", {"plan": job_id, "runs": 100})
    yield


def _measure(problem: dict) -> tuple[_Watch, list[float]]:
    settings = named("base", "ConfigMap", _container("API")["envFrom"][0]["configMapRef"]["name"])
    settings = {name.removeprefix("LOTWISE_"): value for name, value in settings["data"].items()}
    variables = {each["name"]: each.get("value") for each in _container("Valkey")["env"]}
    processes = int(_container("Worker")["resources"]["limits"]["cpu"])
    with tempfile.TemporaryDirectory() as folder, Cluster(Path(folder), **settings) as cluster:
        cluster.redis.config_set("maxmemory", variables["VALKEY_MAXMEMORY"])
        worker, api = cluster.start_worker(concurrency=processes), cluster.start_api()
        cluster.wait_for_processes(processes)
        watch = _Watch(api, {"API": api.process, "Worker": worker, "Valkey": cluster.valkey})
        seconds, started = [], time.monotonic()
        with watch.running():
            try:
                for _ in _steps(api, problem, watch):
                    seconds.append(time.monotonic() - started - sum(seconds))
            except (AssertionError, requests.RequestException) as error:
                watch.faults.append(str(error))
    return watch, seconds


def _mebibytes(size: int) -> str:
    return f"{size / 2**20:,.0f} MiB"


def _report(shape: str, problem: dict, watch: _Watch, seconds: list[float]) -> None:
    header = ["Shape", "Products × periods × machines"]
    header += [f"{pod}, of {_mebibytes(_memory_limit(pod))}" for pod in _WORKLOADS]
    size = " × ".join(f"{len(problem[t]):,}" for t in ("products", "periods", "machines"))
    memory = [_mebibytes(watch.pods[pod]) for pod in _WORKLOADS]
    times = [*seconds, *[None] * (len(_STEPS) - len(seconds)), watch.slowest_probe]
    row = [f"`{shape}`", size, *memory, *map(duration, times), percent(watch.gap)]
    write_row("limits", [*header, *_STEPS, "Slowest `/healthz`", "Gap"], row)
    for role, peak in watch.processes.items():
        print(f"  One process, {role}: {_mebibytes(peak)}", flush=True)
    for fault in watch.faults:
        print(f"  FAULT: {fault}", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(prog="make limits", description=__doc__)
    parser.add_argument("--only", nargs="+", choices=list(SHAPES), default=list(SHAPES))
    parser.add_argument("--scale", type=float, help="a trial with this share of size and time")
    shapes, has_failed = parser.parse_args(namespace=asked).only, False
    for shape in shapes:
        problem = SHAPES[shape](asked.scale)
        problem["options"] = {"time_limit": asked.scale * _TIME_LIMITS[shape]}
        watch, seconds = _measure(problem)
        _report(shape, problem, watch, seconds)
        has_failed |= bool(watch.faults)
    sys.exit(has_failed)


if __name__ == "__main__":
    main()
