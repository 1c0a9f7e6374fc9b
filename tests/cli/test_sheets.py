"""Spreadsheets through the command."""

import json
from itertools import pairwise

import pytest

from lotwise_schemas import load_problem
from tests.cli.running import PAPER, invoke
from tests.paths import EXPECTED, ROOT, read
from tests.schemas.sheets.books import PROBLEM, as_workbook, opened, saved, tables


@pytest.fixture(autouse=True)
def _in_a_folder_of_its_own(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def convert_through(*names):
    for source, output in pairwise(names):
        assert invoke("convert", source, output).exit_code == 0


def test_convert_goes_through_every_form(tmp_path):
    convert_through(PAPER, "a.xlsx", "b/", "c.zip", "d.json")
    assert load_problem(read(tmp_path / "d.json")) == load_problem(read(PAPER))


def test_a_filled_in_template_is_solved_into_a_workbook_that_converts(tmp_path):
    invoke("example", "paper-1", "-o", "plant.xlsx")
    template = opened((tmp_path / "plant.xlsx").read_bytes())
    template["products"]["K1"] = "Description"
    (tmp_path / "plant.xlsx").write_bytes(saved(template))
    ran = invoke("solve", "plant.xlsx", "--gap", 0, "--workers", 1, "--json", "-o", "plan.xlsx")
    result = json.loads(ran.stdout)
    assert result["profit"] == pytest.approx(EXPECTED["paper-1"]["profit"], abs=0.01)
    assert result["warnings"][0]["code"] == "skipped_column"
    assert ran.stderr.count("products!K1") == 1
    convert_through("plan.xlsx", "plan/", "plan.json")
    assert read(tmp_path / "plan.json") == result


def test_faults_are_listed_with_their_cells(tmp_path):
    (tmp_path / "plant.xlsx").write_bytes(as_workbook(tables({"products!B2": "#REF!"})))
    ran = invoke("check", "plant.xlsx")
    assert (ran.exit_code, ran.stdout) == (2, "")
    assert "products!B2: price is the error #REF!" in ran.stderr


def test_a_flag_replaces_a_setting_and_takes_the_blame_for_itself(tmp_path):
    (tmp_path / "plant.xlsx").write_bytes(as_workbook(tables()))
    assert "--gap: gap must not be negative" in invoke("solve", "plant.xlsx", "--gap", -1).stderr


def test_an_older_problems_files_are_neither_mixed_in_nor_deleted(tmp_path):
    assert invoke("example", "moulding-shop", "-o", "plant/").exit_code == 0
    (tmp_path / "plant" / "notes.csv").write_text("mine")
    assert invoke("example", "moulding-shop", "-o", "plant/").exit_code == 0
    before = {path: path.read_bytes() for path in (tmp_path / "plant").iterdir()}
    ran = invoke("convert", PAPER, "plant/")
    assert ran.exit_code == 2
    assert "working_time.csv" in ran.stderr
    assert {path: path.read_bytes() for path in (tmp_path / "plant").iterdir()} == before


@pytest.mark.parametrize(
    ("output", "words"),
    [
        ("plant.csv", "a folder"),
        ("plant.xls", ".xlsx"),
        ("a/", "the input itself"),
        ("no/b/", "No such"),
    ],
)
def test_a_name_that_cannot_be_written_is_refused(output, words):
    convert_through(PAPER, "a/")
    ran = invoke("convert", "a", output)
    assert ran.exit_code == 2
    assert words in ran.stderr


def test_a_csv_files_encoding_can_be_stated():
    folder = ROOT / "tests/data/faults/csv-cp1250"
    ran = invoke("convert", folder, "-", "--encoding", "windows-1250")
    assert (json.loads(ran.stdout)["products"][0]["id"], ran.stderr) == ("přepravka", "")
    assert "[doubtful_encoding]" in invoke("check", folder).stderr
    assert "not a known encoding" in invoke("check", folder, "--encoding", "x").stderr


def test_own_headers_are_said_by_a_flag_or_a_file(tmp_path):
    (plant := tmp_path / "plant.xlsx").write_bytes(as_workbook(tables({"routings!C1": "Nopeus"})))
    (columns := tmp_path / "columns.csv").write_text("header,name\nNopeus,rate\n")
    assert "--column HEADER=NAME" in invoke("check", str(plant)).stderr
    for flags in (["--column", "Nopeus=rate"], ["--columns", str(columns)]):
        checked = json.loads(invoke("check", str(plant), "--json", *flags).stdout)
        assert load_problem(checked["problem"]) == PROBLEM
    assert 'Did you mean "rate"' in invoke("check", str(plant), "--column", "Nopeus=rat").stderr
