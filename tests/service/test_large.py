"""Large plans: they are streamed, converted aside, and sent back in by their job's id."""

import json
from concurrent.futures import ThreadPoolExecutor

import psutil
import pytest

from lotwise_schemas import dump_result
from lotwise_schemas.limits import MAX_BYTES
from lotwise_schemas.sheets import read_any
from tests.schemas.sheets.books import as_folder, as_zip, tables
from tests.service.caller import refusal
from tests.service.cluster import family, frozen, until
from tests.service.problems import case, small, wordy

UNKNOWN = "0" * 32


@pytest.fixture(scope="module")
def shared_cluster(service):
    return service


@pytest.fixture(scope="module")
def api(service):
    return service.api


@pytest.fixture(scope="module")
def large(api):
    return api.wait(api.submit(wordy()))["id"]


def aside(api):
    """The processes that answer requests aside."""
    found = []
    for process in family(api.process):
        try:
            found += [process] if "lotwise_api.aside" in process.cmdline() else []
        except psutil.Error:
            continue
    return found


def start(api, route, **body):
    reply = api.post(route, body)
    assert reply.status_code == 202, reply.text
    return reply.json()["id"]


def test_a_large_result_is_streamed_as_it_is_stored(cluster, api, large):
    reply = api.get(f"/v1/jobs/{large}/result")

    assert int(reply.headers["Content-Length"]) == len(reply.content) > 2**20
    assert reply.text == cluster.redis.get(f"lotwise:job:{large}:result")


def test_a_large_workbook_is_made_once_for_all_and_holds_up_nothing_else(api, large):
    with ThreadPoolExecutor() as callers:
        path = f"/v1/jobs/{large}/result"
        downloads = [callers.submit(api.get, path, format="xlsx") for _ in range(3)]
        with frozen(until(lambda: aside(api))[0]):
            little = api.wait(api.submit(small()))["id"]
            assert api.get(f"/v1/jobs/{little}/result", format="xlsx").ok
            assert api.get("/healthz").ok
            in_pieces = iter([b" " * MAX_BYTES, b"{}"])
            too_large = api.request(
                "POST", "/v1/plans", {"Content-Type": "application/json"}, data=in_pieces
            )
            assert refusal(too_large) == (413, "too_large")
            assert len(aside(api)) == 1
            assert not any(download.done() for download in downloads)
        replies = [download.result() for download in downloads]

    [workbook] = {reply.content for reply in [*replies, api.get(path, format="xlsx")]}
    assert replies[0].headers["Content-Disposition"].endswith(f"plan-{large}.xlsx")
    assert dump_result(read_any(workbook).value) == api.result(large)


def test_a_large_jobs_interim_plan_is_made_aside(cluster, api):
    cluster.sabotage("evaluate", "take long")
    job_id = api.submit(wordy(method="enumerate"))
    until(lambda: cluster.entered("evaluate"))

    with ThreadPoolExecutor() as callers:
        asked = callers.submit(api.get, f"/v1/jobs/{job_id}/result", partial="true")
        until(lambda: aside(api))

    interim = asked.result().json()
    assert (interim["status"], interim["stopped_by"]) == ("feasible", None)
    assert api.cancel(job_id)["progress"]["profit"] >= interim["profit"]


def test_if_the_process_is_killed_only_its_request_fails(api, large):
    with ThreadPoolExecutor() as callers:
        download = callers.submit(api.get, f"/v1/jobs/{large}/problem", format="xlsx")
        until(lambda: aside(api))[0].kill()

    assert refusal(download.result()) == (500, "internal_error")
    assert "signal 9" in download.result().json()["detail"]
    assert api.get("/readyz").ok


def test_an_archive_that_unpacks_to_much_is_read_aside_with_the_same_faults(api):
    def check(body):
        return api.request("POST", "/v1/checks", {"Content-Type": "application/zip"}, data=body)

    files = as_folder(tables({"routings!D2": 25}))
    with ThreadPoolExecutor() as callers:
        padded = callers.submit(check, as_zip(files | {"photo.bmp": bytes(5 * 2**20)}))
        until(lambda: aside(api))

    assert refusal(padded.result()) == (422, "invalid_problem")
    assert padded.result().json()["errors"] == check(as_zip(files)).json()["errors"]


def test_a_jobs_id_stands_for_its_large_problem_and_plan(cluster, api, large):
    job_id = start(api, "/v1/evaluations", plan=large)

    assert api.result(job_id)["profit"] == pytest.approx(api.result(large)["profit"])
    lines = [json.loads(line) for line in cluster.log().splitlines()]
    assert any(line | {"job_id": job_id, "route": "/v1/evaluations"} == line for line in lines)


def test_a_study_by_id_is_the_study_of_that_data_and_outlives_the_job(api):
    source = api.wait(api.submit(small()))["id"]
    problem, plan = small(), api.result(source)
    bodies = [
        {"problem": problem, "plan": plan},
        {"problem": source, "plan": source},
        {"problem": problem, "plan": source},
        {"problem": source},
    ]

    job_ids = [start(api, "/v1/simulations", runs=50, **body) for body in bodies]
    sweep = start(api, "/v1/sweeps", problem=source, vary="pm_budget", set=[500])
    api.request("DELETE", f"/v1/jobs/{source}")

    assert [api.result(job_id) for job_id in job_ids] == [api.result(job_ids[0])] * 4
    assert api.result(sweep)["points"][0]["profit"] == pytest.approx(plan["profit"], rel=1e-4)


def test_an_id_that_has_no_plan_is_refused_with_its_place(cluster, api):
    def refused(**body):
        reply = api.post("/v1/evaluations", {"problem": small()} | body)
        return *refusal(reply), reply.json()["errors"][0]["pointer"]

    infeasible = api.wait(api.submit(case("infeasible")))["id"]
    fit = api.wait(start(api, "/v1/fits", history=[{"time": 3}], distribution="exponential"))["id"]
    cluster.sabotage("prepare", "take long")
    unfinished = api.submit(small())

    assert refused(plan=UNKNOWN) == (404, "unknown_job", "/plan")
    assert refused(plan=unfinished) == (409, "no_result_yet", "/plan")
    assert refused(plan=infeasible) == refused(plan=fit) == (409, "no_plan", "/plan")
    assert refused(problem=fit) == (404, "no_problem", "/problem")
    assert refused(plan="last week's") == (422, "invalid_problem", "/plan")
    api.cancel(unfinished)
