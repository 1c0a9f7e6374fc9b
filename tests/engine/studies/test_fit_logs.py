"""Fits of maintenance logs, through `lotwise.fitting` and as requests."""

import datetime
import doctest
import json
import random
from dataclasses import replace

import pytest

from lotwise import fitting
from lotwise.fitting import LogEntry, Observation
from lotwise.runtime import records
from lotwise.runtime.deadline import Deadline
from lotwise.studies.fits.observed import compare_with_fit
from lotwise.studies.fits.words import BREAKDOWN
from lotwise.studies.threads import run_study
from lotwise_schemas import dump_problem, load_problem
from lotwise_schemas.examples import example
from lotwise_schemas.studies.fits.files import read_history
from lotwise_schemas.studies.kinds import dump_arguments, load_study
from tests.engine.studies.asking import ask, faults
from tests.engine.studies.drawn_logs import EFFECTS, FAILURE, SHIFT, by_hand, drawn_log
from tests.engine.studies.test_fit import in_scipy, public
from tests.paths import PUBLIC, read

MONDAY = datetime.datetime(2024, 1, 1)
SMALL, _ = drawn_log(machines=2, cycles=20, effects={"service": 0.7}, seed=1)


def fit(rows, distribution="weibull", **arguments):
    return fitting.fit([LogEntry(**row) for row in rows], distribution, workers=1, **arguments)


def figures(answer):
    best = answer.fits[0]
    return {"shape": best.failure.shape, "scale": best.failure.scale, **best.effects, **answer.ages}


def codes(answer):
    return [warning.code for warning in answer.warnings]


def log(*rows):
    return [{"machine": "M", "time": time, "event": event} for time, event in rows]


@pytest.fixture(scope="module")
def small():
    return fit(SMALL)


def test_the_docstrings_examples_hold():
    outcome = doctest.testmod(fitting)

    assert outcome.attempted
    assert not outcome.failed


@public
@pytest.mark.parametrize("name", ["log-engines", "log-halfbeak"])
def test_real_logs_give_their_known_fits(name):
    expected = read(PUBLIC / "expected.json")[name]

    [best] = ask("fit", history=(PUBLIC / f"{name}.csv").read_text(), distribution="weibull")[
        "fits"
    ]

    assert best["effects"] == pytest.approx(expected.pop("effects", {}), rel=2e-3)
    found = best["distribution"] | best
    assert {key: found[key] for key in expected} == pytest.approx(expected, rel=2e-3)


def test_a_log_drawn_from_known_wear_gives_it_back_and_each_fit_is_a_peak():
    rows, ages = drawn_log(machines=5, cycles=60, shift=SHIFT)

    answer = ask("fit", history=rows)

    best = answer["fits"][0]
    assert (len(answer["fits"]), answer["warnings"]) == (4, [])
    assert best["failure"] == best["distribution"]
    for intervals, truth in (("intervals", FAILURE), ("shift_intervals", SHIFT)):
        for (low, high), value in zip(best[intervals].values(), truth, strict=True):
            assert 0.6 * value < low < value < high < 1.4 * value
    for level, (low, high) in best["effect_intervals"].items():
        assert high - 0.3 < low < EFFECTS[level] < high
    assert answer["ages"] == pytest.approx(ages, rel=0.15)
    for each in answer["fits"]:
        laws = {"breakdown": in_scipy(**each["failure"]), "shift": in_scipy(**each["shift"])}
        peak, last_ages = by_hand(rows, laws, each["effects"])
        assert each["log_likelihood"] == pytest.approx(peak, abs=1e-6)
        assert each is not best or answer["ages"] == pytest.approx(last_ages)
        for step in (-0.01, 0.01):
            moved = each["effects"] | {"service": each["effects"]["service"] + step}
            assert by_hand(rows, laws, moved)[0] < peak


def test_effects_of_0_and_1_are_found():
    rows, _ = drawn_log(effects={"look": 0.0, "new": 1.0}, seed=2)

    [best] = fit(rows).fits

    assert best.effects == pytest.approx({"look": 0, "new": 1}, abs=0.05)
    assert best.effect_intervals["look"][0] == 0
    assert best.effect_intervals["new"][1] == 1


def test_the_order_of_rows_and_letter_case_do_not_count(small):
    rows = [row | {"event": row["event"].upper()} for row in SMALL]
    rows[3]["machine"] = rows[3]["machine"].lower()
    random.Random(0).shuffle(rows)

    assert figures(fit(rows)) == pytest.approx(figures(small))


def test_dates_are_working_time_spread_over_the_week(small):
    words = {"breakdown": "CM", "service": "PM 01", "end": "end"}
    rows = [
        {
            "machine": row["machine"],
            "date": MONDAY + datetime.timedelta(weeks=row["time"] / 80),
            "event": words[row["event"]],
        }
        for row in SMALL
    ]
    rows.append({"machine": "M1", "date": MONDAY.date(), "event": "note"})
    events = {"cm": "breakdown", "PM 01": "service", "note": "ignore"}

    assert figures(fit(rows, time_per_week=80, events=events)) == pytest.approx(
        figures(small), 1e-5
    )


