"""Fits of maintenance logs as jobs of a real service."""

from lotwise_schemas.examples import example
from tests.engine.studies.asking import ask, comparable
from tests.paths import ROOT


def test_an_export_is_fitted_into_a_problem_and_its_warnings_come_back(own_cluster):
    own_cluster.start_worker()
    api = own_cluster.start_api()
    body = {
        "history": (ROOT / "docs" / "walkthrough" / "cmms-log.csv").read_text(),
        "events": {"CM": "breakdown", "PM-A": "service", "QA": "ignore", "METER": "ignore"},
        "columns": {"Work type": "event"},
        "time_per_week": 80,
        "by": "machine",
        "distribution": "exponential",
        "into": example("presses"),
    }

    job_id = api.post("/v1/fits", body).json()["id"]
    refused = api.request("POST", "/v1/fits", {"Content-Type": "text/csv"}, data=b"Kesto\n5\n")

    result = api.result(job_id)
    assert comparable(result) == comparable(ask("fit", **body))
    assert result["problem"]["machines"][0]["opening_age"] == result["ages"]["Press 630t"]
    assert result["warnings"][0]["code"] == "skipped_column"
    assert api.get(f"/v1/jobs/{job_id}/result", format="xlsx").content.startswith(b"PK")
    assert (refused.status_code, refused.json()["errors"][0]["cell"]) == (422, "A1")
