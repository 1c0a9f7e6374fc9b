import json
import subprocess
import sys
from xml.etree import ElementTree

import openpyxl
import pytest

from tests.cli.running import invoke, press_ctrl_c_at, started
from tests.engine.studies.asking import ask, by_hand, case, comparable, plan_by_hand, with_machine
from tests.paths import CASES

# Each would break, or vanish from, a picture that took it for anything but text.
NAME, MACHINE, PRODUCT, LEVEL = r"$\frac$ & <b>", "$x^$", "_hidden", "=1+1"
HISTORY = [{"time": 3}, {"time": 5}, {"time": 6}, {"time": 9, "event": 0}]


@pytest.fixture
def files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    problem = with_machine(by_hand(), shift={"distribution": "weibull", "shape": 2, "scale": 2})
    problem |= {"name": NAME, "currency": "$", "time_unit": "hour"}
    plan = plan_by_hand(50, 50, levels=(["full"], ["none"]))
    data = {"history": HISTORY}
    for name, document in (("problem", problem), ("plan", plan)):
        text = json.dumps(document)
        for plain, awkward in (("M", MACHINE), ("A", PRODUCT), ("full", LEVEL)):
            text = text.replace(f'"{plain}"', json.dumps(awkward))
        data[name] = json.loads(text)
        (tmp_path / f"{name}.json").write_text(text)
    (tmp_path / "history.csv").write_text("time,event\n3,1\n5,1\n6,1\n9,0\n")
    return data


def words_in(picture):
    return " | ".join(ElementTree.parse(picture).getroot().itertext())


@pytest.mark.parametrize(
    ("command", "kind", "arguments", "printed", "drawn", "sheet"),
    [
        ("compare problem.json", "comparison", {}, "Quality first", "Gain ($)", "gain_by_term"),
        (
            "sweep problem.json --vary products.price --set 9,11 --simulate 50 --seed 2",
            "sweep",
            {"vary": "products.price", "set": [9, 11], "simulate": 50, "seed": 2},
            "The simulated profit is highest at 11",
            "products.price ($)",
            "simulations",
        ),
        (
            "patterns problem.json --period 2 --profit",
            "patterns",
            {"period": "2", "profit": True},
            LEVEL,
            "Available (hour)",
            "patterns",
        ),
        ("evaluate problem.json plan.json", "evaluation", {}, "keeps every rule", PRODUCT, "lots"),
        (
            "simulate problem.json plan.json --runs 70 --seed 9",
            "simulation",
            {"runs": 70, "seed": 9},
            "in 70 runs",
            MACHINE,
            "histogram",
        ),
        ("fit history.csv", "fit", {}, '{"distribution": ', "weibull, AIC", "fits"),
    ],
)
def test_a_command_prints_draws_and_writes_its_answer(
    files, command, kind, arguments, printed, drawn, sheet
):
    inputs = {name: data for name, data in files.items() if f"{name}." in command}

    for_people = invoke(*command.split(), "--plot", "picture.svg")
    for_programs = invoke(*command.split(), "--json", "-o", "answer.xlsx")

    assert (for_people.exit_code, for_programs.exit_code) == (0, 0)
    assert printed in " ".join(for_people.stdout.split())
    assert drawn in words_in("picture.svg")
    assert kind == "fit" or NAME in words_in("picture.svg")
    expected = ask(kind, **inputs, **arguments)
    assert comparable(json.loads(for_programs.stdout)) == comparable(expected)
    book = openpyxl.load_workbook("answer.xlsx")
    assert book[sheet].max_row > 1
    assert all(cell.data_type != "f" for page in book for row in page.rows for cell in row)


@pytest.mark.parametrize(
    ("command", "printed", "drawn", "sheet", "cell"),
    [
        ("compare", "M full 1.826 hour", "Fixed interval", "intervals", "full"),
        ("patterns --age 3", "2 rosters and an opening age of 3", "from age 3", "patterns", "long"),
    ],
)
def test_a_carried_machine_shows_in_the_tables_the_picture_and_the_workbook(
    tmp_path, command, printed, drawn, sheet, cell
):
    problem = with_machine(
        by_hand() | {"time_unit": "hour"},
        wear="carried",
        failure={"distribution": "weibull", "shape": 2, "scale": 1},
        pm_levels=[{"id": "full", "cost": 30, "effect": 1}],
        rosters=[{"id": "days", "working_time": 1}, {"id": "long", "working_time": 2, "cost": 5}],
        repair_cost=9,
        restoration_cost=0,
    )
    picture, book = tmp_path / "picture.svg", tmp_path / "answer.xlsx"

    done = invoke(*command.split(), "-", "--plot", picture, "-o", book, problem=problem)

    assert printed in " ".join(done.stdout.split())
    assert drawn in words_in(picture)
    assert cell in list(openpyxl.load_workbook(book)[sheet].values)[-1]


