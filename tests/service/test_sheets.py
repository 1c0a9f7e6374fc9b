"""Spreadsheets through the real service."""

import json

import pytest

from lotwise_schemas import dump_problem, dump_result, load_problem
from lotwise_schemas.examples import example
from lotwise_schemas.sheets import read_any
from tests.cli.running import invoke
from tests.paths import EXPECTED
from tests.schemas.sheets.books import PROBLEM, as_folder, as_workbook, as_zip, opened, tables
from tests.schemas.sheets.formats.kinds import saved_as
from tests.service.caller import refusal

XLSX = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"
ZIP = "application/zip"


@pytest.fixture(scope="module")
def api(service):
    return service.api


def upload(api, path, body, media_type):
    return api.request("POST", path, {"Content-Type": media_type}, data=body)


def download(api, path):
    reply = api.get(path, format="xlsx")
    assert (reply.status_code, reply.headers["Content-Type"]) == (200, XLSX)
    assert reply.headers["Content-Disposition"].endswith(".xlsx")
    return reply.content


def test_the_template_goes_in_and_the_plan_comes_out_as_a_workbook(api):
    job = upload(api, "/v1/plans", download(api, "/v1/examples/paper-1"), XLSX).json()["id"]
    result = api.result(job)
    assert result["profit"] == pytest.approx(EXPECTED["paper-1"]["profit"], rel=1e-4)
    assert dump_result(read_any(download(api, f"/v1/jobs/{job}/result")).value) == result
    problem = read_any(download(api, f"/v1/jobs/{job}/problem")).value
    assert problem == load_problem(example("paper-1"))


def test_a_study_takes_and_gives_a_workbook(api):
    job = upload(api, "/v1/patterns", as_workbook(tables()), XLSX).json()["id"]
    patterns = api.result(job)["patterns"]
    sheet = opened(download(api, f"/v1/jobs/{job}/result"))["patterns"]
    assert [row[0] for row in sheet.values][1:] == [", ".join(p["levels"]) for p in patterns]


def test_a_zip_is_checked_with_what_was_skipped(api):
    body = as_zip(as_folder(tables({"products!F1": "Colour"}), delimiter=";", encoding="cp1252"))
    checked = upload(api, "/v1/checks", body, ZIP).json()
    assert checked["problem"] == dump_problem(PROBLEM)
    assert {"skipped_column", "doubtful_encoding"} <= {each["code"] for each in checked["warnings"]}


def test_a_job_and_its_plan_say_what_was_skipped(api):
    job = upload(api, "/v1/plans", as_workbook(tables({"products!F1": "Colour"})), XLSX).json()
    assert "products!F1" in job["warnings"][0]["message"]
    assert api.result(job["id"])["warnings"][0] == job["warnings"][0]


def test_faults_have_their_sheet_and_cell(api):
    reply = upload(api, "/v1/plans", as_workbook(tables({"routings!D2": 25})), XLSX)
    assert refusal(reply) == (422, "invalid_problem")
    (error,) = reply.json()["errors"]
    assert (error["sheet"], error["cell"]) == ("routings", "D2")
    assert error["pointer"] == "/routings/0/nonconforming_rate"


@pytest.mark.parametrize(
    ("body", "media_type", "expected", "words"),
    [
        (b"{}", XLSX, (400, "unreadable"), "not a workbook"),
        (as_workbook(tables()), "application/json", (400, "unreadable"), "a workbook"),
        (b"\xd0\xcf\x11\xe0", "application/vnd.ms-excel", (400, "unreadable"), "damaged"),
        (b"id\nA\n", "text/csv", (415, "unsupported_media_type"), ZIP),
        (as_zip({"demand.csv": bytes(33 * 2**20)}), ZIP, (413, "too_large"), "32 MiB"),
    ],
    ids=["json as xlsx", "xlsx as json", "xls", "one csv", "large unpacked"],
)
def test_a_body_of_the_wrong_kind_is_told_so(api, body, media_type, expected, words):
    reply = upload(api, "/v1/checks", body, media_type)
    assert refusal(reply) == expected
    assert words in reply.json()["detail"]


def test_the_specification_has_these_forms(api):
    specification = api.get("/openapi.json").json()
    paths = specification["paths"]
    assert {XLSX, ZIP} < paths["/v1/plans"]["post"]["requestBody"]["content"].keys()
    assert XLSX in paths["/v1/jobs/{id}/result"]["get"]["responses"]["200"]["content"]
    assert {"sheet", "cell"} < specification["components"]["schemas"]["Fault"]["properties"].keys()


def test_the_command_sends_a_workbook_to_a_server_and_saves_one(api, tmp_path):
    plant, plan = tmp_path / "plant.xlsx", tmp_path / "plan.xlsx"
    plant.write_bytes(as_workbook(tables()))
    ran = invoke("solve", plant, "--server", api.url, "--json", "-o", plan)
    result = json.loads(ran.stdout)
    assert (result["status"], result["name"]) == ("optimal", PROBLEM.name)
    assert dump_result(read_any(plan.read_bytes()).value) == result


@pytest.mark.parametrize(
    ("kind", "media_type"),
    [
        ("xls", "application/vnd.ms-excel"),
        ("xlsb", "application/vnd.ms-excel.sheet.binary.macroEnabled.12"),
        ("ods", "application/vnd.oasis.opendocument.spreadsheet"),
        ("ods", XLSX),
    ],
)
def test_any_kind_of_workbook_is_told_by_its_bytes(api, kind, media_type):
    checked = upload(api, "/v1/checks", saved_as(kind), media_type).json()
    assert checked["problem"] == dump_problem(PROBLEM)


def test_a_csv_files_encoding_can_be_stated(api):
    body = as_zip(as_folder(tables(), encoding="cp850"))
    for path, media_type in [("?encoding=cp850", ZIP), ("", f"{ZIP}; charset=cp850")]:
        checked = upload(api, f"/v1/checks{path}", body, media_type).json()
        assert checked["problem"] == dump_problem(PROBLEM)
    assert upload(api, "/v1/patterns?encoding=cp850", body, ZIP).status_code == 202
    assert refusal(upload(api, "/v1/plans?encoding=x", body, ZIP)) == (422, "invalid_parameter")


def test_a_history_with_too_many_rows_is_refused_before_it_is_parsed(api):
    """It is cut off, which a parser would say."""
    body = b'{"history": [' + b'{"time":1},' * 1_000_001
    assert "1,000,000 rows" in upload(api, "/v1/fits", body, "application/json").text


def test_own_headers_are_said_in_the_query(api):
    book = as_workbook(tables({"routings!C1": "Nopeus"}))
    reply = upload(api, "/v1/checks?column=Nopeus%3Drate", book, XLSX)
    assert reply.json()["problem"] == dump_problem(PROBLEM)
    assert upload(api, "/v1/checks?column=Nopeus%3Drat", book, XLSX).status_code == 422
    job = upload(api, "/v1/patterns?column=Nopeus%3Drate", book, XLSX).json()["id"]
    assert api.result(job)["patterns"]


def test_what_became_of_order_lines_reaches_the_job_and_its_result(api):
    problem = example("paper-1")
    for month, period in enumerate(problem["periods"], 1):
        period["start"] = f"2027-{month:02}-01"
    problem["demand"] = [{"product": "A", "date": "2026-12-01", "quantity": 5}]
    problem["products"][0].pop("demand")
    job = upload(api, "/v1/plans", json.dumps(problem), "application/json").json()
    assert job["warnings"][0]["code"] == "demand_is_backlog"
    assert api.result(job["id"])["warnings"][0] == job["warnings"][0]
