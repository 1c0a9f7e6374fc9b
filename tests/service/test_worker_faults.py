"""Workers die, freeze and crash, and messages go astray. Every job still ends, once."""

import base64
import json
import os
import signal
from contextlib import contextmanager
from datetime import datetime

import pytest

from tests.paths import EXPECTED
from tests.runs import slow
from tests.service.caller import refusal
from tests.service.cluster import family, frozen, is_gone, kill, until
from tests.service.problems import assert_ends_right, chunked, one_chunk, small

SETTINGS = {"lease_seconds": 2}


def at_each_step(*, quick):
    """Between them, the quick runs have each fault and each step."""
    steps = ["prepare", "evaluate", "reduce"]
    return pytest.mark.parametrize("step", [s if s == quick else slow(s) for s in steps])


@pytest.fixture
def worker(cluster):
    """The cluster's only worker, with one process. It is started anew if a test has ended it."""
    alive = [each for each in cluster.processes if "worker" in each.args and each.poll() is None]
    for spare in alive[1:]:
        spare.terminate()
        spare.wait()
    return alive[0] if alive else cluster.start_worker()


def caught_in(cluster, api, step, order="hang", problem=None):
    """A job, and the id of the process that is now in the middle of one of its steps."""
    cluster.sabotage(step, order)
    job_id = api.submit(problem or chunked())
    return job_id, until(lambda: cluster.entered(step))[0]


@at_each_step(quick="prepare")
@pytest.mark.usefixtures("worker")
def test_a_job_outlives_the_killing_of_a_workers_child(cluster, api, step):
    recovered = cluster.leases_recovered()
    job_id, child = caught_in(cluster, api, step)

    os.kill(child, signal.SIGKILL)
    cluster.stop_sabotage()

    assert_ends_right(cluster, api, job_id)
    assert cluster.leases_recovered() > recovered


@at_each_step(quick="evaluate")
def test_a_job_outlives_the_killing_of_a_whole_worker(cluster, api, worker, step):
    recovered = cluster.leases_recovered()
    job_id, _ = caught_in(cluster, api, step)
    processes = family(worker)

    kill(worker)
    until(lambda: all(map(is_gone, processes)))
    cluster.stop_sabotage()
    cluster.start_worker()

    assert_ends_right(cluster, api, job_id)
    assert cluster.leases_recovered() > recovered


@at_each_step(quick="reduce")
def test_a_worker_that_wakes_after_its_lease_changes_nothing(cluster, api, worker, step):
    job_id, sleeper = caught_in(cluster, api, step, problem=one_chunk())
    holders, report = f"lotwise:job:{job_id}:holders", f'"pid": {sleeper}, "message": "task ran"'
    with frozen(worker):
        cluster.start_worker()
        successor = until(lambda: cluster.entered(step)[1:])[0]
        cluster.sabotage(step, f"hang in {successor}")
        held, reports = cluster.redis.hgetall(holders), cluster.log().count(report)

    until(lambda: cluster.log().count(report) > reports)

    assert held
    assert cluster.redis.hgetall(holders) == held
    cluster.stop_sabotage()
    assert_ends_right(cluster, api, job_id, "paper-1-plan-1")


@contextmanager
def message_in_broker(cluster, api, worker):
    """A new job and its first message, which a frozen worker leaves for the test to meddle with."""
    cluster.wait_until_idle()
    cluster.wait_for_processes(1)
    with frozen(worker):
        until(lambda: not cluster.redis.info("clients")["blocked_clients"])
        cluster.redis.zadd("lotwise:slots", {"an idle process": 1e15})
        job_id = api.submit(chunked())
        cluster.redis.zrem("lotwise:slots", "an idle process")
        yield job_id, cluster.redis.lindex("lotwise:broker", 0)


def test_a_dropped_message_is_sent_again(cluster, api, worker):
    with message_in_broker(cluster, api, worker) as (job_id, message):
        assert cluster.redis.lrem("lotwise:broker", 0, message) == 1

    assert_ends_right(cluster, api, job_id)


