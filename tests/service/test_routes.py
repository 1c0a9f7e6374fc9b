"""The routes, on a service with no workers: every job stays queued until it is cancelled."""

import json
import re
from concurrent.futures import ThreadPoolExecutor
from dataclasses import asdict
from http.client import HTTPConnection

import pytest

from lotwise import Progress
from lotwise_schemas.limits import MAX_BYTES
from tests.paths import BENCH, read
from tests.service.caller import refusal
from tests.service.cluster import until
from tests.service.problems import small, wordy

JSON = {"Content-Type": "application/json"}


@pytest.fixture(autouse=True)
def empty_store(cluster):
    cluster.redis.flushall()


def test_an_accepted_job_is_stored_with_a_pending_task_for_autoscalers(cluster, api):
    job = api.job(api.submit(small()))

    assert (job["state"], job["started_at"], job["result_status"]) == ("queued", None, None)
    assert job["progress"] == asdict(Progress())
    assert cluster.redis.smembers("lotwise:pending") == {f"{job['id']}/prepare"}
    for query in ({}, {"partial": "true"}):
        assert refusal(api.get(f"/v1/jobs/{job['id']}/result", **query)) == (409, "no_result_yet")


def test_small_jobs_are_in_line_by_age_and_before_a_very_large_one(cluster, api):
    large, first, second = map(api.submit, [read(BENCH / "plant-xl.json"), small(), small()])

    assert cluster.redis.zrange("lotwise:queue", 0, -1) == [first, second, large]


def test_a_jobs_problem_is_what_a_check_reads(api):
    checked = api.post("/v1/checks", small()).json()

    assert checked["problem"]["accounting"] == "exact"
    assert api.get(f"/v1/jobs/{api.submit(small())}/problem").json() == checked["problem"]


def test_a_check_warns_and_stores_nothing(cluster, api):
    problem = small()
    problem["products"].append({"id": "C", "demand": 5, "price": 9})

    warnings = api.post("/v1/checks", problem).json()["warnings"]

    assert "C" in [warning.get("product") for warning in warnings]
    assert cluster.redis.keys() == []


@pytest.mark.parametrize("route", ["/v1/plans", "/v1/checks"])
def test_bad_input_gets_every_fault_with_its_pointer_and_stores_nothing(cluster, api, route):
    problem = small() | {"pm_bugdet": 1}
    problem["products"][1]["demand"] = -1

    reply = api.post(route, problem)

    assert refusal(reply) == (422, "invalid_problem")
    pointers = {error["pointer"] for error in reply.json()["errors"]}
    assert pointers == {"/pm_bugdet", "/products/1/demand"}
    assert cluster.redis.keys() == []


@pytest.mark.parametrize(
    ("body", "headers", "expected"),
    [
        (b'{"periods": [', JSON, (400, "unreadable")),
        (b"", JSON, (400, "unreadable")),
        (b"[]", JSON, (422, "invalid_problem")),
        (b"{}", {"Content-Type": "text/plain"}, (415, "unsupported_media_type")),
        (b"{}", {}, (415, "unsupported_media_type")),
    ],
)
def test_a_body_that_is_no_problem_is_refused(api, body, headers, expected):
    assert refusal(api.request("POST", "/v1/plans", headers, data=body)) == expected


def test_a_file_saved_by_notepad_and_sent_in_pieces_is_the_same_problem(api):
    saved = json.dumps(small()).encode("utf-16")
    reply = api.request("POST", "/v1/checks", JSON, data=iter([saved[:99], saved[99:]]))

    assert reply.json() == api.post("/v1/checks", small()).json()


def test_a_request_that_is_too_large_is_refused_before_its_body_is_sent(api):
    connection = HTTPConnection("127.0.0.1", api.port, timeout=30)
    connection.request("POST", "/v1/plans", None, JSON | {"Content-Length": str(MAX_BYTES + 1)})
    reply = connection.getresponse()

    assert reply.status == 413
    assert "32 MiB" in json.load(reply)["detail"]
    connection.close()


def test_every_example_is_a_valid_problem(api):
    examples = api.get("/v1/examples").json()["examples"]

    assert "paper-1" in [example["name"] for example in examples]
    for example in examples:
        assert api.post("/v1/checks", api.get(example["url"]).json()).ok


