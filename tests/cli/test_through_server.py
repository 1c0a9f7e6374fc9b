"""`--server`, against the real service."""

import json
from dataclasses import asdict

import pytest

from lotwise_schemas import dump_problem
from tests.cli.running import PAPER, invoke, press_ctrl_c_at, started
from tests.engine.cycle.weeks import plan, plant
from tests.paths import BENCH, EXPECTED
from tests.service.cluster import Cluster

KEY = "0123456789abcdef0123456789abcdef"
ONE_WEEK = {
    "periods": [{"id": "W1"}],
    "products": [{"id": "lid", "demand": 40, "price": 5}],
    "machines": [{"id": "press"}],
    "routings": [{"product": "lid", "machine": "press", "rate": 100}],
}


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


LOG = "machine,time,event\n" + "".join(
    f"press,{100 * week + hour},{event}\n"
    for week in range(8)
    for hour, event in ((60 + 3 * week, "breakdown"), (90, "breakdown"), (100, "service"))
)


def without_stats(data):
    if isinstance(data, dict):
        return {key: without_stats(each) for key, each in data.items() if key != "stats"}
    return data


@pytest.mark.parametrize(
    "command",
    [
        "compare one.json",
        "sweep one.json --vary products.price --scale 2",
        "patterns plant.json",
        "evaluate plant.json plan.json",
        "simulate plant.json plan.json --runs 100",
        "fit log.csv --distribution weibull",
        "orders plant.json plan.json --periods 2",
        "advance plant.json plan.json --actuals stock.csv",
        "diff plan.json other.json",
    ],
)
def test_a_server_answers_as_this_machine_does(api, command, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name, text in {
        "one.json": json.dumps(ONE_WEEK),
        "plant.json": json.dumps(dump_problem(plant())),
        "plan.json": json.dumps(asdict(plan("service none none none"))),
        "other.json": json.dumps(asdict(plan(cup=(0, 200, 50, 100)))),
        "log.csv": LOG,
        "stock.csv": "product,stock\nlid,5\n",
    }.items():
        (tmp_path / name).write_text(text)
    here = invoke(*command.split(), "--json")
    there = invoke(*command.split(), "--json", "--server", api.url, env={"LOTWISE_API_KEY": KEY})
    assert (here.exit_code, there.exit_code) == (0, 0), there.stderr
    assert without_stats(json.loads(there.stdout)) == without_stats(json.loads(here.stdout))
    assert invoke(*command.split(), "--server", api.url).exit_code == 1  # It was really asked.
