"""What the commands do without solving."""

import json

import pytest

from lotwise_cli.main import COMMANDS
from lotwise_schemas import load_problem
from lotwise_schemas.examples import EXAMPLES, example
from tests.cli.running import PAPER, invoke, run
from tests.paths import BENCH, WEAR, read
from tests.schemas.inputs import changed, plant


@pytest.mark.parametrize("args", [["--help"], ["check", PAPER]], ids=["help", "check"])
def test_help_and_check_import_neither_the_solvers_nor_the_service(args):
    done = run(*args, env={"PYTHONPROFILEIMPORTTIME": "1"})
    imported = {line.split("|")[-1].strip().split(".")[0] for line in done.stderr.splitlines()}
    assert done.returncode == 0
    assert "click" in imported
    assert not imported & {"ortools", "flask", "celery", "redis"}


@pytest.mark.parametrize("name", COMMANDS)
def test_every_listed_command_exists_and_has_help(name):
    assert f"\n  {name} " in invoke("--help").stdout
    assert f"Usage: lotwise {name} [OPTIONS]" in invoke(name, "--help").stdout


def test_check_says_what_it_read_and_how_large_the_space_is():
    done = invoke("check", PAPER)
    assert (done.exit_code, done.stderr) == (0, "")
    assert "3 periods, 2 products, 1 machine, 2 routings" in done.stdout
    assert "19,683" in done.stdout
    assert "10^2817" in invoke("check", BENCH / "plant-xl.json").stdout


def test_check_shows_ages_rosters_and_the_rules_of_the_week():
    data = read(WEAR / "rosters.json")
    data["machines"][0]["max_age"] = [600] * (len(data["periods"]) - 1) + [300]
    data["required_pm"] = [{"machine": "press", "any_of": ["service"]}]
    data["previous_plan"] = {
        "maintenance": [{"machine": "press", "period": "W1", "levels": ["none"]}]
    }
    said = " ".join(invoke("check", "-", problem=data).stdout.split())
    assert "press carried 420 300 to 600 one shift 40 two shifts 80" in said
    assert "1 required PM" in said
    assert "The previous plan covers 1 of" in said
    assert "Wear" not in invoke("check", PAPER).stdout


def test_check_spells_out_the_dates_and_counts_working_days_without_the_holiday():
    presses = json.loads(invoke("example", "presses").stdout)
    said = invoke("check", "-", problem=presses).stdout
    assert "from Mon 5 Apr 2027 to Sun 4 Jul 2027, with 64 working days" in said
    assert "It runs" not in invoke("check", PAPER).stdout


def test_check_gives_json_on_standard_output_and_warnings_on_standard_error():
    data = changed({"/products/0/price": 1})
    done = invoke("check", "-", "--json", problem=data)
    answer = json.loads(done.stdout)
    assert load_problem(answer["problem"]) == load_problem(data)
    assert answer["space"] == {"patterns": {"press": 27}, "plans": "19683"}
    assert done.stderr == f"Warning: {answer['warnings'][0]['message']} [price_below_cost]\n"


def test_many_warnings_of_one_kind_do_not_bury_the_answer():
    lines = invoke("check", "-", problem=plant(products=101)).stderr.splitlines()
    assert len(lines) == 6
    assert "95 more" in lines[-1]


@pytest.mark.parametrize("command", ["check", "solve"])
def test_bad_input_exits_with_2_and_lists_every_fault(command):
    data = changed({"/products/1/demand": [1], "/routings/0/machine": "\x1b[2J\x9b[bold]"})
    done = invoke(command, "-", "--json", problem=data)
    assert (done.exit_code, done.stdout) == (2, "")
    heading, first, second = done.stderr.splitlines()
    assert heading == "Error: The input has 2 faults."
    assert first.startswith('  /products/1/demand: Product "B": demand has 1 number')
    assert second.endswith('no machine "\\u001b[2J\\x9b[bold]". [unknown_id]')


def test_a_file_that_cannot_be_read_is_bad_input(tmp_path):
    missing, folder = invoke("check", tmp_path / "paper-1"), invoke("check", tmp_path)
    assert (missing.exit_code, folder.exit_code) == (2, 2)
    assert "lotwise example paper-1" in missing.stderr
    assert "no CSV files" in folder.stderr


def test_an_endless_input_is_refused_at_the_limit():
    assert "32 MiB" in invoke("check", "/dev/zero").stderr


@pytest.mark.parametrize(
    ("flags", "words"),
    [
        (["--time-limit", "86401"], "--time-limit: time_limit is past the limit of 86,400"),
        (["--gap", "nan"], "--gap: gap is NaN"),
        (["--seed", "-1"], "--seed: seed must not be negative"),
        (["--method", "enumerate"], "the limit is 1,000,000"),
        (["--method", "guess"], "'guess' is not one of"),
        (["--workers", "0"], "--workers"),
        (["--workers", "2", "--server", "http://127.0.0.1"], "its own workers"),
        (["--server", "plans:8000"], "plain URL"),
        (["-o", "plan.pdf"], "must end in .json"),
        (["-o", "missing/plan.json"], "No such file or directory"),
        (["-o", "./plant.json"], "is the input itself"),
    ],
)
def test_bad_flags_are_refused_before_solving(flags, words, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr("lotwise.solve", lambda *_, **__: pytest.fail("It began to solve."))
    (tmp_path / "plant.json").write_bytes((BENCH / "plant-s.json").read_bytes())
    done = invoke("solve", "plant.json", *flags)
    assert done.exit_code == 2
    assert words in done.stderr
    assert [path.name for path in tmp_path.iterdir()] == ["plant.json"]


def test_examples_are_listed():
    assert all(name in invoke("example").stdout for name in EXAMPLES)
    listed = json.loads(invoke("example", "--json").stdout)["examples"]
    assert {each["name"]: each["description"] for each in listed} == EXAMPLES


def test_an_example_is_printed_or_written_as_a_problem(tmp_path):
    assert json.loads(invoke("example", "paper-2").stdout) == example("paper-2")
    assert invoke("example", "paper-2", "-o", tmp_path / "a.json").stdout == ""
    assert json.loads((tmp_path / "a.json").read_text()) == example("paper-2")


def test_presses_lead_the_examples_and_the_papers_comes_with_its_caveat():
    assert invoke("example").stdout.startswith("presses ")
    assert invoke("example", "presses").stderr == ""
    assert "40% less in simulation" in invoke("example", "paper-1").stderr


def test_an_unknown_example_gets_the_nearest_name():
    done = invoke("example", "molding-shop")
    assert done.exit_code == 2
    assert 'Did you mean "moulding-shop"?' in done.stderr


def test_a_file_that_is_replaced_keeps_its_permissions_and_its_links(tmp_path):
    real, link = tmp_path / "real.json", tmp_path / "link.json"
    real.touch(mode=0o600)
    link.symlink_to(real)
    invoke("example", "paper-2", "-o", link)
    assert json.loads(real.read_text()) == example("paper-2")
    assert (link.is_symlink(), real.stat().st_mode & 0o777) == (True, 0o600)


def test_a_name_that_the_terminal_cannot_encode_is_spelt_out(tmp_path):
    (tmp_path / "a.json").write_text(json.dumps(changed({"/name": "工場"})))
    done = run("check", tmp_path / "a.json", env={"PYTHONIOENCODING": "latin-1"})
    assert done.stdout.startswith('"\\u5de5\\u5834" is valid.')
