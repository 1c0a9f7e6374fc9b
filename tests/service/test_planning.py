"""Problems in over HTTP, plans out, with one API and two workers."""

import json
from concurrent.futures import ThreadPoolExecutor
from datetime import datetime
from pathlib import Path

import pytest

from tests.paths import CASES, EXPECTED
from tests.runs import slow
from tests.service.caller import refusal
from tests.service.cluster import family, until
from tests.service.problems import (
    assert_ends_right,
    case,
    chunked,
    endless,
    endless_in_chunks,
    small,
)

SETTINGS = {"public_url": "https://plans.example/lotwise/"}
PAPER_CASES = sorted(path.stem for path in CASES.glob("paper-*.json"))


@pytest.fixture(scope="module", autouse=True)
def workers(request, shared_cluster):
    workers = [shared_cluster.start_worker(), shared_cluster.start_worker()]
    request.getfixturevalue("api")  # It starts meanwhile.
    shared_cluster.wait_for_processes(2)
    return workers


@pytest.fixture(autouse=True)
def no_job_is_left_running(api):
    """Or one test's failure would make those after it wait in vain."""
    yield
    for job in api.get("/v1/jobs", state="running").json()["jobs"]:
        api.post(f"/v1/jobs/{job['id']}/cancel")


@pytest.mark.parametrize("name", PAPER_CASES)
def test_each_of_the_papers_cases_gives_its_optimum_and_one_event(cluster, api, name):
    assert_ends_right(cluster, api, api.submit(case(name)), name)


def test_the_event_is_a_cloud_event_with_the_job_and_where_its_result_is(cluster, api):
    labels = {"name": "Werk Süd", "metadata": {"order": 10**20, "empty": [], "none": None}}
    reply = api.post("/v1/plans", chunked() | labels)
    job = api.wait(reply.json()["id"])

    assert reply.headers["Location"] == f"/v1/jobs/{job['id']}"
    assert job | labels == job
    assert (job["kind"], job["state"], job["result_status"]) == ("plan", "completed", "optimal")
    assert job["created_at"] <= job["started_at"] <= job["finished_at"]
    assert job["progress"]["chunks_done"] == api.result(job["id"])["stats"]["chunks"] > 0
    assert job["progress"]["profit"] == api.result(job["id"])["profit"]
    assert cluster.events(job["id"]) == [
        {
            "specversion": "1.0",
            "type": "lotwise.job.completed",
            "id": job["id"],
            "source": "/lotwise",
            "subject": job["id"],
            "time": job["finished_at"],
            "datacontenttype": "application/json",
            "caller": "local",
            "data": {
                "job": job,
                "result_url": f"https://plans.example/lotwise/v1/jobs/{job['id']}/result",
                "result": api.result(job["id"]),
            },
        }
    ]


def test_a_large_result_is_left_out_of_its_event(cluster, api):
    problem = small()
    problem["products"] += [{"id": f"{n:0900}", "demand": 0, "price": 0} for n in range(300)]
    job_id = api.submit(problem)

    assert len(json.dumps(api.result(job_id))) > 256 * 1024
    assert set(cluster.events(job_id)[0]["data"]) == {"job", "result_url"}


def test_an_infeasible_problem_is_a_completed_job(api):
    job_id = api.submit(case("infeasible"))

    assert api.result(job_id)["reasons"]
    assert (api.job(job_id)["state"], api.job(job_id)["result_status"]) == (
        "completed",
        "infeasible",
    )


def test_two_workers_share_one_job(cluster, api):
    cluster.sabotage("evaluate", "take long")
    job_id = api.submit(chunked())
    until(lambda: len(set(cluster.entered("evaluate"))) == 2)
    assert cluster.redis.scard("lotwise:pending") >= 2
    cluster.stop_sabotage()

    assert assert_ends_right(cluster, api, job_id)["stats"]["workers"] == 2


def test_a_worker_that_joins_a_running_job_gets_work(cluster, api):
    cluster.sabotage("evaluate", "take long")
    job_id = api.submit(endless_in_chunks())
    until(lambda: len(set(cluster.entered("evaluate"))) == 2)

    newcomer = cluster.start_worker(concurrency=2)

    until(lambda: len(set(cluster.entered("evaluate"))) == 4)
    api.cancel(job_id)
    newcomer.terminate()
    newcomer.wait()


def test_a_small_job_passes_a_large_one_whose_chunks_hold_every_worker(cluster, api):
    cluster.sabotage("evaluate", "take long")
    large = api.submit(endless_in_chunks())
    until(lambda: len(set(cluster.entered("evaluate"))) == 2)
    cluster.sabotage("prepare", "watch")

    little = api.submit(small())
    until(lambda: cluster.entered("prepare"))  # Only a chunk that makes way can let it in.
    cluster.stop_sabotage()

    assert api.result(little)["profit"] == pytest.approx(EXPECTED["paper-2"]["profit"], abs=0.01)
    assert api.get("/v1/jobs", state="running").json()["jobs"][0]["id"] == large
    api.cancel(large)


