"""`lotwise solve --server`, against the real service."""

import json

import pytest

from tests.cli.running import PAPER, invoke, press_ctrl_c_at, started
from tests.paths import BENCH, EXPECTED
from tests.service.cluster import Cluster

KEY = "0123456789abcdef0123456789abcdef"


@pytest.fixture(scope="module")
def api(tmp_path_factory):
    with Cluster(tmp_path_factory.mktemp("cluster"), api_keys=f"planner:{KEY}") as cluster:
        cluster.start_worker()
        yield cluster.start_api().with_key(KEY)


def test_a_server_gives_the_papers_optimum_to_a_caller_with_a_key(api):
    args = "solve", PAPER, "--server", api.url, "--gap", "0", "--json"
    refused, done = invoke(*args), invoke(*args, env={"LOTWISE_API_KEY": KEY})
    assert (refused.exit_code, done.exit_code) == (1, 0)
    assert "LOTWISE_API_KEY" in refused.stderr
    profit = json.loads(done.stdout)["profit"]
    assert profit == pytest.approx(EXPECTED["paper-1"]["profit"], abs=0.01)


def test_ctrl_c_cancels_the_job_and_gives_its_best_plan(api):
    flags = "--server", api.url, "--gap", "0", "--time-limit", "200", "--json"
    with started("solve", BENCH / "plant-m.json", *flags, env={"LOTWISE_API_KEY": KEY}) as process:
        press_ctrl_c_at("profit", process)
        out, _ = process.communicate()
    result = json.loads(out)
    assert (process.returncode, result["status"], result["stopped_by"]) == (0, "feasible", "cancel")
    assert api.get("/v1/jobs").json()["jobs"][0]["state"] == "cancelled"
