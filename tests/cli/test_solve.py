"""`lotwise solve`, with the real engine."""

import json
import os
import pty
from contextlib import suppress

import pytest
from matplotlib.figure import Figure

from lotwise import Result
from lotwise_cli.output import json_text
from lotwise_cli.plots import draw_plan
from lotwise_schemas import load_problem
from lotwise_schemas.examples import example
from tests.cli.running import PAPER, invoke, press_ctrl_c_at, started
from tests.engine.solving import solved
from tests.paths import BENCH, CASES, EXPECTED, WEAR, read
from tests.schemas.inputs import changed


@pytest.mark.parametrize("name", [name for name in EXPECTED if name.startswith("paper-")])
def test_the_command_proves_the_papers_optimum(name):
    done = invoke("solve", CASES / f"{name}.json", "--gap", "0", "--json", "--workers", "1")
    assert done.exit_code == 0, done.stderr
    result = json.loads(done.stdout)
    assert (result["status"], result["stopped_by"]) == ("optimal", "proof")
    assert result["profit"] == pytest.approx(EXPECTED[name]["profit"], abs=0.01)
    assert result["gap"] <= 1e-7


def test_the_papers_plan_fits_one_screen():
    done = invoke("solve", PAPER, "--workers", "1")
    lines = done.stdout.splitlines()
    assert "15,552.79" in lines[1]
    assert len(lines) <= 32
    assert max(map(len, lines)) <= 80


def test_the_moulding_shop_is_solved_into_a_file_with_its_metadata(tmp_path):
    data = example("moulding-shop") | {"metadata": {"order": [7, None]}}
    done = invoke("solve", "-", "-o", tmp_path / "plan.json", problem=data)
    result = json.loads((tmp_path / "plan.json").read_text())
    assert (done.exit_code, result["status"], result["metadata"]) == (
        0,
        "optimal",
        data["metadata"],
    )
    assert f"{result['profit']:,.2f} EUR" in done.stdout


def test_a_carried_machines_age_is_drawn_with_each_pm_and_its_limit():
    data = read(WEAR / "pinned-idle-and-roster.json")
    data["machines"][0]["max_age"] = [600, 600, 600, 300]
    draw_plan(figure := Figure(), load_problem(data), solved(data))
    axes = next(each for each in figure.axes if each.get_title() == "Age (hour)")
    path, *marks = axes.lines
    assert path.get_ydata() == pytest.approx([420, 420, 460, 138, 234, 0, 0, 0, 96])
    assert [(x, round(y)) for mark in marks for x, y in mark.get_xydata()] == [
        (0.5, 460),
        (1.5, 234),
    ]
    assert axes.patches[0].get_data().values.tolist() == [600, 600, 600, 300]
    legend = [text.get_text() for text in axes.get_legend().get_texts()]
    assert legend == ["max_age", "dearer roster", "idle or shut"]


def test_a_flag_replaces_an_option_that_would_be_refused():
    data = changed({"/machines/0/pm_slots": 5, "/options": {"method": "enumerate", "gap": 0.05}})
    assert invoke("solve", "-", problem=data).exit_code == 2
    assert invoke("solve", "-", "--method", "search", "--workers", "1", problem=data).exit_code == 0


def test_an_infeasible_problem_exits_with_3_and_its_reasons():
    done = invoke("solve", CASES / "infeasible.json", "--workers", "1")
    assert done.exit_code == 3
    assert "Infeasible" in done.stdout
    assert "\n- " in done.stdout


def test_ctrl_c_gives_the_best_plan_so_far():
    args = "solve", BENCH / "plant-m.json", "--gap", "0", "--time-limit", "200", "--json"
    with started(*args) as process:
        press_ctrl_c_at("profit", process)
        out, err = process.communicate()
    result = json.loads(out)
    assert (process.returncode, result["status"], result["stopped_by"]) == (0, "feasible", "cancel")
    assert result["lots"]
    assert "Traceback" not in err


def test_a_terminal_sees_live_progress_while_the_json_stays_clean():
    ours, theirs = pty.openpty()
    with started("solve", PAPER, "--json", stderr=theirs, env={"TERM": "xterm"}) as process:
        os.close(theirs)
        shown = b""
        with suppress(OSError), open(ours, "rb", buffering=0) as terminal:  # noqa: PTH123
            while chunk := terminal.read(4096):
                shown += chunk
        out, _ = process.communicate()
    assert b"profit 15,552.79" in shown
    assert b"\x1b[2K" in shown
    assert json.loads(out)["status"] == "optimal"


def test_reading_and_writing_come_out_of_the_time_limit(tmp_path, monkeypatch):
    limits = []

    def note_limit(problem, options, **_):
        limits.append(options.time_limit)
        return Result(status="no_solution", stopped_by="time_limit")

    monkeypatch.setattr("lotwise.solve", note_limit)
    invoke("solve", PAPER, "--time-limit", "600")
    invoke("solve", BENCH / "plant-xl.json", "--time-limit", "600", "-o", tmp_path / "plan.xlsx")
    assert limits[0] < 600
    assert limits[1] < 597


@pytest.mark.parametrize("value", ["Größe 😀", 10**30, [1e-7, {}, [], None, 'a"\n']])
def test_json_is_ascii_and_keeps_every_value(value):
    text = json_text({"metadata": value})
    assert text.isascii()
    assert text.startswith('{\n  "metadata": ')
    assert json.loads(text) == {"metadata": value}
