import pytest

from lotwise_schemas import dump_problem
from lotwise_schemas.studies.kinds import load_study
from tests.engine.studies.asking import EXPECTED, ask, by_hand, case, faults, solved, worn


@pytest.mark.parametrize(
    ("name", "command"),
    [(name, each) for name, known in EXPECTED["sweep"].items() for each in known],
)
def test_each_point_has_the_known_optimum(name, command):
    vary, mode = command.split(" --")
    expected = EXPECTED["sweep"][name][command]

    answer = ask("sweep", problem=case(name), vary=vary, **{mode: [p["value"] for p in expected]})

    assert answer["complete"]
    for point, known in zip(answer["points"], expected, strict=True):
        assert (point["value"], point["status"]) == (known["value"], "optimal")
        assert point["profit"] == pytest.approx(known["profit"], abs=0.01)
        assert point["breakdown"]["pm"] == pytest.approx(known["pm"], abs=0.01)


def varied(problem, vary, **values):
    study = load_study("sweep", {"problem": problem, "vary": vary, **values})
    return dump_problem(study.problem_at(study.values[0]))


def dotted():
    problem = case("paper-1")
    problem["products"][0]["id"] = problem["routings"][0]["product"] = "A.1.price"
    problem["machines"][0]["pm_levels"][0]["id"] = "full.2"
    return problem


@pytest.mark.parametrize(
    ("vary", "values", "table", "field", "expected"),
    [
        ("products.price", {"set": [7]}, "products", "price", [7, 7]),
        ("products.A.1.price.price", {"set": [7]}, "products", "price", [7, [230, 230, 225]]),
        ("products.B.demand", {"scale": [2]}, "products", "demand", [[50, 48, 48], [100, 98, 100]]),
        ("periods.Feb.length", {"scale": [2]}, "periods", "length", [1, 2, 1]),
        ("machines.working_time", {"scale": [0.5]}, "machines", "working_time", [[0.5] * 3]),
        ("routings.B.press.rate", {"set": [9]}, "routings", "rate", [150, 9]),
        ("routings.A.1.price.rate", {"set": [9]}, "routings", "rate", [9, 150]),
        ("routings.press.rate", {"scale": [2]}, "routings", "rate", [300, 300]),
    ],
)
def test_a_field_is_changed_in_the_rows_that_are_named(vary, values, table, field, expected):
    assert [row[field] for row in varied(dotted(), vary, **values)[table]] == expected


@pytest.mark.parametrize(
    ("vary", "expected"),
    [
        ("machines.pm_levels.cost", [700, 350, 0]),
        ("machines.pm_levels.light.cost", [350, 350, 0]),
        ("machines.press.pm_levels.full.2.cost", [700, 175, 0]),
    ],
)
def test_pm_levels_are_named_like_rows(vary, expected):
    levels = varied(dotted(), vary, scale=[2])["machines"][0]["pm_levels"]

    assert [level["cost"] for level in levels] == expected


def test_a_lambda_is_converted_before_the_scale_is_varied():
    shift = varied(case("paper-1"), "machines.shift.scale", scale=[2])["machines"][0]["shift"]

    assert shift == {
        "distribution": "weibull",
        "shape": 3,
        "scale": pytest.approx(2 / 4.5 ** (1 / 3)),
    }


def test_an_infeasible_point_has_its_reasons_and_spoils_no_other():
    problem = by_hand()
    problem["products"][0]["shortage"] = "forbidden"

    points = ask("sweep", problem=problem, vary="products.demand", set=[500, 50], simulate=9)

    assert [point["status"] for point in points["points"]] == ["infeasible", "optimal"]
    assert points["points"][0]["reasons"][0]["code"] == "forbidden_shortage"
    assert points["points"][0]["simulation"] is None


def test_a_points_simulation_is_that_of_its_plan():
    problem = case("paper-2", options={"gap": 0})

    [point] = ask(
        "sweep", problem=problem, vary="products.price", scale=[1], simulate=40_000, seed=3
    )["points"]

    alone = ask("simulation", problem=problem, plan=solved(problem), runs=40_000, seed=3)
    assert point["simulation"]["profit"] == pytest.approx(alone["profit"])


