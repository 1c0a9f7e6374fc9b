"""How a time limit is shared between reading, the search and the result."""

import time
from dataclasses import replace

import pytest

from lotwise import Options
from lotwise.driver import pool
from lotwise.runtime.deadline import search_seconds
from tests.engine.solving import case


def limited(name, seconds, copies=1):
    """Only its sizes count here, so its ids may repeat."""
    problem = case(name)
    rows = {"products": problem.products * copies, "machines": problem.machines * copies}
    return replace(problem, options=Options(time_limit=seconds), **rows)


def test_the_time_already_spent_comes_out_of_the_limit():
    assert search_seconds(limited("plant-m", 60)) == 60
    assert search_seconds(limited("plant-m", 60), spent=2.5) == 57.5


def test_a_large_plant_stops_early_unless_a_tenth_of_its_limit_is_enough_to_conclude():
    assert 2 < search_seconds(limited("plant-xl", 5, copies=10)) < 4
    assert search_seconds(limited("plant-xl", 300, copies=10)) == 300


@pytest.mark.parametrize(("limit", "left"), [(0.2, 0.2), (2, 1), (20, 5)])
def test_the_search_always_keeps_some_time(limit, left):
    assert search_seconds(limited("plant-m", limit), spent=100) == left


def test_the_pool_counts_from_the_callers_start(monkeypatch):
    told = []
    monkeypatch.setattr(pool, "search_seconds", lambda _, spent: told.append(spent) or 0.0)
    pool.run_on_pool(case("paper-1"), 1, lambda _: None, bool, since=time.monotonic() - 1000)
    assert told[0] >= 1000
