"""`stored/` has `moulding-shop` and its plan, as commit b3aa093 wrote them."""

import json
from dataclasses import replace
from functools import partial
from pathlib import Path

import pytest

from lotwise_schemas import dump_problem, dump_result, load_problem, load_result
from lotwise_schemas.examples import example
from lotwise_schemas.sheets import Loaded, read_any, read_plan
from lotwise_schemas.studies.plans import load_plan
from tests.paths import read

STORED = Path(__file__).parent / "stored"
PROBLEM = load_problem(example("moulding-shop"))
RESULT = load_result(read(STORED / "result.json"))
in_every_form = pytest.mark.parametrize("form", ["json", "xlsx", "zip"])


@in_every_form
def test_a_stored_problem_and_its_result_open_whole(form):
    assert read_any((STORED / f"problem.{form}").read_bytes()) == Loaded(PROBLEM)
    assert read_any((STORED / f"result.{form}").read_bytes()) == Loaded(RESULT)


@in_every_form
def test_a_stored_result_is_a_plan(form):
    source, load = (STORED / f"result.{form}").read_bytes(), partial(load_plan, problem=PROBLEM)
    plan = read_plan(source, PROBLEM, load).value
    assert [row.levels for row in plan.maintenance] == [row.levels for row in RESULT.maintenance]
    assert [lot.quantity for lot in plan.lots] == [lot.quantity for lot in RESULT.lots]


def test_a_problem_is_dumped_to_the_text_that_its_jobs_digest_was_taken_from():
    stored = json.dumps(read(STORED / "problem.json"), sort_keys=True)
    assert json.dumps(dump_problem(PROBLEM), sort_keys=True) == stored
    as_lists = replace(PROBLEM, required_pm=[], pm_change_cost=0)
    assert json.dumps(dump_problem(as_lists), sort_keys=True) == stored


def test_what_a_stored_result_lacks_is_zero_or_null():
    data = dump_result(RESULT)
    assert (data["breakdown"]["roster"], data["breakdown"]["changes"]) == (0, 0)
    assert RESULT.breakdown.profit == pytest.approx(RESULT.profit)
    assert [data["maintenance"][0][key] for key in ("roster", "closing_age")] == [None, None]
