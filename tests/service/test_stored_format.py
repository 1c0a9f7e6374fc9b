"""Every later release must take up a Redis that an earlier one wrote.

These are in `tests/data/redis`. Never write them anew: add files for each new release or format.

- `format-1.json`: an ended job whose webhook is still owed, a running job whose worker has died and
  whose working records no engine can read, and a queued job.
- `release-0.1.0.json`: all that this release had in Redis for a plan and a sweep that had ended,
  that were running as their workers were killed, and that were queued. Its working records are the
  real ones. Each job's name is its idempotency key.
- `release-0.1.0-served.json`: what that release answered for the two that had ended.
"""

import base64
import json

import pytest

from tests.paths import CASES, ROOT, read
from tests.service.caller import refusal
from tests.service.cluster import until
from tests.service.problems import assert_ends_right, chunked, small
from tests.service.receiver import SECRET, Receiver

STORED = ROOT / "tests" / "data" / "redis"
BUDGETS = read(CASES / "expected-studies.json")["sweep"]["paper-2"]["pm_budget --set"][:3]
SETTINGS = {"retention_days": 1e6, "webhook_secrets": f"local:{SECRET}"}


def _as_bytes(value):
    return base64.b64decode(value["base64"]) if value.keys() == {"base64"} else value


def restore(redis, text):
    """In place of all else, and at one stroke, so that no worker sees half of it."""
    redis = redis.pipeline().flushall()
    for key, (kind, value) in json.loads(text, object_hook=_as_bytes).items():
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
    redis.execute()


@pytest.fixture(scope="module")
def receiver():
    with Receiver() as receiver:
        yield receiver


@pytest.fixture(scope="module")
def api(shared_cluster, receiver):
    shared_cluster.start_worker()
    return shared_cluster.start_api(webhook_hosts=receiver.address)


def test_the_jobs_of_format_1_are_read_finished_and_announced(cluster, api, receiver):
    text = (STORED / "format-1.json").read_text()
    restore(cluster.redis, text.replace("erp.example:80", receiver.address))
    jobs = {job["name"]: job["id"] for job in api.get("/v1/jobs").json()["jobs"]}

    for name in ("ended", "running", "queued"):
        assert_ends_right(cluster, api, jobs[name])
    assert len(api.get("/v1/events").json()["events"]) == 3
    until(lambda: receiver.calls_for(jobs["ended"]))


@pytest.fixture(scope="module")
def released(shared_cluster, api):
    """The ids of the jobs that 0.1.0 left, by name."""
    restore(shared_cluster.redis, (STORED / "release-0.1.0.json").read_text())
    return {job["name"]: job["id"] for job in api.get("/v1/jobs").json()["jobs"]}


@pytest.mark.parametrize("name", ["ended plan", "ended sweep"])
def test_a_job_that_ended_under_the_release_is_served_as_it_was(api, released, name):
    path, served = f"/v1/jobs/{released[name]}", read(STORED / "release-0.1.0-served.json")

    assert api.job(released[name]) == served[released[name]]["job"]
    for part in ("problem", "result"):
        assert api.get(f"{path}/{part}").json() == served[released[name]][part]
        assert api.get(f"{path}/{part}", format="xlsx").content.startswith(b"PK")


@pytest.mark.parametrize("state", ["ended", "running", "queued"])
def test_the_releases_plans_and_sweeps_end_right_and_keep_their_keys(cluster, api, released, state):
    plan, sweep = f"{state} plan", f"{state} sweep"

    assert_ends_right(cluster, api, released[plan])
    profits = [point["profit"] for point in api.result(released[sweep])["points"]]
    assert profits == pytest.approx([point["profit"] for point in BUDGETS], abs=0.01)
    assert len(cluster.events(released[sweep])) == 1

    problem = (chunked() if state == "running" else small()) | {"name": plan}
    assert api.submit(problem, {"Idempotency-Key": plan}) == released[plan]
    body = {"problem": chunked() | {"name": sweep}, "vary": "pm_budget", "set": [0, 100, 200]}
    assert api.post("/v1/sweeps", body, {"Idempotency-Key": sweep}).json()["id"] == released[sweep]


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
