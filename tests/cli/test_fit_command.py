"""`lotwise fit` on a maintenance log."""

import json
import shutil
from xml.etree import ElementTree

import pytest

from lotwise_schemas import dump_problem
from lotwise_schemas.examples import example
from lotwise_schemas.sheets import read_any_problem
from tests.cli.running import invoke
from tests.paths import ROOT

WORDS = ("CM=breakdown", "QA=shift", "PM-A=service", "PM-B=overhaul", "METER=ignore")
EXPORT = ["fit", "log.csv", "--time-per-week=80", *(f"--event={each}" for each in WORDS)]
QUICKLY = [*EXPORT, "--distribution=exponential"]


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    shutil.copy(ROOT / "docs" / "walkthrough" / "cmms-log.csv", "log.csv")
    (tmp_path / "plant.json").write_text(json.dumps(example("presses")))
    return tmp_path


def test_an_export_is_printed_drawn_and_written_into_the_problem(folder):
    before = (folder / "plant.json").read_text()

    done = invoke(
        *EXPORT, "--distribution=weibull", "--into=plant.json", "-o", "new.json", "--plot=fit.svg"
    )

    assert done.exit_code == 0
    assert "82 breakdowns and 140 quality drifts on 3 machines" in done.stdout
    assert '"Work type" as event' in done.stderr
    assert "Downtime (h)" in done.stderr
    assert "Expected by the fit" in "".join(ElementTree.parse("fit.svg").getroot().itertext())
    press = json.loads((folder / "new.json").read_text())["machines"][0]
    assert f"{press['opening_age']:.1f}" in done.stdout
    assert f"{press['failure']['shape']:.6g}" in done.stdout
    assert [level["effect"] for level in press["pm_levels"]] == pytest.approx([0.8, 1], abs=0.1)
    assert (folder / "plant.json").read_text() == before


@pytest.mark.parametrize("name", ["plant.json", "new.xlsx", "new/"])
def test_the_fitted_problem_is_written_in_the_form_that_is_named(folder, name):
    done = invoke(*QUICKLY, "--by=machine", "--into=plant.json", "-o", name, "--json")

    path = folder / name
    saved = {f.name: f.read_bytes() for f in path.iterdir()} if path.is_dir() else path.read_bytes()
    answer, machines = (
        json.loads(done.stdout),
        dump_problem(read_any_problem(saved).value)["machines"],
    )
    for fit in answer["fits"]:
        [machine] = (each for each in machines if each["id"] == fit["machine"])
        assert machine["failure"] == pytest.approx(fit["failure"])
        assert machine["opening_age"] == pytest.approx(answer["ages"][fit["machine"]])
    assert len(answer["fits"]) == 3


def test_the_answer_has_sheets_for_effects_and_machines(folder):
    done = invoke(*QUICKLY, "--by=machine", "-o", "answer/")

    assert "Each machine's best fit" in done.stdout
    assert "Press 250t,exponential,shift," in (folder / "answer" / "fits.csv").read_text()
    assert "Press 250t,exponential,service," in (folder / "answer" / "effects.csv").read_text()
    assert "expected_breakdowns" in (folder / "answer" / "machines.csv").read_text()


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["fit", "log.csv", "--event=CM=breakdown"], "--time-per-week: The log has dates"),
        (["fit", "log.csv", "--time-per-week=80"], "--event WORD=KIND"),
        ([*EXPORT, "--event=CM"], "Write WORD=KIND"),
        ([*EXPORT, "--event=CM=shift"], "given twice"),
        ([*EXPORT, "--start-age=Press 630t=old"], "not a valid float"),
        ([*EXPORT, "--column=Trade=crew"], "--column: "),
        ([*EXPORT, "--until=yesterday"], "--until: "),
        ([*EXPORT, "--into=plant.json"], "--into needs -o"),
        (["fit", "plant.json", "-o", "plant.json"], "the input itself"),
        (["fit", "machines.csv", "-o", "./"], "the input itself"),
    ],
)
def test_a_bad_command_names_its_flag(arguments, words):
    shutil.copy("log.csv", "machines.csv")

    done = invoke(*arguments)

    assert (done.exit_code, done.stdout) == (2, "")
    assert words in " ".join(done.stderr.split())