@pytest.mark.parametrize("count", [40, slow(200)])
def test_many_jobs_sent_at_once_all_end_right(cluster, api, count):
    names = ["paper-1-plan-1", "paper-1-plan-2", "paper-1-plan-3", "paper-2"] * (count // 4)
    with ThreadPoolExecutor(20) as senders:
        job_ids = list(senders.map(lambda name: api.submit(case(name)), names))
    until(lambda: not cluster.redis.exists("lotwise:pending"), seconds=200)

    events = [event for event in cluster.events() if event["id"] in job_ids]
    assert sorted(event["id"] for event in events) == sorted(job_ids)
    profits = {event["id"]: event["data"]["result"]["profit"] for event in events}
    expected = [EXPECTED[name]["profit"] for name in names]
    assert [profits[job_id] for job_id in job_ids] == pytest.approx(expected, abs=0.01)


def test_a_running_job_shows_its_best_plan_and_cancel_keeps_it(cluster, api):
    job_id = api.submit(endless())
    seen = until(lambda: api.job(job_id)["progress"]["profit"])

    assert refusal(api.get(f"/v1/jobs/{job_id}/result")) == (409, "no_result_yet")
    interim = api.get(f"/v1/jobs/{job_id}/result", partial="true").json()
    assert (interim["status"], interim["stopped_by"]) == ("feasible", None)
    assert seen - 0.01 <= interim["profit"] <= interim["bound"]

    assert api.cancel(job_id)["state"] == "cancelled"
    final = api.result(job_id)
    assert (final["status"], final["stopped_by"]) == ("feasible", "cancel")
    assert final["profit"] >= interim["profit"] - 0.01
    cluster.wait_until_idle()
    assert [event["type"] for event in cluster.events(job_id)] == ["lotwise.job.cancelled"]


def test_cancel_stops_running_chunks_and_takes_in_what_they_have(cluster, api):
    cluster.sabotage("evaluate", "take long")
    job_id = api.submit(chunked())
    until(lambda: len(cluster.entered("evaluate")) == 2)

    api.cancel(job_id)

    cluster.wait_until_idle()  # Those chunks end only when they are told to.
    assert len(cluster.entered("evaluate")) == 2
    assert api.result(job_id)["stats"]["workers"] == 2


def test_the_time_limit_ends_a_job_even_if_its_chunks_hang(cluster, api):
    cluster.sabotage("evaluate", "hang")
    job_id = api.submit(case("paper-2", method="enumerate", time_limit=1))
    until(lambda: cluster.entered("evaluate"))
    spare = cluster.start_worker()

    result = api.result(job_id)

    assert result["stopped_by"] == "time_limit"
    assert result["bound"] is None or result["bound"] >= EXPECTED["paper-2"]["profit"] - 0.01
    cluster.stop_sabotage()
    spare.terminate()
    spare.wait()


def test_a_limit_that_ends_during_prepare_waits_for_what_that_has(cluster, api):
    cluster.sabotage("prepare", "hang")
    job_id = api.submit(case("paper-1", time_limit=0.1))
    until(lambda: cluster.redis.hget(f"lotwise:job:{job_id}", "closing"))

    assert api.job(job_id, wait=0.3)["state"] == "running"  # Though the other worker is free.
    cluster.stop_sabotage()
    assert api.result(job_id)["stats"]["seconds"] >= 0.1


def test_a_job_uses_its_time_limit_and_then_gives_its_best_plan(cluster, api):
    job = api.wait(api.submit(endless(time_limit=4)))
    result = api.result(job["id"])

    started, finished = (datetime.fromisoformat(job[at]) for at in ("started_at", "finished_at"))
    assert (result["status"], result["stopped_by"]) == ("feasible", "time_limit")
    assert 3.5 <= result["stats"]["seconds"] <= (finished - started).total_seconds()
    assert result["stats"]["seconds"] <= 4 * 1.1 + 3


def test_a_worker_loads_what_was_prepared_once_for_all_its_chunks(cluster, api):
    cluster.wait_until_idle()
    with cluster.redis.monitor() as monitor:
        job_id = api.submit(chunked())
        chunks = api.result(job_id)["stats"]["chunks"]
        cluster.redis.echo("the end")
        loads, line = 0, b""
        while b'"the end"' not in line:
            line = monitor.connection.read_response(disable_decoding=True)
            loads += line.endswith(f'"HMGET" "lotwise:job:{job_id}:work" "prepared"'.encode())

    assert 1 <= loads <= 2 <= chunks


@pytest.mark.skipif(not Path("/proc/self/maps").exists(), reason="needs /proc")
def test_only_the_child_of_a_worker_process_loads_the_solvers(api, workers):
    def has_solvers(process):
        return "ortools" in Path(f"/proc/{process.pid}/maps").read_text()

    assert not any(map(has_solvers, family(api.process)))
    supervisor, process, *_ = family(workers[0])
    api.result(api.submit(small()))
    assert any(has_solvers(each) for worker in workers for each in family(worker)[2:])
    assert not has_solvers(supervisor)
    variables = process.environ()
    assert variables["OMP_NUM_THREADS"] == variables["OPENBLAS_NUM_THREADS"] == "1"
