"""Redis goes away or fills up, the API dies, and old jobs expire."""

from concurrent.futures import ThreadPoolExecutor
from unittest.mock import Mock

import pytest

from lotwise_jobs import jobs
from lotwise_jobs.database import Database
from lotwise_jobs.settings import read_settings
from tests.service.caller import refusal
from tests.service.cluster import family, is_gone, kill, until
from tests.service.problems import assert_ends_right, chunked, small


@pytest.fixture
def cluster(cluster, api):
    """An empty store and the file's one API. What else a test starts ends with it."""
    yield cluster
    for process in set(cluster.processes) - {cluster.valkey, api.process}:
        kill(process)
    cluster.redis.config_set("maxmemory", 0)
    until(lambda: not cluster.redis.info("clients")["blocked_clients"])
    cluster.redis.flushall()


def test_while_valkey_is_dead_the_api_says_503_and_then_all_recovers_unaided(cluster, api):
    cluster.start_worker()
    ended = api.wait(api.submit(small()))["id"]
    cluster.sabotage("evaluate", "hang")
    running = api.submit(chunked())
    until(lambda: cluster.entered("evaluate"))
    cluster.sabotage("prepare", "hang")
    unprepared = api.submit(small())

    kill(cluster.valkey)
    cluster.stop_sabotage()

    assert api.get("/healthz").ok
    for reply in (api.post("/v1/plans", small()), api.get("/v1/jobs"), api.get("/readyz")):
        assert refusal(reply) == (503, "store_unavailable")
    assert (api.metric("redis_up"), api.metric("jobs")) == (0, None)
    cluster.start_valkey()
    for job_id in (ended, running, unprepared, api.submit(small())):
        assert_ends_right(cluster, api, job_id)

    kill(cluster.valkey)  # And once more, with the worker idle.
    cluster.start_valkey()
    assert_ends_right(cluster, api, api.submit(small()))


@pytest.mark.slow
def test_a_job_outlives_the_api_that_accepted_it_and_a_shutdown_answers_waiters(own_cluster):
    api = own_cluster.start_api()
    job_id = api.submit(small())
    processes = family(api.process)

    kill(api.process)
    until(lambda: all(map(is_gone, processes)))
    worker, api = own_cluster.start_worker(), own_cluster.start_api(api.port)

    assert_ends_right(own_cluster, api, job_id)

    worker.terminate()
    worker.wait()
    until(lambda: not own_cluster.redis.info("clients")["blocked_clients"])
    with ThreadPoolExecutor() as waiters:
        waiter = waiters.submit(api.job, api.submit(small()), wait=60)
        until(lambda: own_cluster.redis.info("clients")["blocked_clients"])

        api.process.terminate()

        assert waiter.result()["state"] == "queued"
    assert api.process.wait(timeout=30) == 0


def test_a_full_redis_refuses_new_jobs_and_still_finishes_the_old(cluster, api):
    accepted = [api.submit(chunked()) for _ in range(3)]

    cluster.redis.config_set("maxmemory", cluster.redis.info("memory")["used_memory"] // 2)

    assert refusal(api.post("/v1/plans", small())) == (503, "store_full")
    cluster.start_worker(concurrency=2)
    for job_id in accepted:
        assert_ends_right(cluster, api, job_id)
    first, second, _ = map(api.job, accepted)
    assert first["finished_at"] <= second["started_at"]  # One at a time, to spare memory.
    assert len(api.get("/v1/jobs").json()["jobs"]) == 3
    assert api.request("DELETE", f"/v1/jobs/{accepted[0]}").status_code == 204
    cluster.redis.config_set("maxmemory", 0)
    assert_ends_right(cluster, api, api.submit(small()))


def test_a_worker_warns_of_a_redis_that_can_lose_jobs(own_cluster):
    own_cluster.redis.config_set("appendfsync", "everysec")

    own_cluster.start_worker()

    until(lambda: "appendfsync is everysec, not always" in own_cluster.log())
    assert own_cluster.log().count("Redis can lose jobs") == 1


def test_ended_jobs_expire_with_all_their_keys_and_unfinished_ones_never_do(cluster, api):
    worker = cluster.start_worker()
    old_cursor = api.get("/v1/events").json()["next"]
    ended = api.wait(api.submit(chunked(), {"Idempotency-Key": "1"}))["id"]
    read_up_to = api.get("/v1/events").json()["next"]
    worker.terminate()
    worker.wait()
    unfinished = api.submit(small())

    cluster.start_api(retention_days=1e-7)

    until(lambda: api.get(f"/v1/jobs/{ended}").status_code == 404)
    assert cluster.events() == []
    assert refusal(api.get("/v1/events", after=old_cursor)) == (410, "events_expired")
    for query in ({}, {"after": read_up_to}):
        assert api.get("/v1/events", **query).json() == {"events": [], "next": read_up_to}
    assert [job["id"] for job in api.get("/v1/jobs").json()["jobs"]] == [unfinished]

    api.post(f"/v1/jobs/{unfinished}/cancel")
    until(lambda: not cluster.redis.keys("lotwise:job:*"))
    assert set(cluster.redis.keys()) == {
        "lotwise:results",
        "lotwise:callers",
        "lotwise:ended",
        "lotwise:caller:local",
        "lotwise:caller:local:events",
    }
    assert cluster.redis.hmget("lotwise:caller:local", "bytes", "unfinished") == ["0", "0"]


def test_a_result_that_no_redis_value_holds_fails_its_job(cluster, api, monkeypatch):
    monkeypatch.setattr(jobs, "_MOST_RESULT_BYTES", 1000)
    store = jobs.Jobs(Database(cluster.redis_url), read_settings({}), metrics=Mock())
    job_id = api.submit(small())

    store.end(job_id, {"name": "x" * 1000}, "", state="completed")

    job = api.job(job_id)
    assert (job["state"], job["error"]["code"]) == ("failed", "too_large")
    assert "1,011 bytes" in job["error"]["detail"]
    assert [event["type"] for event in cluster.events(job_id)] == ["lotwise.job.failed"]
