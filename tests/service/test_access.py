"""Keys, quotas, limits and logs."""

import json
import shutil
import socket

import pytest

from lotwise_schemas.limits import MAX_BYTES
from tests.service.caller import refusal
from tests.service.cluster import until
from tests.service.problems import small

SETTINGS = {
    "api_keys": "erp:key-of-erp, erp:next-key-of-erp, mes:key-of-mes",
    "max_queued": 3,
    "max_stored_mb": 0.02,
}


@pytest.fixture(scope="module")
def api(shared_cluster):
    """No process of this API may hold more than a gigabyte, and most hold a tenth of that."""
    cap = ["prlimit", f"--data={2**30}"] if shutil.which("prlimit") else []
    return shared_cluster.start_api(prefix=cap)


@pytest.fixture
def erp(cluster, api):
    cluster.redis.flushall()
    return api.with_key("key-of-erp")


@pytest.fixture
def mes(api):
    return api.with_key("key-of-mes")


@pytest.mark.parametrize(
    "authorization",
    ["", "Bearer", "Bearer key-of-er", "Bearer erp", "Basic key-of-erp", "Bearer é"],
)
def test_a_request_without_a_valid_key_is_refused(api, authorization):
    reply = api.request("GET", "/v1/jobs", {"Authorization": authorization})

    assert refusal(reply) == (401, "unauthorized")
    assert reply.headers["WWW-Authenticate"] == "Bearer"


@pytest.mark.parametrize("path", ["/healthz", "/readyz", "/metrics", "/openapi.json", "/docs"])
def test_probes_and_documentation_need_no_key_under_any_host_name(api, path):
    assert api.request("GET", path, {"Host": "plans.example"}).status_code == 200


def test_both_keys_of_a_name_see_its_jobs(erp):
    assert erp.with_key("next-key-of-erp").job(erp.submit(small()))["state"] == "queued"


def test_another_callers_job_is_unknown_on_every_route(erp, mes):
    queued, ended = erp.submit(small()), erp.cancel(erp.submit(small()))["id"]
    paths = erp.get("/openapi.json").json()["paths"]
    routes = [
        (method, path)
        for path, operations in paths.items()
        for method in operations.keys() - {"parameters"}
        if "{id}" in path
    ]

    assert len(routes) >= 5
    for method, path in routes:
        for job_id in (queued, ended):
            assert refusal(mes.request(method, path.format(id=job_id))) == (404, "unknown_job")
    assert refusal(mes.post("/v1/comparisons", {"problem": queued})) == (404, "unknown_job")
    assert mes.get("/v1/jobs", state="queued").json()["jobs"] == []
    assert mes.get("/v1/jobs").json()["jobs"] == mes.get("/v1/events").json()["events"] == []
    assert [job["state"] for job in erp.get("/v1/jobs").json()["jobs"]] == ["cancelled", "queued"]
    assert [event["caller"] for event in erp.get("/v1/events").json()["events"]] == ["erp"]


def test_an_idempotency_key_is_each_callers_own(erp, mes):
    key = {"Idempotency-Key": "1"}

    assert erp.submit(small(), key) != mes.submit(small(), key)


def test_a_caller_at_its_quota_of_jobs_waits_but_others_and_repeats_do_not(erp, mes):
    job_ids = [erp.submit(small(), {"Idempotency-Key": str(n)}) for n in range(3)]

    reply = erp.post("/v1/plans", small())

    assert refusal(reply) == (429, "too_many_jobs")
    assert "LOTWISE_MAX_QUEUED" in reply.json()["detail"]
    assert erp.submit(small(), {"Idempotency-Key": "0"}) == job_ids[0]
    mes.submit(small())
    erp.cancel(job_ids[0])
    erp.submit(small())


