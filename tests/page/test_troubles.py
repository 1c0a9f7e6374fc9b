"""Bad files, no plan, keys and outages: the page says what is happening and what to do."""

import pytest
from playwright.sync_api import expect

from lotwise_schemas.limits import MAX_BYTES
from tests.schemas.sheets.books import as_workbook, tables
from tests.service.cluster import kill
from tests.service.problems import case

KEY = "a-key-that-is-long-enough-0123456789"


def test_a_faulty_workbook_has_each_fault_at_its_cell_and_can_be_loaded_again(planner):
    def spoil(workbook):
        workbook["products"]["B3"] = -4
        workbook["routings"]["C2"] = "<b>fast</b>"

    planner.will_meet("422")
    planner.open()
    planner.choose("plant.xlsx", as_workbook(tables(), spoil))
    faults = {(sheet, cell): detail for sheet, cell, detail in planner.rows("Faults")}
    assert faults.keys() == {("products", "B3"), ("routings", "C2")}
    assert "<b>fast</b>" in faults["routings", "C2"]
    expect(planner.page.get_by_role("button", name="Make the plan")).to_have_count(0)

    def annotate(workbook):
        workbook["products"]["B3"] = 0
        workbook.create_sheet("scribbles")["A1"] = "Ask about overtime"

    planner.choose("plant.xlsx", as_workbook(tables(), annotate))
    expect(planner.card("Möbel & Café").locator(".notice.warn")).to_contain_text("scribbles")


def test_other_bad_files_are_told_what_is_wrong(planner, tmp_path):
    planner.will_meet("400", "422")
    planner.open()
    planner.choose("plant.json", case("paper-2") | {"pm_budget": -1})
    assert planner.rows("Faults")[0][0] == "/pm_budget"
    planner.choose("broken.json", b'{"periods": [')
    expect(planner.card("Lotwise cannot use broken.json")).to_contain_text("line 1")
    planner.choose("demand.csv", b"product,Jan\nA,50\n")
    planner.sees("Put the CSV files in a zip")
    (tmp_path / "huge.xlsx").write_bytes(bytes(MAX_BYTES + 1))
    planner.page.set_input_files("[type=file]", tmp_path / "huge.xlsx")
    planner.sees(f"larger than the limit of {MAX_BYTES // 2**20} MiB")


def test_an_infeasible_problem_gives_its_reasons_and_a_way_on(planner, api):
    reasons = api.result(planner.plan(case("infeasible")))["reasons"]
    items = planner.card("What stands in the way").get_by_role("listitem")
    expect(items).to_have_text([reason["message"] for reason in reasons])
    planner.follow("Change and plan again")
    planner.sees("Read from the earlier job: 2 products")


def test_a_failed_job_gives_its_cause(planner, cluster, api):
    cluster.sabotage("prepare", "raise")
    job = api.wait(planner.plan(case("paper-2")))
    expect(planner.page.locator(".notice.bad")).to_contain_text(job["error"]["detail"])
    planner.sees(job["id"])


def test_a_queued_job_says_so_and_can_be_stopped(planner, cluster, api):
    cluster.sabotage("prepare", "hang")
    ahead = api.submit(case("paper-2"))
    planner.plan(case("paper-1"))
    planner.sees("Waiting for a worker")
    planner.press("Stop")
    planner.sees("It was stopped before it had found one")
    planner.follow("Earlier jobs")
    assert planner.rows("Jobs")[0][3] == "Stopped · No plan found"
    cluster.stop_sabotage()
    api.wait(ahead)
    expect(planner.page.get_by_role("row").nth(2)).to_contain_text("Optimal")


def test_a_plan_whose_reply_is_lost_is_made_once(planner, api):
    def lose_reply(route):
        route.fetch()
        route.abort()

    planner.will_meet("net::ERR_FAILED")
    planner.page.route("**/v1/plans", lose_reply, times=1)
    job_id = planner.plan(case("paper-2") | {"name": "once"})
    jobs = api.get("/v1/jobs").json()["jobs"]
    assert [job["id"] for job in jobs if job["name"] == "once"] == [job_id]


def test_the_page_waits_out_an_outage_of_the_store(planner, cluster):
    planner.will_meet("503")
    planner.open()
    planner.press("paper-2")
    kill(cluster.valkey)
    planner.press("Make the plan")
    planner.sees("The job store cannot be reached just now. Your jobs are kept")
    cluster.start_valkey()
    expect(planner.figure("Expected profit")).to_be_visible()
    expect(planner.page.locator("#outage")).to_be_empty()


@pytest.fixture
def locked(planner, cluster):
    api = cluster.start_api(api_keys=f"plant:{KEY}")
    planner.url = api.url
    return api


@pytest.mark.slow
def test_a_key_is_asked_for_kept_and_forgotten(planner, locked):
    def give(key):
        planner.field("Key").fill(key)
        planner.page.keyboard.press("Enter")

    planner.will_meet("401", "net::ERR_CONNECTION")
    planner.open("jobs")
    give("wrong")
    planner.sees("That key was not accepted")
    give(KEY)
    planner.sees("There are no jobs yet")
    planner.page.reload()
    planner.follow("Plan a plant")
    assert planner.download("Download the template")[1].startswith(b"PK")
    assert planner.page.evaluate("localStorage.length") == 0
    planner.press("Forget my key")
    planner.sees("Enter your key")

    kill(locked.process)
    give(KEY)
    planner.sees("Lotwise cannot be reached")
