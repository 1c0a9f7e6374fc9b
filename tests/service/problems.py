"""The problems that the service's tests send, and what must come of them."""

import pytest

from tests.paths import BENCH, CASES, EXPECTED, read


def case(name, **options):
    return read(CASES / f"{name}.json") | {"options": {"gap": 0, **options}}


def small():
    return case("paper-2")


def chunked():
    """The same problem, solved in a way that cannot do without chunks."""
    return case("paper-2", method="enumerate")


def one_chunk(**options):
    """Its PM is pinned, so there is one PM plan to enumerate."""
    return case("paper-1-plan-1", method="enumerate", **options)


def wordy(**options):
    """The same as `small`, but its problem and its result have over a mebibyte each."""
    problem = case("paper-2", **options)
    problem["products"] += [{"id": f"{n:0999}", "demand": 0, "price": 0} for n in range(1100)]
    return problem


def endless(time_limit=600):
    """One that has a plan within seconds, and no proof in any test's time."""
    return read(BENCH / "plant-m.json") | {"options": {"gap": 0, "time_limit": time_limit}}


def endless_in_chunks():
    """One that has a chunk for every worker from the start, however slowly it was prepared."""
    problem = case("paper-1", method="enumerate", time_limit=600)
    problem["machines"][0]["pm_slots"] = 3
    return problem


def assert_ends_right(cluster, api, job_id, name="paper-2"):
    """The job has the case's proven optimum, and one event, which holds the same."""
    result = api.result(job_id)
    assert (result["status"], result["stopped_by"], result["gap"]) == ("optimal", "proof", 0)
    assert result["profit"] == pytest.approx(EXPECTED[name]["profit"], abs=0.01)
    cluster.wait_until_idle()
    [event] = cluster.events(job_id)
    assert event["type"] == "lotwise.job.completed"
    assert event["data"]["result"] == result
    return result