def test_a_message_is_json_with_ids_only_and_may_come_twice(cluster, api, worker):
    cluster.sabotage("prepare", "watch")
    with message_in_broker(cluster, api, worker) as (job_id, message):
        cluster.redis.lpush("lotwise:broker", message)
    api.wait(job_id)
    cluster.redis.lpush("lotwise:broker", message)

    assert_ends_right(cluster, api, job_id)
    assert len(cluster.entered("prepare")) == 1
    envelope = json.loads(message)
    assert envelope["content-type"] == "application/json"
    assert envelope["headers"]["task"] == "lotwise.prepare"
    assert json.loads(base64.b64decode(envelope["body"]))[:2] == [[job_id], {}]


@pytest.mark.parametrize("order", ["raise", "exhaust memory"])
@pytest.mark.usefixtures("worker")
def test_chunks_that_always_crash_are_given_up_and_the_bound_stays_true(cluster, api, order):
    cluster.sabotage("evaluate", order)
    job_id = api.submit(chunked())

    result = api.result(job_id)

    assert result["stopped_by"] == "failure"
    assert result["status"] != "optimal"
    assert result["bound"] is None or result["bound"] >= EXPECTED["paper-2"]["profit"] - 0.01
    assert len(cluster.entered("evaluate")) == 4 * api.job(job_id)["progress"]["chunks_total"]
    assert len(cluster.events(job_id)) == 1


@pytest.mark.usefixtures("worker")
@pytest.mark.slow
def test_a_chunk_that_always_kills_its_process_is_given_up(cluster, api):
    cluster.sabotage("evaluate", "die")
    job_id = api.submit(one_chunk())

    assert api.result(job_id)["stopped_by"] == "failure"
    assert len(set(cluster.entered("evaluate"))) == 4
    assert len(cluster.events(job_id)) == 1


@pytest.mark.parametrize("step", ["prepare", "reduce"])
@pytest.mark.usefixtures("worker")
def test_a_job_that_cannot_be_prepared_or_reduced_fails_with_the_cause(cluster, api, step):
    cluster.sabotage(step, "raise")

    job = api.wait(api.submit(small()))

    assert (job["state"], job["error"]["code"]) == ("failed", "task_failed")
    assert f'"{step}" failed 4 times: RuntimeError: the secret recipe' in job["error"]["detail"]
    assert refusal(api.get(f"/v1/jobs/{job['id']}/result")) == (409, "job_failed")
    [event] = cluster.events(job["id"])
    assert (event["type"], event["data"]["job"]) == ("lotwise.job.failed", job)


@pytest.mark.parametrize("step", [slow("prepare"), "evaluate"])
def test_on_sigterm_a_worker_hands_its_work_back_and_exits(cluster, api, worker, step):
    recovered = cluster.leases_recovered()
    job_id, _ = caught_in(cluster, api, step, "take long")
    processes = family(worker)

    worker.terminate()

    assert worker.wait(timeout=30) == 0
    assert all(map(is_gone, processes))
    assert not cluster.redis.exists("lotwise:leases", "lotwise:slots")
    assert cluster.leases_recovered() == recovered
    cluster.stop_sabotage()
    cluster.start_worker()
    assert_ends_right(cluster, api, job_id)


def test_time_with_no_live_worker_does_not_count_against_the_limit(cluster, api, worker):
    cluster.sabotage("evaluate", "hang")
    job_id = api.submit(one_chunk(time_limit=5))
    until(lambda: cluster.entered("evaluate"))
    kill(worker)
    cluster.stop_sabotage()
    assert api.job(job_id, wait=3)["state"] == "running"

    cluster.start_worker()  # It takes back no lease in its first 2 s.

    assert assert_ends_right(cluster, api, job_id, "paper-1-plan-1")["stats"]["seconds"] < 5
    job = api.job(job_id)
    started, finished = (datetime.fromisoformat(job[at]) for at in ("started_at", "finished_at"))
    assert (finished - started).total_seconds() > 5


@pytest.mark.usefixtures("worker")
def test_a_job_begun_by_another_release_of_the_engine_starts_again(cluster, api):
    cluster.sabotage("prepare", "watch")
    job_id, _ = caught_in(cluster, api, "evaluate")

    cluster.redis.hset(f"lotwise:job:{job_id}:work", "search", "what another release wrote")
    cluster.stop_sabotage()

    assert_ends_right(cluster, api, job_id)
    assert len(cluster.entered("prepare")) == 2
