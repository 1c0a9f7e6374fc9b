"""A planner's files, read by the service for a caller that has no reader of its own."""

import base64
import json
from datetime import date

from lotwise_schemas import dump_problem
from tests.engine.cycle.weeks import plant
from tests.schemas.sheets.books import as_workbook
from tests.service.caller import refusal

PROBLEM = dump_problem(plant(dated=True)) | {"options": {"gap": 0.01}}
XLSX = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"
LOG = [
    ["Export of Monday"],
    ["Hours", "Job"],
    *([40 * n, "cm" if n == 2 else "CM" if n % 3 else "Service"] for n in range(1, 10)),
]


def workbook(**sheets):
    return as_workbook(sheets)


def send(api, path, file, **query):
    kind = XLSX if file.startswith(b"PK") else "text/csv"
    return api.request("POST", path, {"Content-Type": kind}, data=file, params=query)


def test_files_are_read_into_what_an_advance_takes(service):
    api = service.api
    job = api.wait(api.submit(PROBLEM))["id"]
    path = f"/v1/jobs/{job}/readings"
    coming = workbook(
        periods=[["id", "start"], ["W5", date(2027, 5, 3)]],
        demand=[["product", "due", "qty"], ["LID", date(2027, 5, 4), 70]],
        price=[["product", "W5"], ["cup", 9]],
    )
    append = send(api, f"{path}/append", coming).json()["append"]
    assert append["periods"] == [{"id": "W5", "start": "2027-05-03"}]
    assert append["demand"] == [{"product": "lid", "date": "2027-05-04", "quantity": 70}]

    happened = workbook(
        stock=[["Product", "On hand"], ["Lid", 12]],
        demand=[["product", "W2", "W5"], ["cup", 5, 6]],
        scribbles=[["Ask about overtime"]],
    )
    read = send(api, f"{path}/actuals", happened, new_period="W5").json()
    assert read["actuals"]["products"] == [{"id": "lid", "stock": 12}]
    assert [each["code"] for each in read["warnings"]] == ["skipped_sheet"]

    body = {"plan": job, "actuals": read["actuals"], "append": append}
    lid, cup = api.post("/v1/advances", body).json()["problem"]["products"]
    assert (lid["opening_stock"], lid["demand"][-1]) == (12, 70)
    assert (cup["demand"], cup["price"]) == ([5, 100, 100, 6], [8, 8, 8, 9])

    [fault] = send(api, f"{path}/actuals", b"product;stock\nlid;1\ngasket;2\n").json()["errors"]
    assert (fault["cell"], fault["code"]) == ("A3", "unknown_id")
    for query in ({"periods": 5}, {"new_period": "W1"}):
        reply = send(api, f"{path}/actuals", happened, **query)
        assert refusal(reply) == (422, "invalid_parameter")


def test_a_logs_words_are_listed_and_its_workbook_is_fitted_from_json(service):
    api, file = service.api, workbook(notes=[["From the CMMS"]], orders=LOG)
    outline = send(api, "/v1/readings/history", file).json()
    assert (outline["sheet"], outline["rows"]) == ("orders", 9)
    assert [column["header"] for column in outline["columns"]] == ["Hours", "Job"]
    assert outline["columns"][1]["words"] == {"CM": 6, "Service": 3}
    rows = json.dumps([{"time": 5, "event": "CM"}]).encode()
    assert send(api, "/v1/readings/history", rows).json()["columns"][0]["words"] == {"CM": 1}
    assert refusal(send(api, "/v1/readings/history", b"time,event\n"))[0] == 422

    asked = {"events": {"CM": "breakdown"}, "distribution": "exponential"}
    encoded = {"base64": base64.encodebytes(file).decode()}
    job = api.post("/v1/fits", asked | {"history": encoded}).json()
    assert api.result(job["id"])["failures"] == 6
    [fault] = api.post("/v1/fits", {"history": {"base64": "?"}}).json()["errors"]
    assert fault["pointer"] == "/history/base64"


def test_a_problem_comes_back_as_its_workbook(service):
    api = service.api
    workbook = api.post("/v1/workbooks", PROBLEM).content
    again = send(api, "/v1/checks", workbook).json()["problem"]
    assert again == api.post("/v1/checks", PROBLEM).json()["problem"]
    assert refusal(api.post("/v1/workbooks", {})) == (422, "invalid_problem")
