"""The counters and histograms. Each process adds to files of its own, and a scrape adds them up.

The files of a process that has died stay, so no total ever falls while its command runs.
"""

import os
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path

from prometheus_client import CollectorRegistry, Counter, Histogram, Metric, generate_latest, values
from prometheus_client.multiprocess import MultiProcessCollector
from prometheus_client.registry import Collector

from lotwise_jobs.job import ENDED, KINDS, Job
from lotwise_jobs.scratch import scratch_folder

CONTENT_TYPE = "text/plain; version=0.0.4; charset=utf-8"
FOLDER_VARIABLE = "PROMETHEUS_MULTIPROC_DIR"

_REQUEST_SECONDS = (0.005, 0.01, 0.025, 0.05, 0.1, 0.25, 0.5, 1, 2.5, 5, 15, 30, 65)
_JOB_SECONDS = (0.25, 0.5, 1, 2.5, 5, 10, 30, 45, 70, 140, 350, 700, 1800, 4000, 14_400, 86_400)
_CHUNK_SECONDS = (0.025, 0.1, 0.25, 0.5, 1, 2, 4, 8, 15, 30, 60, 300)
_GAPS = (0, 1e-4, 5e-4, 1e-3, 2.5e-3, 5e-3, 0.01, 0.02, 0.05, 0.1, 0.25, 1)


class Metrics:
    """Make one in each process, inside `metrics_folder`.

    Brief processes that never run at once give one name as `counted_as`, and so share their files.
    """

    def __init__(self, counted_as: str | None = None) -> None:
        # prometheus-client picks its mode on import, which is before the folder exists.
        values.ValueClass = values.MultiProcessValue(  # type: ignore[no-untyped-call]
            lambda: counted_as or os.getpid()
        )
        self.requests = _counter("http_requests", "Requests answered.", "method", "route", "status")
        self.request_seconds = _histogram(
            "http_request_seconds", "Time to answer, with any ?wait=.", _REQUEST_SECONDS, "route"
        )
        self.chunk_seconds = _histogram("chunk_seconds", "Time of one chunk.", _CHUNK_SECONDS)
        self.chunk_retries = _counter("chunk_retries", "Tasks that crashed or lost their worker.")
        self.webhooks = _counter("webhooks", "Attempts to call a webhook.", "outcome")
        self._finished = _counter("jobs_finished", "Jobs that ended.", "kind", "state")
        self._job_seconds = _histogram(
            "job_seconds", "Time from a job's acceptance to its end.", _JOB_SECONDS, "kind"
        )
        self._gaps = _histogram("plan_gap", "Proven gap of each completed job's plan.", _GAPS)
        self._start_at_zero()

    def count_end(self, job: Job) -> None:
        assert job.finished_at is not None
        self._finished.labels(job.kind, job.state).inc()
        self._job_seconds.labels(job.kind).observe((job.finished_at - job.created_at) / 1000)
        if job.state == "completed" and job.progress["gap"] is not None:
            self._gaps.observe(job.progress["gap"])

    def _start_at_zero(self) -> None:
        """Prometheus sees no increase in a series that first appears at 1."""
        for kind in KINDS:
            self._job_seconds.labels(kind)
            for state in ENDED:
                self._finished.labels(kind, state)
        for outcome in ("delivered", "retried", "given_up"):
            self.webhooks.labels(outcome)


@contextmanager
def metrics_folder() -> Iterator[str]:
    """Give this process and its children a folder to count in, unless a parent has."""
    if inherited := os.environ.get(FOLDER_VARIABLE):
        Path(inherited).mkdir(parents=True, exist_ok=True)
        yield inherited
        return
    with scratch_folder("metrics") as folder:
        os.environ[FOLDER_VARIABLE] = str(folder)
        try:
            yield str(folder)
        finally:
            del os.environ[FOLDER_VARIABLE]


def exposition(*others: Collector) -> bytes:
    """What `/metrics` answers."""
    registry = CollectorRegistry()
    for collector in (_AllProcesses(), *others):
        registry.register(collector)
    return generate_latest(registry)


class _AllProcesses(Collector):
    def collect(self) -> Iterable[Metric]:
        # A process killed as it starts can leave an empty file, which the library cannot read.
        files = [
            path for path in Path(os.environ[FOLDER_VARIABLE]).glob("*.db") if path.stat().st_size
        ]
        return list(MultiProcessCollector.merge(files))  # type: ignore[no-untyped-call]


def _counter(name: str, meaning: str, *labels: str) -> Counter:
    return Counter(name, meaning, labels, namespace="lotwise", registry=None)


def _histogram(name: str, meaning: str, buckets: tuple[float, ...], *labels: str) -> Histogram:
    return Histogram(name, meaning, labels, namespace="lotwise", registry=None, buckets=buckets)