@pytest.mark.parametrize(
    ("arguments", "pointer", "words"),
    [
        ({"vary": "products.prize", "set": [1]}, "/vary", 'Did you mean "products.price"?'),
        ({"vary": "zzz", "set": [1]}, "/vary", "Examples are"),
        ({"vary": "products.C.price", "set": [1]}, "/vary", "no such row"),
        ({"vary": "products.shortage", "set": [1]}, "/vary", "no number"),
        ({"vary": "machines.pm_levels.ful.cost", "set": [1]}, "/vary", 'Did you mean "full"?'),
        ({"vary": "machines.shift.median", "set": [1]}, "/vary", "gives no shift.median"),
        ({"vary": "pm_budget", "scale": [1]}, "/vary", "instead of scaling"),
        ({"vary": "pm_budget"}, "/set", "set or scale is required"),
        ({"vary": "pm_budget", "set": [1], "scale": [1]}, "/scale", "both"),
        ({"vary": "pm_budget", "set": []}, "/set", "at least one"),
        ({"vary": "pm_budget", "set": [1] * 201}, "/set", "the limit is 200"),
        ({"vary": "pm_budget", "set": [1], "simulate": 10**6 + 1}, "/simulate", "1,000,000"),
        ({"vary": "pm_budget", "set": [1], "simulate": 0}, "/simulate", "at least 1"),
        ({"vary": "pm_budget", "set": [1, -5, 2]}, "/set/1", "The point -5 "),
        ({"vary": "capacity_confidence", "set": [0.9, 95]}, "/set/1", "For 95%, write 0.95"),
        ({"vary": "routings.nonconforming_rate", "scale": [1, 5, 2]}, "/scale/1", "The point 5 "),
        ({"vary": "routings.rate", "set": [3, 0, 9]}, "/set/1", "must be above 0"),
        ({"vary": "machines.pm_slots", "set": [1, 1.5, 2]}, "/set/1", "whole number"),
        ({"vary": "machines.pm_slots", "set": [3, 13]}, "/set/1", "the limit is 1,048,576"),
    ],
)
def test_a_bad_sweep_is_refused_with_its_place(arguments, pointer, words):
    [fault] = faults("sweep", problem=case("paper-1"), **arguments)

    assert fault.pointer == pointer
    assert words in fault.detail


def test_a_slot_count_that_a_pin_contradicts_is_named():
    problem = case("paper-1-plan-1")

    [fault] = faults("sweep", problem=problem, vary="machines.pm_slots", set=[3, 2])

    assert (fault.pointer, fault.code) == ("/set/1", "wrong_length")


def mixed():
    """A carried press with rosters, beside a renewed machine."""
    problem = worn("rosters")
    problem["machines"][0]["pm_levels"].append({"id": "none"})
    problem["machines"].append({"id": "old", "restoration_cost": 5})
    return problem


@pytest.mark.parametrize(
    ("vary", "values", "path", "expected"),
    [
        ("lot_change_cost", {"set": [7]}, "lot_change_cost", 7),
        ("periods.W2.crew_time", {"set": [7]}, "periods 1 crew_time", 7),
        ("products.min_stock_cost", {"set": [7]}, "products 1 min_stock_cost", 7),
        ("machines.opening_age", {"scale": [2]}, "machines 0 opening_age", 840),
        ("machines.max_age", {"set": [700]}, "machines 0 max_age", 700),
        ("machines.pm_slots", {"scale": [2]}, "machines 0 pm_slots", 2),
        ("machines.restoration_cost", {"set": [7]}, "machines 1 restoration_cost", 7),
        ("machines.working_time", {"set": [7]}, "machines 1 working_time", 7),
        ("machines.pm_levels.cost", {"set": [7]}, "machines 0 pm_levels 2 cost", 0),
        ("machines.pm_levels.crew_time", {"scale": [2]}, "machines 0 pm_levels 1 crew_time", 32),
        ("machines.rosters.working_time", {"scale": [2]}, "machines 0 rosters 1 working_time", 160),
        (
            "machines.rosters.one shift.working_time",
            {"set": [7]},
            "machines 0 rosters 0 working_time",
            7,
        ),
        ("machines.press.rosters.one shift.cost", {"set": [7]}, "machines 0 rosters 1 cost", 700),
    ],
)
def test_a_number_is_varied_on_the_machines_that_can_have_it(vary, values, path, expected):
    found = varied(mixed(), vary, **values)

    for key in path.split():
        found = found[int(key) if key.isdigit() else key]
    assert found == expected


@pytest.mark.parametrize(
    ("vary", "words"),
    [
        ("machines.old.max_age", "Only a carried machine"),
        ("machines.press.working_time", "vary machines.rosters.working_time"),
        ("machines.rosters.two shift.cost", 'Did you mean "two shifts"?'),
        ("machines.wear", "no number"),
    ],
)
def test_a_number_that_no_machine_there_can_have_is_refused(vary, words):
    [fault] = faults("sweep", problem=mixed(), vary=vary, set=[1])

    assert fault.pointer == "/vary"
    assert words in fault.detail
