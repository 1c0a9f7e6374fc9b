"""A study may be paused, stored and stopped anywhere, as the service does."""

import itertools

import pytest

from lotwise.runtime import records
from lotwise.runtime.deadline import Deadline
from lotwise.studies.threads import run_study
from lotwise_schemas.studies.kinds import dump_answer, load_study
from tests.engine.studies.asking import (
    ask,
    by_hand,
    case,
    comparable,
    plan_by_hand,
    with_machine,
)

WORN = with_machine(by_hand(), shift={"distribution": "exponential", "mean": 2})
CARRIED = with_machine(
    by_hand() | {"required_pm": [{"machine": "M", "any_of": ["full"]}]},
    wear="carried",
    failure={"distribution": "weibull", "shape": 2, "scale": 1},
    pm_levels=[{"id": "full", "cost": 30, "effect": 1}],
    repair_cost=9,
    restoration_cost=0,
)
EXACT = case("paper-2", options={"gap": 0, "method": "enumerate"})
REQUESTS = {
    "comparison": {"problem": with_machine(EXACT, pm_slots=[1, 2])},
    "comparison of paths": {"problem": CARRIED},
    "sweep": {"problem": WORN, "vary": "products.price", "set": [9, 11], "simulate": 70_000},
    "patterns": {"problem": WORN, "profit": True},
    "evaluation": {"problem": WORN, "plan": plan_by_hand(50, 50)},
    "simulation": {"problem": WORN, "plan": plan_by_hand(50, 50), "runs": 70_000},
    "fit": {"history": [{"time": 3}, {"time": 5}, {"time": 9, "event": 0}]},
}


def in_turns(study, turns):
    """Every draft goes through its stored form. Returns the answer, and how many turns it took."""
    drafts, ended = {}, set()
    for taken, turn in enumerate(turns):
        part = next(study.ready(ended), None)
        if part is None:
            return dump_answer(study.kind, study.conclude(drafts, None)), taken
        if draft := study.advance(part, drafts, turn):
            drafts[part] = records.load(study.draft_type, records.dump(draft))
            ended |= {part} if draft.done else set()
    raise AssertionError("The study did not end.")


@pytest.mark.parametrize("name", REQUESTS)
def test_pauses_and_stops_do_not_change_the_answer(name):
    kind = name.split()[0]
    study = load_study(kind, REQUESTS[name])
    stopped, over = Deadline(0, lambda: True), Deadline(0, lambda: False)

    answer, turns = in_turns(study, itertools.islice(itertools.cycle([stopped, over]), 500))

    assert comparable(answer) == comparable(ask(kind, workers=2, **REQUESTS[name]))
    assert turns > study.parts or kind == "evaluation"


def test_a_sweep_that_is_stopped_keeps_the_points_that_it_has():
    study = load_study("sweep", {"problem": WORN, "vary": "products.price", "set": [9] * 200})
    seen = []

    answer = run_study(
        study, workers=1, on_progress=seen.append, stop=lambda: bool(seen and seen[-1].chunks_done)
    )

    assert (answer.complete, seen[-1].chunks_total) == (False, 200)
    assert (answer.points[0].status, answer.points[0].stopped_by) == ("optimal", "proof")
    assert (answer.points[-1].status, answer.points[-1].stopped_by) == ("no_solution", "cancel")


def test_the_time_limit_holds_for_a_solve_over_all_its_turns():
    problem = case("paper-1", options={"method": "enumerate", "time_limit": 0.3})
    study = load_study("sweep", {"problem": problem, "vary": "products.price", "scale": [1]})

    answer, _ = in_turns(study, [Deadline(0, lambda: False)] * 50)

    assert (answer["complete"], answer["points"][0]["stopped_by"]) == (True, "time_limit")
