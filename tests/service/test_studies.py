"""Studies as jobs of a real service, with one worker of two processes."""

import os
import signal

import jsonschema
import pytest

from lotwise_api.study_messages import EXAMPLES
from lotwise_jobs.job import KINDS
from lotwise_schemas.studies import kinds
from tests.engine.studies.asking import EXPECTED, ask, case, comparable, with_machine
from tests.service.caller import refusal
from tests.service.cluster import family, frozen, until
from tests.service.problems import assert_ends_right, endless, small

ROUTES = {
    "comparison": "comparisons",
    "sweep": "sweeps",
    "evaluation": "evaluations",
    "simulation": "simulations",
    "patterns": "patterns",
    "fit": "fits",
}
SWEEP = {"problem": case("paper-2", options={"method": "enumerate"}), "vary": "pm_budget"}
BUDGETS = EXPECTED["sweep"]["paper-2"]["pm_budget --set"]


@pytest.fixture
def cluster(service):
    yield service
    service.stop_sabotage()


@pytest.fixture
def api(cluster):
    return cluster.api


def start(api, kind, body, headers=None):
    reply = api.post(f"/v1/{ROUTES[kind]}", body, headers)
    assert reply.status_code == 202, reply.text
    assert reply.headers["Location"] == f"/v1/jobs/{reply.json()['id']}"
    return reply.json()["id"]


def assert_has_one_event(cluster, job_id, state):
    cluster.wait_until_idle()
    [event] = cluster.events(job_id)
    assert event["type"] == f"lotwise.job.{state}"
    return event


def assert_is_as_specified(api, data, schema):
    components = api.get("/openapi.json").json()["components"]
    name = schema.__name__.removesuffix("Schema")
    jsonschema.validate(data, {"$ref": f"#/components/schemas/{name}", "components": components})


def test_every_kind_of_job_has_a_route():
    assert {"plan", *ROUTES} == set(KINDS)


@pytest.mark.parametrize("kind", ROUTES)
def test_a_job_gives_the_commands_answer(cluster, api, kind):
    body = EXAMPLES[kind] | ({"simulate": 40_000, "seed": 4} if kind == "sweep" else {})
    body |= {"problem": with_machine(small(), pm_slots=1)} if kind == "patterns" else {}
    job_id = start(api, kind, body)

    result, job = api.result(job_id), api.job(job_id)

    expected = ask(kind, **body)
    assert comparable(result) == comparable(expected)
    assert kind != "simulation" or result == expected  # to the last digit
    assert_is_as_specified(api, body, kinds.KINDS[kind].request)
    assert_is_as_specified(api, result, kinds.KINDS[kind].answer)
    assert (job["kind"], job["state"]) == (kind, "completed")
    assert job["result_status"] == {"comparison": "optimal", "evaluation": "feasible"}.get(kind)
    assert job["progress"]["chunks_done"] == job["progress"]["chunks_total"] > 0
    assert assert_has_one_event(cluster, job_id, "completed")["data"]["result"] == result
    assert api.get(f"/v1/jobs/{job_id}/result", format="xlsx").content.startswith(b"PK")
    assert api.get(f"/v1/jobs/{job_id}/problem").status_code == (404 if kind == "fit" else 200)
    assert api.request("DELETE", f"/v1/jobs/{job_id}").status_code == 204
    assert cluster.redis.keys(f"*{job_id}*") == []


def test_a_history_may_be_sent_as_its_csv_file(api):
    reply = api.request(
        "POST",
        "/v1/fits?distribution=exponential",
        {"Content-Type": "text/csv"},
        data="\ufeffTime;Event\r\n10,5;1\r\n29,5;0\r\n".encode(),
    )

    [fit] = api.result(reply.json()["id"])["fits"]

    assert fit["distribution"]["mean"] == pytest.approx(40)


@pytest.mark.parametrize(
    "body", [[{"time": 10}, {"time": 30, "event": 0}], {"history": "time,event\n10,1\n30,0\n"}]
)
def test_a_history_in_json_may_be_the_bare_rows_or_the_text_of_its_file(api, body):
    reply = api.post("/v1/fits", body, distribution="exponential")

    [fit] = api.result(reply.json()["id"])["fits"]

    assert fit["distribution"]["mean"] == pytest.approx(40)


def test_a_log_sent_as_its_csv_file_takes_its_arguments_from_the_query(api):
    log = "machine,date,event\nM,2025-01-06,start\nM,2025-01-13,breakdown\nM,2025-01-20,breakdown\n"
    arguments = {"distribution": "exponential", "time_per_week": 40, "until": "2025-02-03"}
    reply = api.request(
        "POST", "/v1/fits", {"Content-Type": "text/csv"}, params=arguments, data=log
    )

    assert api.result(reply.json()["id"]) == ask("fit", history=log, **arguments)


def test_a_fault_in_a_historys_text_names_its_cell(api):
    [fault] = api.post("/v1/fits", {"history": "time\n10\n-1\n"}).json()["errors"]

    assert (fault["pointer"], fault["cell"]) == ("/history/1/time", "A3")


@pytest.mark.slow
def test_a_part_that_starts_over_for_each_small_job_still_ends(cluster, api):
    cluster.wait_until_idle()
    with frozen(family(cluster.worker)[1]):  # So that the jobs must share one process.
        until(lambda: cluster.redis.info("clients")["blocked_clients"] <= 1)
        cluster.redis.delete("lotwise:slots")
        cluster.wait_for_processes(1)
        cluster.sabotage("prepare", "take 1.9 s")
        sweep = start(api, "sweep", {"problem": small(), "vary": "pm_budget", "set": [0]})
        cluster.redis.hincrby(f"lotwise:job:{sweep}", "service", 60_000)  # As if it had run long.

        def has_ended_after_a_small_job():
            api.wait(start(api, "evaluation", EXAMPLES["evaluation"]))
            return api.job(sweep)["state"] == "completed"

        until(has_ended_after_a_small_job, seconds=40)
        assert len(cluster.entered("prepare")) > 1


