import math
from dataclasses import replace

import pytest

from lotwise.checks.audit import audit
from lotwise.runtime.deadline import Deadline
from lotwise.studies.compare import StrategyDraft
from lotwise.studies.separate.renewed import choose_patterns
from lotwise.studies.separate.settings import settings_of
from lotwise.studies.solves import advance_solve
from lotwise_schemas.studies.kinds import load_study
from tests.engine.studies.asking import EXPECTED, ask, by_hand, case, with_machine

ENDLESS = Deadline(math.inf, lambda: False)


def strategies(problem):
    return ask("comparison", problem=problem)["strategies"]


def levels(strategy):
    return [None if row["idle"] else row["levels"] for row in strategy["result"]["maintenance"]]


@pytest.mark.parametrize("name", EXPECTED["compare"])
def test_each_strategy_has_the_known_patterns_profit_and_gain(name):
    found = strategies(case(name))

    assert list(found) == list(EXPECTED["compare"][name])
    for strategy, expected in EXPECTED["compare"][name].items():
        own = found[strategy]
        assert own["status"] == "optimal"
        assert own["profit"] == pytest.approx(expected["profit"], abs=0.01)
        assert own["gain"] == pytest.approx(expected.get("gain", 0), abs=1e-6)
        difference = found["integrated"]["profit"] - own["profit"]
        assert sum(own["gain_by_term"].values()) == pytest.approx(difference, abs=1e-6)
        if strategy != "integrated":
            assert all(each == expected["levels"] for each in levels(own))


def test_where_pm_changes_neither_time_nor_quality_the_tie_goes_to_the_cheapest():
    found = strategies(case("no-wear"))

    assert levels(found["production_first"]) == levels(found["quality_first"]) == [["none"] * 3] * 3


def test_a_separate_plan_still_idles_where_that_pays():
    problem = with_machine(by_hand(), may_idle=True, restoration_cost=100)

    own = strategies(problem)["no_pm"]

    assert levels(own) == [["none"], None]
    assert own["profit"] == pytest.approx(1000 - 400 - 20 - 50 - 100)


def test_a_pin_holds_for_every_department():
    problem = by_hand() | {"pinned_pm": [{"machine": "M", "period": "2", "levels": ["full"]}]}

    assert all(levels(each) == [["none"], ["full"]] for each in strategies(problem).values())


def test_a_department_takes_the_integrated_plans_slot_count():
    found = strategies(with_machine(case("paper-2"), pm_slots=[1, 3]))

    assert {len(levels(each)[0]) for each in found.values()} == {1}


def test_where_the_integrated_plan_idles_a_department_takes_the_most_slots():
    problem = with_machine(by_hand(), may_idle=True, restoration_cost=100, pm_slots=[0, 2])
    study = load_study("comparison", {"problem": problem})
    integrated = study.advance(0, {}, ENDLESS)
    rows = study.conclude({0: integrated}, None).strategies["integrated"].result.maintenance

    settings = settings_of(study.problem, rows)

    assert [(each.idle, each.slots) for each in settings] == [
        (False, len(rows[0].levels)),
        (True, 2),
    ]
    choices = choose_patterns(study.problem, settings, lambda: False)
    assert {len(patterns[1]) for patterns in choices.values()} == {2}


def test_a_department_over_the_budget_is_infeasible():
    own = strategies(case("paper-2", pm_budget=300))["production_first"]

    assert (own["status"], own["profit"], own["gain"]) == ("infeasible", None, None)
    assert own["result"]["reasons"][0]["code"] == "pm_budget"


@pytest.mark.parametrize("has_started", [True, False])
def test_an_integrated_search_that_was_cut_short_takes_the_best_separate_plan(has_started):
    problem = case("paper-1", options={"method": "enumerate"})
    study = load_study("comparison", {"problem": problem})
    drafts = {part: study.advance(part, {}, ENDLESS) for part in range(1, 5)}
    if has_started:
        no_time = replace(study.problem, options=replace(study.problem.options, time_limit=0))
        drafts[0] = StrategyDraft(advance_solve(no_time, None, ENDLESS))

    found = study.conclude(drafts, "cancel").strategies

    integrated = found["integrated"]
    assert (integrated.status, integrated.profit) == ("feasible", found["maintenance_first"].profit)
    assert integrated.result.stopped_by == ("time_limit" if has_started else "cancel")
    assert integrated.result.bound is None or integrated.result.bound >= 15552.79
    assert min(each.gain for each in found.values()) == 0
    audit(study.problem, integrated.result)
