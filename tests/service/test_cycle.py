"""Orders, advances and differences over HTTP."""

import csv
import io
from dataclasses import asdict
from datetime import date

from icalendar import Calendar
from openpyxl import load_workbook

from lotwise_schemas import dump_problem
from tests.engine.cycle.weeks import MONDAY, plan, plant
from tests.service.caller import refusal

PROBLEM = dump_problem(plant()) | {"options": {"gap": 0.01}}


def test_a_jobs_id_leads_through_a_week(service):
    api = service.api
    job = api.submit(PROBLEM)
    result, path = api.result(job), f"/v1/jobs/{job}/orders"
    orders = api.get(path, periods=1).json()["production"]
    assert len(orders) == sum(lot["period"] == "W1" for lot in result["lots"]) > 0
    rows = list(csv.DictReader(api.get(path, periods=1, format="csv").text.splitlines()))
    assert [row["id"] for row in rows if row["kind"] == "production"] == [o["id"] for o in orders]
    book = load_workbook(io.BytesIO(api.get(path, format="xlsx").content))
    assert book["production"].max_row == len(result["lots"]) + 1
    assert refusal(api.get(path, format="ics")) == (409, "no_dates")
    assert refusal(api.get(path, periods=0)) == (422, "invalid_parameter")
    assert refusal(api.get(f"/v1/jobs/{'0' * len(job)}/orders")) == (404, "unknown_job")

    later = api.post("/v1/advances", {"plan": job, "freeze": 1}).json()
    assert [period["id"] for period in later["problem"]["periods"]] == ["W2", "W3", "W4"]
    assert (len(later["problem"]["pinned_pm"]), later["warnings"]) == (1, [])
    found = api.post("/v1/diffs", {"old": job, "new": later["problem"]["previous_plan"]}).json()
    assert (found["lots"], found["behind"]) == ([], ["W1"])
    assert found["profit"] == {"old": result["profit"], "new": None}


def test_dated_order_lines_become_a_calendar_of_orders(service):
    problem = dump_problem(plant(dated=True)) | {"holidays": ["2027-04-09"]}
    for product in problem["products"]:
        del product["demand"]
    problem["demand"] = [{"product": "lid", "date": "2027-04-07", "quantity": 300}]
    job = service.api.submit(problem)
    service.api.result(job)
    reply = service.api.get(f"/v1/jobs/{job}/orders", format="ics")
    assert reply.headers["Content-Type"].startswith("text/calendar")
    [lot] = [e for e in Calendar.from_ical(reply.content).events if "lid" in e["summary"]]
    # An all-day event ends on the day after its last, here the Thursday before the holiday.
    assert (lot["summary"], lot.start, lot.end) == ("press: 300 lid", MONDAY, date(2027, 4, 9))


def test_a_faults_pointer_starts_at_the_body(service):
    def pointers(path, body):
        reply = service.api.post(path, body)
        assert reply.status_code == 422
        return [fault["pointer"] for fault in reply.json()["errors"]]

    body = {"problem": PROBLEM, "plan": asdict(plan())}
    for more, pointer in (
        ({"actuals": {"machines": [{"id": "lathe"}]}}, "/actuals/machines/0/id"),
        ({"append": {"periods": [{"id": "W4"}]}}, "/append/periods/0/id"),
        ({"append": []}, "/append"),
        ({"periods": 4}, "/periods"),
        ({"plan": {"lots": []}}, "/plan/maintenance"),
    ):
        assert pointers("/v1/advances", body | more) == [pointer]
    assert pointers("/v1/diffs", {"old": PROBLEM}) == ["/old", "/new"]
