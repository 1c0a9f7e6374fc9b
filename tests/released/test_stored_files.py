"""What commit b3aa093 wrote opens whole and still works. `write.sh` beside the files made them."""

import json
import runpy

import pytest

from lotwise.checks.audit import audit
from lotwise_schemas import load_problem, load_result
from lotwise_schemas.examples import example
from tests.cli.running import invoke
from tests.paths import ROOT, read

STORED = ROOT / "tests" / "data" / "released"
FORMS = [".json", ".xlsx", "/", ".zip"]
# What may differ between two solves, or be reworded.
FLEETING = ("stats", "message", "bound", "gap")


@pytest.fixture(autouse=True)
def _among_the_files(monkeypatch):
    monkeypatch.chdir(STORED)


def answer(*args):
    done = invoke(*args, "--json")
    assert done.exit_code == 0, done.stderr
    return json.loads(done.stdout)


def assert_holds(today, stored, tolerance=0, skipped=(), place=""):
    """All that was stored is there today, beside any further fields."""
    if isinstance(stored, dict):
        for key in stored.keys() - set(skipped):
            assert key in today, f"{place}/{key}"
            assert_holds(today[key], stored[key], tolerance, skipped, f"{place}/{key}")
    elif isinstance(stored, list):
        assert len(today) == len(stored), place
        for index, pair in enumerate(zip(today, stored, strict=True)):
            assert_holds(*pair, tolerance, skipped, f"{place}/{index}")
    elif isinstance(stored, float):
        assert today == pytest.approx(stored, rel=tolerance, abs=tolerance), place
    else:
        assert today == stored, place


@pytest.mark.parametrize(
    "name",
    [f"{kind}{form}" for kind in ("problem", "result") for form in FORMS]
    + ["infeasible-result.json", "infeasible-result.xlsx"],
)
def test_a_problem_or_a_result_opens_whole_in_every_form(name):
    stored = read(STORED / f"{name.rstrip('/').split('.')[0]}.json")
    assert_holds(json.loads(invoke("convert", name, "-").stdout), stored)


def test_the_template_is_still_its_example():
    read_today = answer("check", "template.xlsx")
    assert read_today["warnings"] == []
    assert load_problem(read_today["problem"]) == load_problem(read(STORED / "template.json"))
    assert example("moulding-shop") == read(STORED / "template.json")


def test_the_stored_plan_passes_the_audit():
    audit(load_problem(read(STORED / "problem.json")), load_result(read(STORED / "result.json")))


def test_the_problem_is_planned_and_printed_as_it_was():
    printed = invoke("solve", "problem.xlsx", "--workers", "1").stdout
    stored = (STORED / "printed.txt").read_text(encoding="utf-8")
    today, before = ([x.split(" Solved in")[0] for x in t.splitlines()] for t in (printed, stored))
    assert today == before


@pytest.mark.parametrize("form", FORMS)
def test_the_stored_plan_earns_what_it_did_in_every_form(form):
    today = answer("evaluate", f"problem{form}", f"result{form}")
    assert_holds(today, read(STORED / "evaluation.json"), 1e-6, FLEETING)


def test_the_stored_plan_holds_up_against_chance_as_it_did():
    today = answer("simulate", "problem.json", "result.xlsx", "--runs", "20000")
    stored = read(STORED / "simulation.json")
    assert_holds(today["maintenance"], stored["maintenance"], 0.03)
    assert today.keys() >= stored.keys()
    before, profit = stored["profit"], today["profit"]
    assert profit["mean"] == pytest.approx(before["mean"], abs=5 * before["standard_error"])
    assert profit["planned"] == pytest.approx(before["planned"])


@pytest.mark.parametrize(
    ("name", "command"),
    [
        ("comparison", "compare small.json"),
        ("sweep", "sweep small.json --vary pm_budget --set 100,900"),
        ("patterns", "patterns problem.json --machine IM-280"),
        ("fit", "fit history.csv"),
    ],
)
def test_a_study_answers_all_that_it_did(name, command):
    assert_holds(answer(*command.split()), read(STORED / f"{name}.json"), 1e-4, FLEETING)


def test_a_program_that_uses_the_whole_interface_learns_what_it_did(capsys):
    runpy.run_path("program.py")
    today = json.loads(capsys.readouterr().out)
    assert_holds(today, read(STORED / "program.json"), 1e-6, FLEETING)