@pytest.mark.parametrize(
    ("path", "expected"),
    [
        ("/v1/examples/nothing", (404, "unknown_example")),
        ("/v1/examples/paper-1?format=pdf", (422, "invalid_parameter")),
        (f"/v1/jobs/{'0' * 32}", (404, "unknown_job")),
        ("/v1/jobs/x:problem", (404, "unknown_job")),
        (f"/v1/jobs/{'0' * 32}?wait=61", (422, "invalid_parameter")),
        ("/v1/jobs?sate=queued", (422, "invalid_parameter")),
        ("/v1/jobs?limit=0", (422, "invalid_parameter")),
        ("/v1/events?after=yesterday", (422, "invalid_parameter")),
        ("/v1/events?after=1-0%0A", (422, "invalid_parameter")),
        ("/v1/plans", (405, "method_not_allowed")),
        ("/v2/plans", (404, "not_found")),
        pytest.param(f"/v1/jobs?after={'0' * 9000}", (414, "url_too_long"), id="long URL"),
    ],
)
def test_a_wrong_path_or_parameter_is_refused(api, path, expected):
    assert refusal(api.get(path)) == expected


@pytest.mark.parametrize(
    ("headers", "expected"),
    [
        ({"Authorization": "secret" * 1500}, (431, "headers_too_large")),
        ({"a secret": "1"}, (400, "invalid_http")),
    ],
)
def test_headers_that_the_server_cannot_read_are_refused_unquoted(cluster, api, headers, expected):
    reply = api.request("GET", "/v1/jobs", headers)

    assert refusal(reply) == expected
    assert reply.json()["request_id"] in cluster.log()
    assert "secret" not in reply.text + cluster.log()


@pytest.mark.parametrize("route", ["jobs", "events"])
def test_an_empty_cursor_asks_for_the_first_page(api, route):
    job_id = api.cancel(api.submit(small()))["id"]

    assert [row["id"] for row in api.get(f"/v1/{route}?after=").json()[route]] == [job_id]


def test_jobs_are_listed_newest_first_in_pages_and_by_state(api):
    newest_first = [api.submit(small()) for _ in range(5)][::-1]
    api.cancel(newest_first[3])

    def page(**query):
        listed = api.get("/v1/jobs", **query).json()
        return [job["id"] for job in listed["jobs"]], listed["next"]

    first, cursor = page(limit=3)
    assert first == newest_first[:3]
    assert page(limit=2, after=cursor) == (newest_first[3:], None)
    assert page(state="cancelled", limit=1) == ([newest_first[3]], None)
    assert page(state="queued", limit=3) == (first, cursor)
    assert page(state="queued", after=cursor) == ([newest_first[4]], None)


def test_listing_unfinished_jobs_reads_no_ended_one(cluster, api):
    queued = api.submit(small())
    api.cancel(api.submit(small()))
    cluster.redis.config_resetstat()

    assert [job["id"] for job in api.get("/v1/jobs", state="queued").json()["jobs"]] == [queued]
    assert api.get("/v1/jobs", state="running").json()["jobs"] == []
    assert cluster.redis.info("commandstats")["cmdstat_hgetall"]["calls"] == 1


def test_a_job_cancelled_before_any_worker_saw_it_ends_once(cluster, api):
    job_id = api.submit(small())

    with ThreadPoolExecutor(4) as callers:
        jobs = list(callers.map(api.cancel, [job_id] * 4))

    assert jobs == [api.job(job_id)] * 4
    assert (jobs[0]["state"], jobs[0]["result_status"]) == ("cancelled", "no_solution")
    assert api.result(job_id)["stopped_by"] == "cancel"
    assert [event["type"] for event in cluster.events()] == ["lotwise.job.cancelled"]
    assert not cluster.redis.exists("lotwise:pending", "lotwise:queue")


def test_a_large_job_that_is_cancelled_aside_ends_once_and_is_counted(cluster, api):
    counted = api.metric("jobs_finished_total", state="cancelled")

    job = api.cancel(api.submit(wordy()))

    assert [event["data"]["job"] for event in cluster.events()] == [job]
    assert api.metric("jobs_finished_total", state="cancelled") == counted + 1


