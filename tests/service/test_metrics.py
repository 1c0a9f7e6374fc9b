"""`/metrics` of the API and of a worker, each of which is several processes."""

import os
import signal
from concurrent.futures import ThreadPoolExecutor

import psutil
import pytest

from tests.service.caller import Caller
from tests.service.cluster import free_port, is_gone, until
from tests.service.problems import chunked, one_chunk, small


@pytest.fixture(scope="module")
def worker(request, shared_cluster):
    port = free_port()
    shared_cluster.start_worker(f"--metrics-port={port}", concurrency=2)
    request.getfixturevalue("api")  # It starts meanwhile.
    shared_cluster.wait_for_processes(2)
    return Caller(f"http://127.0.0.1:{port}")


def test_a_worker_has_a_probe_and_leaves_the_gauges_to_the_api(worker):
    assert worker.get("/healthz").json() == {"status": "ok"}
    assert worker.get("/v1/jobs").status_code == 404
    assert worker.metric("jobs_finished_total", kind="plan", state="failed") == 0
    assert worker.metric("jobs") is None


def test_requests_are_counted_over_all_processes_and_after_those_die(api):
    def counts():
        labels = {"route": "/v1/examples/{name}"}
        total = api.metric("http_requests_total", method="GET", status="200", **labels)
        return total, api.metric("http_request_seconds_count", **labels)

    with ThreadPoolExecutor(8) as callers:
        list(callers.map(api.get, ["/v1/examples/paper-1"] * 40))
    assert counts() == (40, 40)

    killed, stopped = psutil.Process(api.process.pid).children()
    killed.kill()
    stopped.terminate()
    until(lambda: is_gone(killed) and is_gone(stopped))
    api.get("/v1/examples/paper-2")

    assert counts() == (41, 41)


def test_no_caller_can_make_up_a_label(api):
    job_id = "5eed" * 8
    api.get(f"/v1/jobs/{job_id}")
    api.get(f"/{job_id}")
    api.request("PROPFIND", "/docs/made-up")

    assert api.metric("http_requests_total", route="/v1/jobs/{id}", status="404") == 1
    assert api.metric("http_requests_total", route="unknown", method="other") == 1
    text = api.get("/metrics").text
    assert not any(word in text for word in (job_id, "PROPFIND", "made-up"))


def test_a_workers_counts_are_those_of_all_its_processes_and_outlast_them(cluster, api, worker):
    def counts():
        return [worker.metric(name) for name in names]

    names = ["jobs_finished_total", "job_seconds_count", "plan_gap_count", "chunk_seconds_count"]
    before = counts()
    chunks = sum(api.result(api.submit(chunked()))["stats"]["chunks"] for _ in range(2))
    until(lambda: counts() == [a + b for a, b in zip(before, [2, 2, 2, chunks], strict=True)])
    before, retries = counts(), worker.metric("chunk_retries_total")

    cluster.sabotage("evaluate", "hang")
    job_id = api.submit(one_chunk())
    os.kill(until(lambda: cluster.entered("evaluate"))[0], signal.SIGKILL)
    cluster.stop_sabotage()
    api.wait(job_id)

    until(lambda: counts() == [count + 1 for count in before])
    assert worker.metric("chunk_retries_total") == retries + 1
    assert worker.metric("plan_gap_bucket", le="0.0") == worker.metric("plan_gap_count")


@pytest.mark.usefixtures("worker")
def test_the_gauges_follow_jobs_from_the_queue_to_their_removal(cluster, api):
    def states(name, *wanted):
        return [api.metric(name, state=state) for state in wanted]

    cluster.wait_for_processes(2)
    completed = api.metric("jobs", state="completed")
    cluster.sabotage("prepare", "hang")
    running = [api.submit(small()), api.submit(small())]
    until(lambda: len(cluster.entered("prepare")) == 2)
    waiting = api.submit(small())

    assert states("jobs", "queued", "running") == states("chunks", "queued", "running") == [1, 2]
    assert api.metric("workers") == 2
    until(lambda: 0.1 < api.metric("oldest_queued_seconds") < 60)

    api.cancel(waiting)
    cluster.stop_sabotage()
    for job_id in running:
        api.wait(job_id)
    api.request("DELETE", f"/v1/jobs/{running[0]}")

    assert states("jobs", "queued", "running", "cancelled", "completed") == [0, 0, 1, completed + 1]
    assert api.metric("chunks") == api.metric("oldest_queued_seconds") == 0
    assert api.metric("jobs_finished_total", state="cancelled") == 1
