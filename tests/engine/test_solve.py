import contextlib
import subprocess
import sys
import time
from dataclasses import replace

import psutil
import pytest

import lotwise
from lotwise.runtime.cores import available_cores, local_workers
from tests.engine.solving import case, solved
from tests.paths import BENCH, EXPECTED, read

BEST_KNOWN = read(BENCH / "expected.json")["plant-l"]["best_known"]


@pytest.mark.parametrize("time_limit", [0.001, 1.5])
def test_a_short_time_limit_still_gives_a_plan_and_a_true_bound(time_limit):
    result = solved(case("plant-l"), workers=2, time_limit=time_limit)
    assert (result.status, result.stopped_by) == ("feasible", "time_limit")
    assert result.bound is None or result.bound >= BEST_KNOWN


def test_progress_closes_in_and_a_stop_keeps_the_best_plan():
    seen = []
    result = lotwise.solve(case("plant-m"), on_progress=seen.append, stop=lambda: len(seen) > 5)
    assert (result.status, result.stopped_by) == ("feasible", "cancel")
    profits, bounds = [p.profit for p in seen], [p.bound for p in seen]
    assert profits == sorted(profits)
    assert bounds == sorted(bounds, reverse=True)
    assert (result.profit, result.bound) == pytest.approx((profits[-1], bounds[-1]))


def test_a_solver_that_is_killed_leaves_the_best_plan_and_a_true_bound():
    def kill_solvers():
        for child in psutil.Process().children():
            with contextlib.suppress(psutil.Error):
                if "lotwise.mip.backend" in child.cmdline():
                    child.kill()
        return False

    result = lotwise.solve(case("lot-multiple"), workers=1, stop=kill_solvers)
    assert (result.status, result.stopped_by) == ("feasible", "failure")
    assert result.bound >= EXPECTED["lot-multiple"]["profit"]


def test_solvers_end_with_a_caller_that_is_killed():
    code = "from lotwise.driver import pipeline; pipeline.warm_up(); print(flush=True); input()"
    with subprocess.Popen([sys.executable, "-c", code], stdin=-1, stdout=-1) as caller:
        caller.stdout.readline()
        (solver,) = psutil.Process(caller.pid).children()
        caller.kill()
    for _ in range(300):
        if not solver.is_running() or solver.status() == "zombie":
            return
        time.sleep(0.1)
    pytest.fail("The solver outlived its caller.")


def test_a_plan_on_expected_time_warns_of_its_risk():
    (warning,) = solved(case("paper-1")).warnings
    assert (warning.code, warning.amount) == (
        "low_completion_probability",
        pytest.approx(0.57, abs=0.005),
    )
    assert not solved(case("capacity-confidence")).warnings


@pytest.mark.parametrize(
    ("files", "limit"),
    [
        ({"cpu.max": "50000 100000"}, 1),
        ({"cpu/cpu.cfs_quota_us": "100000", "cpu/cpu.cfs_period_us": "100000"}, 1),
        ({"cpu.max": "250000 100000"}, 3),
        ({"cpu.max": "max 100000"}, 64),
        ({"cpu/cpu.cfs_quota_us": "-1", "cpu/cpu.cfs_period_us": "100000"}, 64),
    ],
)
def test_cores_follow_the_containers_limit(tmp_path, monkeypatch, files, limit):
    monkeypatch.setattr("os.sched_getaffinity", lambda _: range(64))
    (tmp_path / "cpu").mkdir()
    for name, text in files.items():
        (tmp_path / name).write_text(text)
    assert available_cores(tmp_path) == limit


def test_a_hand_built_problem_is_solved_or_refused_with_all_its_faults():
    problem = lotwise.Problem(
        periods=(lotwise.Period(id="Jan"), lotwise.Period(id="Feb")),
        products=(lotwise.Product(id="A", demand=[10, 20], price=5, holding_cost=1),),
        machines=(lotwise.Machine(id="press"),),
        routings=(lotwise.Routing(product="A", machine="press", rate=100, setup_cost=25),),
    )
    # One lot in February, with January's demand left waiting for free.
    assert lotwise.solve(problem).profit == pytest.approx(30 * 5 - 25)
    faulty = replace(problem, products=(lotwise.Product(id="B", demand=[10], price=5),))
    with pytest.raises(ValueError, match=r'(?s)time_limit.*demand has 1 number.*no product "A"'):
        lotwise.solve(faulty, lotwise.Options(time_limit=-1))


def test_workers_are_one_for_each_core_unless_asked_and_never_more_than_four():
    cores = available_cores()
    assert [local_workers(wanted) for wanted in (None, 1, 3, 10**6)] == [cores, 1, 3, 4 * cores]