def test_delete_cancels_a_job_and_removes_all_but_its_event(cluster, api):
    job_id = api.submit(small())

    assert api.request("DELETE", f"/v1/jobs/{job_id}").status_code == 204

    assert refusal(api.get(f"/v1/jobs/{job_id}")) == (404, "unknown_job")
    assert api.get("/v1/jobs").json()["jobs"] == cluster.redis.keys(f"*{job_id}*") == []
    assert [event["id"] for event in api.get("/v1/events").json()["events"]] == [job_id]


def test_events_come_oldest_first_and_an_empty_page_repeats_the_cursor(cluster, api):
    start = api.get("/v1/events").json()["next"]
    for _ in range(3):
        api.cancel(api.submit(small()))

    first = api.get("/v1/events", after=start, limit=2).json()
    second = api.get("/v1/events", after=first["next"]).json()

    assert len(first["events"]) == 2
    assert first["events"] + second["events"] == cluster.events()
    empty = api.get("/v1/events", after=second["next"], wait=0.1).json()
    assert empty == {"events": [], "next": second["next"]}


def test_a_wait_that_runs_out_gives_the_job_as_it_is(api):
    assert api.job(api.submit(small()), wait=0.2)["state"] == "queued"


def test_a_hundred_waiters_hold_up_nobody_and_all_hear_of_the_end(cluster, api):
    job_id = api.submit(small())
    with ThreadPoolExecutor(100) as waiters:
        jobs = [waiters.submit(api.job, job_id, wait=60) for _ in range(90)]
        pages = [waiters.submit(api.get, "/v1/events", wait=60) for _ in range(10)]
        until(lambda: cluster.redis.info("clients")["blocked_clients"] == 100)

        assert api.get("/healthz").ok
        api.submit(small())
        assert not any(waiter.done() for waiter in jobs + pages)
        api.cancel(job_id)

    assert {job.result()["state"] for job in jobs} == {"cancelled"}
    assert {page.result().json()["events"][0]["id"] for page in pages} == {job_id}


def test_requests_that_race_with_one_idempotency_key_make_one_job(api):
    with ThreadPoolExecutor(16) as senders:
        sent = [senders.submit(api.submit, small(), {"Idempotency-Key": "a"}) for _ in range(16)]

    [job] = api.get("/v1/jobs").json()["jobs"]
    assert {each.result() for each in sent} == {job["id"]}


def test_an_idempotency_key_is_for_one_problem_however_that_is_written(api):
    key = {"Idempotency-Key": "order 7"}
    job_id = api.submit(small(), key)

    assert api.submit(dict(reversed(small().items())), key) == job_id
    other = api.post("/v1/plans", small() | {"pm_budget": 1}, key)
    assert refusal(other) == (422, "idempotency_key_reused")
    api.request("DELETE", f"/v1/jobs/{job_id}")
    assert api.submit(small(), key) != job_id


def test_the_docs_load_only_what_the_service_itself_serves(api):
    page = api.get("/docs")
    assets = re.findall(r'(?:src|href)="([^"]+)"', page.text)

    assert page.headers["Content-Security-Policy"].startswith("default-src 'self'")
    assert len(assets) >= 3
    assert all(asset.startswith("/docs/") and api.get(asset).ok for asset in assets)


@pytest.mark.parametrize(
    ("headers", "code"),
    [
        ({"Host": "plans.example"}, "foreign_host"),
        ({"Host": "localhost.plans.example:8000"}, "foreign_host"),
        ({"Host": "plans.example@localhost"}, "foreign_host"),
        ({"Origin": "https://plans.example"}, "foreign_origin"),
        ({"Origin": "http://127.0.0.1:1"}, "foreign_origin"),
        ({"Origin": "null"}, "foreign_origin"),
    ],
)
def test_without_keys_another_sites_page_is_refused(cluster, api, headers, code):
    assert refusal(api.post("/v1/plans", small(), headers)) == (403, code)
    assert refusal(api.request("GET", "/v1/jobs", headers)) == (403, code)
    assert cluster.redis.keys() == []


@pytest.mark.parametrize("host", ["localhost:8000", "127.0.0.1", "[::1]:8000"])
def test_without_keys_the_services_own_page_is_served(api, host):
    assert api.post("/v1/checks", small(), {"Host": host, "Origin": f"http://{host}"}).ok