def test_a_watch_ends_at_the_last_row_unless_it_is_told_to_go_on():
    days = {"A": (0, 7, 14), "B": (7,)}
    rows = [
        {"machine": name, "date": MONDAY + datetime.timedelta(day), "event": "breakdown"}
        for name in days
        for day in days[name]
    ]

    stopped = fit(rows, "exponential", time_per_week=10)
    watched = fit(rows, "exponential", time_per_week=10, until=datetime.date(2024, 1, 22))

    assert (stopped.ages, stopped.failures) == (pytest.approx({"A": 20, "B": 10}), 3)
    assert codes(stopped) == ["early_end", "event_at_start", "few_failures"]
    assert watched.ages == pytest.approx({"A": 30, "B": 30})
    assert watched.fits[0].distribution.mean == pytest.approx(20)


def test_a_start_and_a_start_age_move_the_watch():
    rows = [row | {"time": row["time"] + 90_000} for row in SMALL]
    starts = [{"machine": name, "time": 90_000, "event": "start"} for name in ("M1", "M2")]

    [best] = fit(rows + starts, start_ages={"m2": 200}).fits

    laws = {"breakdown": in_scipy("weibull", best.failure.shape, best.failure.scale)}
    assert best.log_likelihood == pytest.approx(by_hand(SMALL, laws, best.effects, {"M2": 200})[0])
    assert "late_start" in codes(fit(rows, "exponential"))


