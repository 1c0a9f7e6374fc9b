"""Chunks that are evaluated while another is: in a child process."""

import contextlib
import threading
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from fractions import Fraction
from itertools import chain, repeat

import psutil
import pytest

from lotwise import Options
from lotwise.driver import evaluators, pipeline
from lotwise.runtime.children import borrow
from lotwise.runtime.cores import available_cores
from lotwise.runtime.deadline import Deadline
from lotwise.search.messages import Brief, Chunk, Node, Smoothing
from tests.engine.solving import case, never, prepared_for
from tests.paths import EXPECTED


def evaluate(prepared, task, stop=never):
    return evaluators.evaluate(prepared, Chunk(7, task), Brief(), Deadline.after(120, stop))


def children():
    found = []
    for child in psutil.Process().children():
        with contextlib.suppress(psutil.Error):
            found += [child] * ("lotwise.driver.evaluators" in child.cmdline())
    return found


@pytest.fixture(autouse=True)
def a_child_is_ready():
    with borrow("lotwise.driver.evaluators") as child:
        child.await_loading()


@pytest.fixture(autouse=True)
def another_chunk_is_running():
    entered, released = threading.Event(), threading.Event()

    def stand_still():
        entered.set()
        return released.wait()

    with ThreadPoolExecutor() as threads:
        threads.submit(evaluate, prepared_for(case("paper-1")), Node(), stand_still)
        entered.wait()
        yield
        released.set()


def test_a_child_solves_one_problem_after_another():
    for name in ("paper-1", "lot-multiple", "paper-1"):
        prepared = prepared_for(case(name))
        for _ in range(2):
            outcome = evaluate(prepared, Node(seconds=120))
            assert outcome.chunk_id == 7
            assert outcome.plan.profit == pytest.approx(EXPECTED[name]["profit"], rel=1e-4)
    assert children()


def test_a_stop_reaches_the_child_and_is_over_for_its_next_chunk():
    small = prepared_for(case("paper-1"))
    evaluate(small, Node())
    # A node that takes seconds to bound, and a stop that comes only once the child has it.
    answers = chain([False], repeat(True))
    stopped = evaluate(prepared_for(case("shop-l")), Node(), stop=lambda: next(answers))
    assert not stopped.finished
    assert stopped.rest == (Node(),)
    assert evaluate(small, Node()).finished


def test_a_child_that_is_killed_loses_only_its_chunk():
    def kill():
        for child in children():
            with contextlib.suppress(psutil.Error):
                child.kill()
        return False

    assert evaluate(prepared_for(case("plant-l")), Node(), stop=kill) is None
    assert evaluate(prepared_for(case("paper-1")), Node()).finished


def test_a_bug_in_a_child_is_raised_with_its_cause():
    with pytest.raises(RuntimeError, match="The brief is older than this Smoothing chunk"):
        evaluate(prepared_for(case("paper-1")), Smoothing())


def test_a_child_takes_options_of_the_callers_own_class_and_numbers():
    class Ours(Options):
        pass

    problem = replace(case("paper-1"), options=Ours(gap=Fraction(1, 10_000)))
    assert evaluate(pipeline.prepare(problem, stop=never), Node(seconds=120)).finished


def test_chunks_beyond_the_cores_neither_start_more_children_nor_wait_for_one():
    prepared, count = prepared_for(case("plant-l")), available_cores() + 3
    all_running = threading.Barrier(count, timeout=60)

    def run():
        arrived = False

        def stop():
            nonlocal arrived
            if not arrived:
                arrived = True
                all_running.wait()
            return True

        return evaluate(prepared, Node(), stop)

    with ThreadPoolExecutor(count) as threads:
        futures = [threads.submit(run) for _ in range(count)]
    assert all(future.result().rest == (Node(),) for future in futures)
    assert 1 <= len(children()) <= max(1, available_cores() - 1)
