"""Every later release must take up a Redis that was written in format 1.

`stored_format_1.json` is such a Redis, with an ended job whose webhook is still owed, a running job
whose worker has died, and a queued job. Never write it anew: add a file for each new format.
"""

import json
from pathlib import Path

import pytest

from tests.service.caller import refusal
from tests.service.cluster import until
from tests.service.problems import assert_ends_right, small
from tests.service.receiver import SECRET, Receiver

SETTINGS = {"retention_days": 1e6, "webhook_secrets": f"local:{SECRET}"}


def restore(redis, text):
    for key, (kind, value) in json.loads(text).items():
        match kind:
            case "string":
                redis.set(key, value)
            case "hash":
                redis.hset(key, mapping=value)
            case "set":
                redis.sadd(key, *value)
            case "zset":
                redis.zadd(key, value)
            case "stream":
                for entry_id, fields in value.items():
                    redis.xadd(key, fields, entry_id)


@pytest.fixture(scope="module")
def receiver():
    with Receiver() as receiver:
        yield receiver


@pytest.fixture(scope="module")
def api(shared_cluster, receiver):
    text = Path(__file__).with_name("stored_format_1.json").read_text()
    restore(shared_cluster.redis, text.replace("erp.example:80", receiver.address))
    shared_cluster.start_worker()
    return shared_cluster.start_api(webhook_hosts=receiver.address)


def test_the_jobs_of_format_1_are_read_finished_and_announced(cluster, api, receiver):
    jobs = {job["name"]: job["id"] for job in api.get("/v1/jobs").json()["jobs"]}

    for name in ("ended", "running", "queued"):
        assert_ends_right(cluster, api, jobs[name])
    assert len(api.get("/v1/events").json()["events"]) == 3
    until(lambda: receiver.calls_for(jobs["ended"]))


def test_a_job_in_a_later_format_is_left_for_that_release(cluster, api):
    cluster.sabotage("prepare", "hang")
    first = api.submit(small())
    until(lambda: cluster.entered("prepare"))
    later = api.submit(small())
    cluster.redis.hset(f"lotwise:job:{later}", "format", 2)
    cluster.stop_sabotage()

    for job_id in (first, api.submit(small())):
        assert api.wait(job_id)["state"] == "completed"
    assert cluster.redis.hget(f"lotwise:job:{later}", "state") == "queued"
    assert refusal(api.get(f"/v1/jobs/{later}")) == (503, "newer_format")