@pytest.mark.parametrize(
    ("kind", "body", "pointer"),
    [
        ("comparison", {"problem": small() | {"pm_budget": -1}}, "/problem/pm_budget"),
        ("sweep", SWEEP | {"set": [5, -5]}, "/set/1"),
        ("sweep", SWEEP | {"set": [5] * 201}, "/set"),
        ("simulation", EXAMPLES["simulation"] | {"runs": 10**6 + 1}, "/runs"),
        ("patterns", {"problem": with_machine(small(), pm_slots=9)}, "/machine"),
        ("fit", {"history": [{"time": 3, "event": 0}]}, "/history"),
    ],
)
def test_a_bad_request_is_refused_with_its_place(api, kind, body, pointer):
    reply = api.post(f"/v1/{ROUTES[kind]}", body)

    assert refusal(reply)[0] == 422
    assert [error["pointer"] for error in reply.json()["errors"]] == [pointer]


def test_an_idempotency_key_covers_the_arguments(api):
    key, body = {"Idempotency-Key": "runs"}, EXAMPLES["simulation"] | {"runs": 5}

    assert start(api, "simulation", body, key) == start(api, "simulation", body, key)
    other = api.post("/v1/simulations", body | {"seed": 1}, key)
    assert refusal(other) == (422, "idempotency_key_reused")


def test_a_sweep_is_spread_over_the_processes_and_outlives_the_killing_of_one(cluster, api):
    cluster.wait_for_processes(2)
    cluster.sabotage("evaluate", "hang")
    job_id = start(api, "sweep", SWEEP | {"set": [point["value"] for point in BUDGETS[:3]]})
    until(lambda: len(set(cluster.entered("evaluate"))) == 2)

    os.kill(cluster.entered("evaluate")[0], signal.SIGKILL)
    cluster.stop_sabotage()

    profits = [point["profit"] for point in api.result(job_id)["points"]]
    assert profits == pytest.approx([point["profit"] for point in BUDGETS[:3]], abs=0.01)
    assert_has_one_event(cluster, job_id, "completed")


def test_a_part_that_always_crashes_is_given_up_and_says_so(cluster, api):
    cluster.sabotage("prepare", "raise")
    job_id = start(api, "sweep", SWEEP | {"set": [0]})

    answer = api.result(job_id)

    assert not answer["complete"]
    assert [(p["status"], p["stopped_by"]) for p in answer["points"]] == [
        ("no_solution", "failure")
    ]
    assert len(cluster.entered("prepare")) == 4


def test_a_long_sweep_lets_a_small_plan_by_and_keeps_its_best_plans_when_cancelled(cluster, api):
    body = {"problem": endless(), "vary": "products.price", "scale": [1, 1.1, 1.2]}
    job_id = start(api, "sweep", body)

    def first_point():
        reply = api.get(f"/v1/jobs/{job_id}/result", partial="true")
        return reply.ok and reply.json()["points"][0]["profit"] and reply.json()["points"][0]

    assert api.result(api.submit(small()))["status"] == "optimal"
    interim = until(first_point)
    job = api.cancel(job_id)

    first, _, last = api.result(job_id)["points"]
    assert (interim["status"], interim["stopped_by"]) == ("feasible", None)
    assert (job["state"], job["progress"]["chunks_total"]) == ("cancelled", 3)
    assert (first["stopped_by"], last["stopped_by"]) == ("cancel", "cancel")
    assert first["profit"] >= interim["profit"]
    assert_has_one_event(cluster, job_id, "cancelled")


def test_a_study_that_no_worker_has_started_is_cancelled_by_the_api(cluster, api):
    cluster.wait_for_processes(2)
    cluster.sabotage("prepare", "hang")
    busy = [api.submit(small()) for _ in range(2)]
    until(lambda: len(cluster.entered("prepare")) == 2)
    comparison, simulation = (start(api, k, EXAMPLES[k]) for k in ("comparison", "simulation"))

    states = [api.cancel(job_id)["state"] for job_id in (comparison, simulation)]
    cluster.stop_sabotage()

    assert states == ["cancelled"] * 2
    assert api.result(comparison)["strategies"]["no_pm"]["status"] == "no_solution"
    assert refusal(api.get(f"/v1/jobs/{simulation}/result")) == (409, "no_result")
    assert_ends_right(cluster, api, busy[0])
    assert_has_one_event(cluster, simulation, "cancelled")


def test_a_logs_own_words_go_in_the_query_and_its_warnings_come_with_the_job(service):
    log = "machine,time,event,trade\n" + "".join(
        f"press,{hour},{word},fitter\n" for hour, word in ((60, "CM"), (90, "CM"), (100, "PM=A"))
    )

    def post(**query):
        headers = {"Content-Type": "text/csv"}
        return service.api.request("POST", "/v1/fits", headers, data=log, params=query)

    job = post(event=["CM=Breakdown", "PM=A=service"], start_age="press=40").json()
    assert "skipped_column" in [warning["code"] for warning in job["warnings"]]
    answer = service.api.result(job["id"])
    assert (answer["failures"], list(answer["fits"][0]["effects"])) == (2, ["service"])
    assert [post(**query).status_code for query in ({"event": "CM"}, {"start_age": "a=b"})] == [
        422
    ] * 2
