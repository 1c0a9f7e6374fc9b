"""An API and a worker on a managed Redis, which fails over, falls behind and runs out of disk."""

import json
from concurrent.futures import ThreadPoolExecutor

import psutil
import pytest

from lotwise_jobs.database import Database
from tests.service.caller import refusal
from tests.service.cluster import until
from tests.service.managed import DATABASE, ManagedCluster
from tests.service.problems import assert_ends_right, chunked, one_chunk, small


@pytest.fixture(scope="module")
def shared_cluster(tmp_path_factory):
    folder = tmp_path_factory.mktemp("cluster")
    with ManagedCluster(folder, "--maxmemory-policy volatile-lru") as cluster:
        cluster.start_worker()
        yield cluster


def caught_running(cluster, api, problem):
    cluster.sabotage("evaluate", "hang")
    job_id = api.submit(problem)
    until(lambda: cluster.entered("evaluate"))
    return job_id


def count_logged(cluster, message):
    lines = map(json.loads, cluster.log().splitlines())
    return sum(line["message"] == message and "reconciler" in line["logger"] for line in lines)


def test_the_store_and_the_broker_both_use_the_login_and_database_in_the_query(cluster, api):
    assert_ends_right(cluster, api, api.submit(chunked()))

    clients = [each for each in cluster.redis.client_list() if each["user"] == "lotwise"]
    assert {(each["db"], each["name"]) for each in clients} == {(str(DATABASE), "lotwise")}
    assert "brpop" in {each["cmd"] for each in clients}


def test_without_config_a_worker_still_warns_of_eviction(cluster):
    until(lambda: "maxmemory-policy is volatile-lru, not noeviction" in cluster.log())


def test_after_a_failover_running_jobs_end_once_and_new_ones_are_taken(cluster, api):
    running, queued = caught_running(cluster, api, chunked()), api.submit(small())
    with ThreadPoolExecutor() as waiters:
        waiter = waiters.submit(api.get, f"/v1/jobs/{running}", wait=60)
        until(lambda: cluster.redis.info("clients")["blocked_clients"])

        cluster.fail_over()

        newcomer = api.submit(small())
        cluster.stop_sabotage()
        for job_id in (running, queued, newcomer):
            assert_ends_right(cluster, api, job_id)
        reply = waiter.result()
    assert reply.status_code == 503 or reply.json()["state"] == "completed"


def test_a_client_that_finds_a_replica_gives_up_its_other_connections_too(cluster):
    database = Database(cluster.redis_url)
    pool = database.redis.connection_pool
    [in_use, *idle] = [pool.get_connection() for _ in range(4)]
    for connection in idle:
        pool.release(connection)
    cluster.fail_over()

    database.try_write()

    pool.release(in_use)
    for connection in [pool.get_connection() for _ in range(4)]:
        connection.send_command("ROLE")
        assert connection.read_response()[0] == b"master"
    pool.disconnect()


def test_while_the_address_leads_to_a_replica_the_api_is_not_ready_and_warns_once(cluster, api):
    assert_ends_right(cluster, api, api.submit(small()))
    until(lambda: count_logged(cluster, "Redis is away") == count_logged(cluster, "Redis is back"))
    warned = count_logged(cluster, "Redis is away")
    with ThreadPoolExecutor() as operator:
        failover = operator.submit(cluster.fail_over, address_follows_in=1)

        until(lambda: api.get("/readyz").status_code == 503)
        assert refusal(api.post("/v1/plans", small())) == (503, "store_unavailable")
        assert api.get("/healthz").ok
        failover.result()

    assert api.get("/readyz").ok
    assert_ends_right(cluster, api, api.submit(small()))
    assert count_logged(cluster, "Redis is away") == warned + 1
    assert count_logged(cluster, "Redis can lose jobs") == 1


def test_when_the_replica_was_behind_its_jobs_end_and_nobody_waits_for_the_lost(cluster, api):
    key, older = {"Idempotency-Key": "lost"}, caught_running(cluster, api, one_chunk())
    with ThreadPoolExecutor() as waiters:
        with cluster.writes_lost():
            cluster.stop_sabotage()
            api.wait(older)
            cluster.sabotage("prepare", "take long")
            lost = api.submit(small(), key)
            waiter = waiters.submit(api.get, f"/v1/jobs/{lost}", wait=60)
            until(lambda: cluster.entered("prepare"))
            until(lambda: cluster.redis.info("clients")["blocked_clients"])

        assert refusal(waiter.result(timeout=25)) == (404, "unknown_job")
    cluster.stop_sabotage()

    until(lambda: cluster.events(older), seconds=25)  # Sooner than its old lease runs out.
    assert_ends_right(cluster, api, older, "paper-1-plan-1")
    assert_ends_right(cluster, api, api.submit(small(), key))


@pytest.mark.parametrize(
    ("script", "report"),
    [
        ("report_search", ["search", "brief", "{}", 1, '["1"]', "2", "chunk"]),
        ("report_parts", ["reduce", '{"chunks_done": 1}', "2"]),
    ],
)
@pytest.mark.parametrize(("is_lost", "next_task"), [(False, "2"), (True, "reduce")])
def test_a_reducer_that_read_what_a_failover_then_lost_goes_again(
    own_cluster, script, report, is_lost, next_task
):
    """It has read the outcome of chunk 1, and now hands in chunk 2, which follows from that."""
    store = own_cluster.redis
    store.hset("lotwise:job:a", mapping={"state": "running", "time_limit": 60_000})
    store.hset("lotwise:job:a:holders", "reduce", "token")
    if not is_lost:
        store.hset("lotwise:job:a:inbox", "1", "outcome")

    Database(own_cluster.redis_url).run(script, "a", "token", *report)

    assert store.smembers("lotwise:job:a:tasks") == {next_task}


@pytest.mark.skipif(not hasattr(psutil, "RLIMIT_FSIZE"), reason="needs Linux's prlimit")
def test_a_redis_that_cannot_write_to_its_disk_is_named_and_fails_no_job(cluster, api):
    running, queued = caught_running(cluster, api, chunked()), api.submit(small())
    server, retries = psutil.Process(cluster.primary.process.pid), cluster.log().count("crashed")
    limits = server.rlimit(psutil.RLIMIT_FSIZE)

    server.rlimit(psutil.RLIMIT_FSIZE, (1, limits[1]))
    until(lambda: not api.get("/readyz").ok)
    cluster.stop_sabotage()

    reply = api.post("/v1/plans", small())
    assert refusal(reply) == (503, "store_unavailable")
    assert "disk is full" in reply.json()["detail"]
    assert api.job(running, wait=0.5)["state"] == "running"
    server.rlimit(psutil.RLIMIT_FSIZE, limits)
    for job_id in (running, queued):
        assert_ends_right(cluster, api, job_id)
    assert api.get("/readyz").ok
    assert cluster.log().count("crashed") == retries