def test_a_caller_at_its_quota_of_storage_makes_room_by_deleting(erp, mes):
    bulky = small()
    bulky["products"] += [{"id": f"{n:0900}", "demand": 0, "price": 0} for n in range(12)]
    job_id = erp.submit(bulky)

    reply = erp.post("/v1/plans", bulky)

    assert refusal(reply) == (429, "too_much_stored")
    assert "LOTWISE_MAX_STORED_MB" in reply.json()["detail"]
    mes.submit(bulky)
    erp.request("DELETE", f"/v1/jobs/{job_id}")
    erp.submit(bulky)


def rows(count, **fields):
    return [{"id": f"row {n}", **fields} for n in range(count)]


def machines(count=1, **fields):
    press = small()["machines"][0] | fields
    return [press] + [press | {"id": f"press {n}"} for n in range(1, count)]


PAST_A_LIMIT = {
    "32 levels": lambda: {"metadata": json.loads('{"a":' * 40 + "1" + "}" * 40)},
    "16 KiB": lambda: {"metadata": {"note": "x" * 17_000}},
    "5,000": lambda: {"products": rows(5001, demand=1, price=1)},
    "400": lambda: {"periods": rows(401)},
    "200": lambda: {"machines": rows(201)},
    "500,000": lambda: {"products": rows(5000, demand=1, price=1), "periods": rows(101)},
    "1,048,576": lambda: {"machines": machines(pm_slots=11)},
    "64": lambda: {"machines": machines(pm_slots=10**9)},
    "16,777,216": lambda: {"machines": machines(17, pm_slots=10)},
    "1,000,000": lambda: {"periods": rows(400), "options": {"method": "enumerate"}},
    "86,400": lambda: {"options": {"time_limit": 86_401}},
    "2,000,000": lambda: {"periods": [[]] * 7_000_000},
}


@pytest.mark.parametrize("limit", PAST_A_LIMIT)
def test_a_problem_past_a_limit_is_refused_by_name_under_a_cap_on_memory(erp, limit):
    reply = erp.post("/v1/plans", small() | PAST_A_LIMIT[limit]())

    assert refusal(reply) == (422, "invalid_problem")
    assert any(limit in error["detail"] for error in reply.json()["errors"]), reply.text[:999]


@pytest.mark.parametrize("in_pieces", [False, True])
def test_a_body_past_the_limit_is_refused_whether_or_not_it_tells_its_length(erp, in_pieces):
    body = b" " * MAX_BYTES + b"{}"
    headers = {"Content-Type": "application/json"}

    reply = erp.request("POST", "/v1/plans", headers, data=iter([body]) if in_pieces else body)

    assert refusal(reply) == (413, "too_large")


def test_logs_are_json_with_ids_and_hold_neither_plans_nor_keys(cluster, erp):
    cluster.start_worker()
    problem = small() | {"name": "secret name", "metadata": {"note": "secret note"}}
    erp.post("/v1/plans", problem | {"secret field": 1})
    erp.with_key("secret-key").get("/v1/jobs", key="secret-query")
    with socket.create_connection(("127.0.0.1", erp.port)) as connection:
        connection.sendall(b"GET / HTTP/1.1\r\nAuthorization Bearer key-of-erp\r\n\r\n")
        assert connection.recv(12) == b"HTTP/1.1 400"
    planned = erp.submit(problem, {"X-Request-Id": "trace-1"})
    profit = erp.result(planned)["profit"]
    cluster.sabotage("prepare", "raise")  # Its message has the word too.
    failed = erp.wait(erp.submit(problem))["id"]
    until(lambda: f'"job_id": "{failed}", "state": "failed"' in cluster.log())

    lines = [json.loads(line) for line in cluster.log().splitlines()]

    def has(**fields):
        return any(line | fields == line for line in lines)

    assert has(request_id="trace-1", job_id=planned, caller="erp", route="/v1/plans", status=202)
    assert has(job_id=planned, task="prepare")
    assert has(job_id=failed, exception="RuntimeError")
    password = cluster.redis.connection_pool.connection_kwargs["password"]
    for hidden in ("secret", "key-of-", password, repr(profit)):
        assert hidden not in cluster.log()