def test_a_solved_plan_is_drawn_and_its_workbook_is_a_plan(files, tmp_path):
    invoke("solve", "problem.json", "-o", "plan.xlsx", "--plot", "plan.PNG")

    evaluated = invoke("evaluate", "problem.json", "plan.xlsx", "--json")

    solved = json.loads(invoke("solve", "problem.json", "--json").stdout)
    assert json.loads(evaluated.stdout)["profit"] == pytest.approx(solved["profit"])
    assert (tmp_path / "plan.PNG").read_bytes().startswith(b"\x89PNG")


def test_a_plan_that_breaks_a_rule_ends_with_status_3_and_no_picture(tmp_path):
    (tmp_path / "plan.json").write_text(json.dumps(plan_by_hand(120)))

    done = invoke(
        "evaluate", "-", tmp_path / "plan.json", "--plot", tmp_path / "x.png", problem=by_hand()
    )

    assert done.exit_code == 3
    assert "This plan breaks 1 rule." in done.stdout
    assert "0.2 more than" in " ".join(done.stdout.split())
    assert not (tmp_path / "x.png").exists()


def test_a_comparison_of_an_infeasible_problem_ends_with_status_3_and_its_reasons():
    done = invoke("compare", CASES / "infeasible.json")

    assert done.exit_code == 3
    assert "- Integrated: Product" in done.stdout


@pytest.mark.parametrize(
    ("command", "words"),
    [
        ("sweep problem.json --vary pm_budget --set 5,-5", "--set: The point -5 "),
        ("sweep problem.json --vary pm_budget --set 5,x", '"x" is not a number'),
        ("sweep problem.json --vary pm_budget --set nan", "NaN"),
        ("sweep problem.json --vary pm_budget", "set or scale is required"),
        ("simulate problem.json plan.json --runs 1000001", "--runs: runs is past the limit"),
        ("simulate - -", "Only one of"),
        ("simulate problem.json plan.json -o plan.json", "the input itself"),
        ("evaluate problem.json problem.json", "lots is required"),
        ("compare problem.json --plot x.pdf", ".png or .svg"),
        ("compare problem.json --plot nowhere/x.png", "Cannot write"),
        ("compare problem.json --time-limit -1", "--time-limit"),
    ],
)
@pytest.mark.usefixtures("files")
def test_bad_input_ends_with_status_2_and_its_cause(command, words):
    done = invoke(*command.split())

    assert (done.exit_code, done.stdout) == (2, "")
    assert words in done.stderr


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("time,event\n5,0\n9,0\n", "no failures"),
        ("time,entry\n5,1\n4,7\n", "B3"),
        ("time,event,censored\n5,1,0\n4,1,1\n", "C3"),
        ("time,censored\n5,0\n4,maybe\n", "B3"),
    ],
)
def test_a_bad_history_is_refused(tmp_path, text, words):
    (tmp_path / "history.csv").write_text(text)

    done = invoke("fit", tmp_path / "history.csv")

    assert done.exit_code == 2
    assert words in done.stderr


def test_ctrl_c_gives_the_points_so_far(tmp_path):
    (tmp_path / "slow.json").write_text(json.dumps(case("paper-1")))
    points = ",".join(map(str, range(200)))

    with started(
        "sweep", tmp_path / "slow.json", "--vary=pm_budget", "--set", points, "--json"
    ) as run:
        press_ctrl_c_at("parts done", run)
        answer = json.loads(run.communicate()[0])

    assert (run.returncode, answer["complete"]) == (0, False)
    assert {"proof", "cancel"} == {point["stopped_by"] for point in answer["points"]}


@pytest.mark.usefixtures("files")
def test_matplotlib_is_loaded_only_for_a_plot():
    script = (
        "import sys; from lotwise_cli.main import main;"
        "main(['simulate', 'problem.json', 'plan.json'], standalone_mode=False);"
        "sys.exit('matplotlib' in sys.modules)"
    )

    assert subprocess.run([sys.executable, "-c", script], capture_output=True).returncode == 0


def test_one_command_draws_the_papers_five_figures(tmp_path):
    done = invoke("figures", tmp_path / "new", "--format", "svg")

    assert done.exit_code == 0
    for number in range(2, 7):
        assert f"Figure {number}:" in words_in(tmp_path / "new" / f"figure-{number}.svg")
