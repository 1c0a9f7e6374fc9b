import pytest

from tests.engine.studies.asking import (
    EXPECTED,
    WEAR,
    ask,
    by_hand,
    case,
    faults,
    solved,
    with_machine,
    worn,
)


@pytest.mark.parametrize("name", EXPECTED["patterns"])
def test_every_pattern_has_the_known_figures(name):
    rows = ask("patterns", problem=case(name))["patterns"]

    for row, expected in zip(rows, EXPECTED["patterns"][name], strict=True):
        figures = {key: value for key, value in expected.items() if key != "levels"}
        assert (row["levels"], row["profit"]) == (expected["levels"], None)
        assert {key: row[key] for key in figures} == pytest.approx(figures, rel=1e-6, abs=1e-6)


def test_the_profit_is_that_of_following_the_pattern_in_every_period_despite_pins():
    problem = with_machine(by_hand(), pm_slots=[0, 1], may_idle=True)
    problem |= {"pinned_pm": [{"machine": "M", "period": "1", "levels": ["none"]}]}

    rows = ask("patterns", problem=problem, profit=True)["patterns"]

    assert [row["levels"] for row in rows] == [[], ["full"], ["none"]]
    assert [row["profit"] for row in rows] == pytest.approx([550, 490, 550])


def test_a_pattern_over_the_budget_has_no_profit():
    full, _ = ask("patterns", problem=by_hand() | {"pm_budget": 59}, profit=True)["patterns"]

    assert (full["status"], full["profit"]) == ("infeasible", None)


def test_the_period_decides_the_working_time_and_is_by_default_one_that_is_worked():
    problem = with_machine(case("paper-1"), working_time=[0, 0.5, 2])

    assert ask("patterns", problem=problem)["working_time"] == 0.5
    assert ask("patterns", problem=problem, period="Mar")["working_time"] == 2


@pytest.mark.parametrize(
    ("machine", "arguments", "code", "words"),
    [
        ({}, {"machine": "pres"}, "unknown_id", 'Did you mean "press"?'),
        ({}, {"period": 7}, "unknown_id", 'no period "7"'),
        ({"working_time": [1, 0, 1]}, {"period": "Feb"}, "shutdown", "shut down"),
        ({}, {"age": 5}, "conflicting_fields", "starts every period as new"),
        ({}, {"roster": "nights"}, "unknown_id", 'no roster "nights" on offer'),
        ({"pm_slots": 8}, {"profit": True}, "limit_exceeded", "the limit is 4,096"),
    ],
)
def test_what_cannot_be_listed_is_refused(machine, arguments, code, words):
    [fault] = faults("patterns", problem=with_machine(case("paper-1"), **machine), **arguments)

    assert (fault.code, fault.pointer) == (code, f"/{next(iter(arguments))}")
    assert words in fault.detail


def test_a_carried_machine_has_a_row_for_each_roster_and_pattern_that_fits():
    rosters = [{"id": "short", "working_time": 10}, {"id": "long", "working_time": 80, "cost": 7}]

    answer = ask("patterns", problem=with_machine(worn("rosters"), rosters=rosters))

    rows = answer["patterns"]
    assert (answer["opening_age"], answer["working_time"]) == (420, 80)
    assert [(r["roster"], r["roster_cost"], *r["levels"], r["crew_time"]) for r in rows] == [
        ("short", 0, "service", 4),
        ("short", 0, "none", 0),
        ("long", 7, "service", 4),
        ("long", 7, "overhaul", 16),
        ("long", 7, "none", 0),
    ]
    assert [row["closing_age"] for row in rows] == pytest.approx([136, 430, 206, 80, 500])
    assert rows[-1]["expected_failures"] == pytest.approx((500 / 420) ** 2.4 - 1)


def test_from_a_given_age_a_pattern_has_the_figures_and_profit_of_a_plan_that_follows_it():
    problem = worn("rosters")

    service, *_ = ask("patterns", problem=problem, age=90, roster="two shifts", profit=True)[
        "patterns"
    ]

    pin = {"machine": "press", "levels": ["service"], "roster": "two shifts"}
    pins = [pin | {"period": period["id"]} for period in problem["periods"]]
    plan = solved(with_machine(problem, opening_age=90) | {"pinned_pm": pins})
    assert service["profit"] == pytest.approx(plan["profit"], rel=1e-4)
    for name in (*WEAR, "closing_age", "expected_shifts"):
        assert service[name] == pytest.approx(plan["maintenance"][0][name])