def test_rows_at_one_time_keep_their_order_also_with_the_newest_first():
    rows = [row | {"time": 50 * (row["time"] // 50 + 1)} for row in SMALL]

    oldest_first, newest_first = fit(rows), fit(rows[::-1])

    [best] = oldest_first.fits
    laws = {"breakdown": in_scipy("weibull", best.failure.shape, best.failure.scale)}
    assert best.log_likelihood == pytest.approx(by_hand(rows, laws, best.effects)[0])
    assert figures(newest_first) == pytest.approx(figures(oldest_first))


def test_each_machine_is_fitted_as_if_it_were_alone():
    answer = fit([*SMALL, {"machine": "M3", "time": 9, "event": "end"}], by="machine")

    alone = fit([row for row in SMALL if row["machine"] == "M2"])
    assert answer.best("M2") == replace(alone.fits[0], machine="M2")
    assert (answer.ages["M2"], answer.ages["M3"]) == (alone.ages["M2"], None)
    assert [each.machine for each in answer.warnings if each.code == "no_fit"] == ["M3"]


def test_machines_that_do_not_wear_alike_are_pointed_out():
    rows = log(*((time, "breakdown") for time in range(10, 1000, 10)))
    rows += [row | {"machine": "calm"} for row in rows[9::10]]

    assert "machines_differ" in codes(fit(rows, "exponential"))


def test_a_log_with_no_wear_says_so_and_gives_no_effect():
    answer = fit(drawn_log(machines=2, cycles=30, failure=(1, 200), seed=3)[0], None)

    assert answer.fits[0].family == "exponential"
    assert answer.fits[0].effects == {"overhaul": None, "service": None}
    assert codes(answer) == ["no_wear", "unknown_effect"]
    assert "shows no wear" in answer.warnings[0].message


def test_a_short_log_says_so():
    answer = fit(
        log((40, "breakdown"), (70, "service"), (90, "breakdown"), (95, "breakdown")), None
    )

    assert "too short" in answer.warnings[0].message
    assert answer.fits[0].effects == {"service": None}


def test_a_level_with_no_work_after_it_has_no_effect_to_tell(small):
    last = max(SMALL, key=lambda row: row["time"])

    answer = fit([*SMALL, last | {"event": "rebuild"}])

    assert answer.fits[0].effects == pytest.approx({"rebuild": None, **small.fits[0].effects})
    assert answer.fits[0].aic == pytest.approx(small.fits[0].aic)


def test_shifts_alone_are_the_distribution_and_a_repair_among_the_levels_is_doubted(small):
    answer = fit(SMALL, events={"breakdown": "shift", "service": "repair", "typo": "shift"})

    [best] = answer.fits
    assert (best.failure, best.shift) == (None, small.fits[0].failure)
    assert codes(answer)[:2] == ["unused_event", "doubtful_level"]


def test_the_fit_goes_into_carried_and_renewed_machines_and_nothing_else_changes(small):
    data = example("presses")
    carried, _, other = data["machines"]
    levels = [{"id": "Service", "cost": 5}, {"id": "none"}]
    data["machines"][1] = {"id": data["machines"][1]["id"], "pm_slots": 1, "pm_levels": levels}
    problem = load_problem(data)
    names = {"M1": carried["id"].upper(), "M2": data["machines"][1]["id"]}

    answer = fit([row | {"machine": names[row["machine"]]} for row in SMALL], into=problem)

    [best], (first, second, third) = answer.fits, answer.problem.machines
    assert best.effects == pytest.approx(small.fits[0].effects)
    assert (first.failure, first.shift) == (best.failure, problem.machines[0].shift)
    assert (first.effects, first.opening_age) == (
        (best.effects["service"], 1),
        pytest.approx(small.ages["M1"]),
    )
    assert (second.failure, second.opening_age) == (best.failure, None)
    assert (second.effects, third) == ((best.effects["service"], 0), problem.machines[2])
    assert replace(answer.problem, machines=problem.machines) == problem
    assert load_problem(dump_problem(answer.problem)) == answer.problem
    assert any(other["id"] in each.message for each in answer.warnings)


def test_an_effect_that_the_log_cannot_tell_is_the_problems_in_the_opening_age():
    rows = log((100, "breakdown"), (500, "service"), (550, "end"))
    rows = [row | {"machine": "Press 630t"} for row in rows]

    answer = fit(rows, None, into=load_problem(example("presses")))

    assert answer.problem.machines[0].opening_age == pytest.approx(0.2 * 500 + 50)


def test_the_picture_adds_up_to_the_events():
    study = load_study("fit", {"history": SMALL, "distribution": "weibull", "by": "machine"})
    answer = run_study(study, workers=1)

    picture = compare_with_fit(study, answer, BREAKDOWN)

    assert picture.expected[-1] == pytest.approx(answer.failures, rel=1e-4)
    assert picture.bands.observed.sum() == len(picture.event_times) == answer.failures
    assert picture.bands.expected.sum() == pytest.approx(answer.failures, rel=0.1)


def test_a_study_and_its_draft_can_be_stored_and_a_stop_gives_what_there_is():
    text = "Asset;Date;Event;Cost\nPress 630t;1.1.2026;x;1\nPress 630t;9.3.2026 14:30;CM;1\n"
    request = {"history": text, "events": {"cm": "breakdown", "x": "start"}, "time_per_week": 80}
    study = load_study("fit", request | {"until": "2026-04-01", "into": example("presses")})

    again = load_study("fit", json.loads(json.dumps(dump_arguments(study))))
    draft = again.advance(0, {}, Deadline(0, lambda: False))

    assert again == study
    assert study.history == read_history(text.encode()).value
    assert records.load(study.draft_type, records.dump(draft)) == draft
    assert "skipped_column" in codes(again.conclude({0: draft}, None))
    assert not fit(SMALL, stop=lambda: True).complete


DATED = [{"date": "2026-01-01", "event": "start"}, {"date": "2026-02-01", "event": "breakdown"}]


@pytest.mark.parametrize(
    ("request_", "pointer", "words"),
    [
        ({"history": log((5, "CM"), (6, "PM"))}, "/history", '"cm", "pm"'),
        ({"history": log((0, "breakdown"), (6, "end"))}, "/history", "first moment"),
        ({"history": log((9, "start"), (5, "breakdown"))}, "/history/1/time", "before its start"),
        ({"history": log((9, "shift"), (5, "end"))}, "/history/0/time", "after its end"),
        ({"history": log((1, "start"), (2, "start"), (3, "shift"))}, "/history/1/time", "second"),
        ({"history": log((5, "breakdown"), (-1, "end"))}, "/history/1/time", "negative"),
        ({"history": log((5, "shift"), *((6, f"job {n}") for n in range(51)))}, "/history", "50"),
        ({"history": DATED}, "/time_per_week", "--time-per-week"),
        ({"history": DATED, "time_per_week": 8, "until": "2026-01-09"}, "/until", "after that"),
        ({"history": [{"date": "1.2.26", "event": "shift"}]}, "/history/0/date", "2026-03-17"),
        ({"history": SMALL, "time_per_week": 80}, "/time_per_week", "with dates"),
        ({"history": SMALL, "start_ages": {"M9": 1}}, "/start_ages", '"M9"'),
        ({"history": SMALL, "into": example("presses")}, "/into", "none of the log's machines"),
        ({"history": [{"time": 5}], "by": "machine"}, "/by", "lifetimes"),
        (
            {"history": "asset,Time (d),event\nM,5,shift", "into": example("presses")},
            "/into",
            "days",
        ),
    ],
)
def test_a_bad_request_is_refused_with_its_place(request_, pointer, words):
    [fault] = faults("fit", **request_)

    assert fault.pointer == pointer
    assert words in fault.detail


@pytest.mark.parametrize(
    ("history", "words"),
    [
        ([], "at least one row"),
        ([5, -1], r"history\[1\]: time"),
        ([5, float("nan")], r"history\[1\]: time"),
        ([Observation(time="5")], r"history\[0\]: time"),
        ([Observation(time=5, event="no")], r"history\[0\]: event"),
        ([Observation(time=5, entry=6)], r"history\[0\]: entry"),
        ([Observation(time=5, count=0.5)], r"history\[0\]: count"),
        ([Observation(time=5, event=False)], "no failures"),
        ([5, LogEntry(time=5, event="shift")], "all a LogEntry"),
        ([LogEntry(event="shift")], r"history\[0\]: time"),
        ([LogEntry(time=5, event=" ")], r"history\[0\]: event"),
    ],
)
def test_objects_built_in_python_are_checked_as_files_are(history, words):
    with pytest.raises(ValueError, match=words):
        fitting.fit(history)
