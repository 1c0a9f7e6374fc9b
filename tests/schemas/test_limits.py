import pytest

from lotwise_schemas import load_problem
from tests.schemas.inputs import faults_of, levels, places, plant


def nested(depth):
    return {"a": nested(depth - 1)} if depth > 1 else {}


def enumerated(**size):
    return plant(**size) | {"options": {"method": "enumerate"}}


def different_times(count):
    times = [0, 1, *range(1, count + 1)]
    return plant(periods=len(times), working_time=times, pm_levels=levels(4), pm_slots=10)


def carried(levels_with_none=2, **more):
    listed = [{"id": level} for level in range(levels_with_none - 1)]
    return plant(wear="carried", pm_levels=listed, **more)


def rosters(count):
    return [{"id": each, "working_time": each + 1} for each in range(count)]


def due(count, periods, machines):
    """Rows whose windows are single periods, spread evenly."""
    places = [(n // periods % machines, n % periods) for n in range(count)]
    rows = [{"machine": m, "any_of": [0], "earliest": t, "latest": t} for m, t in places]
    return carried(periods=periods, machines=machines) | {"required_pm": rows}


# The problem of a given size, the limit on that size, where it is broken, and how it is named.
LIMITS = {
    "products": (lambda n: plant(products=n), 5000, "/products", "5,000"),
    "periods": (lambda n: plant(periods=n), 400, "/periods", "400"),
    "machines": (lambda n: plant(machines=n), 200, "/machines", "200"),
    "product periods": (lambda n: plant(products=n, periods=400), 1250, "/products", "500,000"),
    "routing periods": (
        lambda n: plant(products=10, periods=400, machines=200, routings=n),
        1250,
        "/routings",
        "500,000",
    ),
    "slots": (lambda n: plant(pm_levels=levels(1), pm_slots=n), 64, "/machines/0/pm_slots", "64"),
    "patterns": (
        lambda n: plant(pm_levels=levels(n), pm_slots=2),
        1024,
        "/machines/0/pm_slots",
        "1,048,576",
    ),
    "patterns over slot counts": (
        lambda n: plant(pm_levels=levels(2), pm_slots=[n, 1]),
        19,
        "/machines/0/pm_slots",
        "1,048,576",
    ),
    "patterns over working times": (different_times, 16, "/machines", "16,777,216"),
    "patterns on rosters": (
        lambda n: plant(pm_levels=levels(2), pm_slots=18, rosters=rosters(n)),
        4,
        "/machines/0/pm_slots",
        "1,048,576",
    ),
    "patterns over rosters' times": (
        lambda n: plant(machines=n, pm_levels=levels(2), pm_slots=18, rosters=rosters(4)),
        16,
        "/machines",
        "16,777,216",
    ),
    "rosters": (lambda n: plant(rosters=rosters(n)), 16, "/machines/0/rosters", "16"),
    "choices": (
        lambda n: carried(4, pm_slots=5, rosters=rosters(n)),
        4,
        "/machines/0/pm_slots",
        "4,096",
    ),
    "choices in all": (
        lambda n: carried(10, pm_slots=3, machines=20, periods=n),
        100,
        "/machines",
        "2,000,000",
    ),
    "inspections": (
        lambda n: carried(working_time=n, inspection_interval=1, pm_slots=[1, 2]),
        1000,
        "/machines/0/inspection_interval",
        "1,000",
    ),
    "inspections in all": (
        lambda n: carried(10, pm_slots=2, machines=5, periods=n, inspection_interval=0.001),
        100,
        "/machines",
        "50,000,000",
    ),
    "required PM": (lambda n: due(n, 400, 2), 10_000, "/required_pm", "10,000"),
    "overlapping required PM": (lambda n: due(n, 2, 1), 32, "/required_pm", "the limit is 16"),
    "enumerated plans": (
        lambda n: enumerated(periods=n, pm_levels=levels(10), pm_slots=1),
        6,
        "/options/method",
        "1,000,000",
    ),
    "time limit": (
        lambda n: plant() | {"options": {"time_limit": n}},
        86_400,
        "/options/time_limit",
        "86,400",
    ),
    "metadata": (lambda n: plant() | {"metadata": {"a": "x" * (n - 8)}}, 16384, "/metadata", "16"),
    "nesting": (
        lambda n: plant() | {"metadata": nested(n - 1)},
        32,
        "/metadata" + "/a" * 31,
        "32",
    ),
    "text": (lambda n: plant() | {"name": "x" * n}, 1000, "/name", "1,000"),
}


@pytest.mark.parametrize("name", LIMITS)
def test_a_limit_may_be_reached_but_not_passed(name):
    make, limit, pointer, words = LIMITS[name]
    load_problem(make(limit))
    (fault,) = faults_of(make(limit + 1))
    assert (fault.code, fault.pointer) == ("limit_exceeded", pointer)
    assert words in fault.detail


def test_an_oversized_table_is_refused_without_reading_its_rows():
    data = plant() | {"pinned_lots": [{}] * 500_001}
    assert places(faults_of(data)) == [("/pinned_lots", "limit_exceeded")]


def test_an_astronomical_space_is_refused_in_few_words_beside_other_faults():
    data = enumerated(periods=400, machines=200, pm_levels=levels(4), pm_slots=8)
    budget, method = faults_of(data | {"pm_budget": -1})
    assert budget.pointer == "/pm_budget"
    assert "about 2.5 × 10^385318 whole PM plans" in method.detail


def test_metadata_that_holds_itself_is_refused():
    metadata = {}
    metadata["left"] = metadata["right"] = metadata
    assert places(faults_of(plant() | {"metadata": metadata})) == [("/metadata", "limit_exceeded")]
