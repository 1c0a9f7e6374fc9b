import json
import math

import numpy as np
import pytest
from scipy import stats

from lotwise.studies.fits.study import FitStudy
from lotwise.studies.threads import run_study
from lotwise_schemas import load_problem
from lotwise_schemas.studies.fits.files import read_history
from lotwise_schemas.studies.kinds import dump_answer
from tests.engine.studies.asking import ask, by_hand, faults, with_machine
from tests.paths import PUBLIC, read

public = pytest.mark.skipif(not PUBLIC.exists(), reason="the public data is not here")

TRUTHS = {
    "weibull": {"shape": 2.5, "scale": 80},
    "exponential": {"mean": 60},
    "gamma": {"shape": 0.6, "scale": 90},
    "lognormal": {"sigma": 0.8, "median": 50},
}


def in_scipy(distribution, shape=None, scale=None, mean=None, sigma=None, median=None):
    match distribution:
        case "weibull":
            return stats.weibull_min(shape, scale=scale)
        case "exponential":
            return stats.expon(scale=mean)
        case "gamma":
            return stats.gamma(shape, scale=scale)
    return stats.lognorm(sigma, scale=median)


def log_likelihood(distribution, history):
    law = in_scipy(**distribution)
    time, event, entry, count = np.array([[r.time, r.event, r.entry, r.count] for r in history]).T
    return count @ (np.where(event, law.logpdf(time), law.logsf(time)) - law.logsf(entry))


def drawn(family, units, seed=0):
    """Half of the units are first seen at some age, and all are watched for a while only."""
    chance = np.random.default_rng(seed)
    lives = in_scipy(family, **TRUTHS[family]).rvs(units, random_state=chance)
    entries = chance.uniform(-40, 40, units).clip(0)
    ends = entries + chance.uniform(20, 150, units)
    return [
        {"time": min(life, end), "event": life <= end, "entry": entry}
        for life, entry, end in zip(lives.tolist(), entries.tolist(), ends.tolist(), strict=True)
        if life > entry
    ]


def weibull_of(name):
    history = read_history((PUBLIC / f"{name}.csv").read_bytes()).value
    answer = run_study(FitStudy(history=history, distribution="weibull"))
    return history, dump_answer("fit", answer)["fits"][0]


@public
@pytest.mark.parametrize("name", ["automotive", "circuit_breaker"])
def test_weibull_fits_match_the_published_ones(name):
    expected = read(PUBLIC / "expected.json")[name]

    fitted = weibull_of(name)[1]["distribution"]

    assert {key: fitted[key] for key in expected} == pytest.approx(expected, rel=1e-3)


@public
def test_an_ill_conditioned_history_gets_the_published_shape_and_no_worse_a_likelihood():
    expected = read(PUBLIC / "expected.json")["electronics"]

    history, fit = weibull_of("electronics")

    assert fit["distribution"]["shape"] == pytest.approx(expected["shape"], rel=1e-3)
    assert fit["log_likelihood"] >= log_likelihood({"distribution": "weibull", **expected}, history)


@pytest.mark.parametrize("family", TRUTHS)
def test_the_true_distribution_is_found_in_a_censored_and_truncated_history(family):
    rows = drawn(family, 3000)
    history = read_history(json.dumps(rows).encode()).value

    answer = ask("fit", history=rows)

    fits = {fit["distribution"]["distribution"]: fit for fit in answer["fits"]}
    assert (len(fits), answer["warnings"]) == (4, [])
    assert [fit["aic"] for fit in fits.values()] == sorted(fit["aic"] for fit in fits.values())
    assert fits[family]["aic"] < answer["fits"][0]["aic"] + 2
    for name, value in TRUTHS[family].items():
        assert fits[family]["distribution"][name] == pytest.approx(value, rel=0.08)
    for fit in fits.values():
        peak = fit["log_likelihood"]
        assert peak == pytest.approx(log_likelihood(fit["distribution"], history))
        assert fit["aic"] == pytest.approx(2 * len(fit["intervals"]) - 2 * peak)
        load_problem(with_machine(by_hand(), shift=fit["distribution"]))


def test_the_intervals_hold_the_truth_about_95_times_in_100():
    held = []
    for seed in range(60):
        [fit] = ask("fit", history=drawn("weibull", 80, seed), distribution="weibull")["fits"]
        held += [
            low < TRUTHS["weibull"][name] < high for name, (low, high) in fit["intervals"].items()
        ]

    assert 0.89 < np.mean(held) < 1


def test_an_exponential_fit_by_hand():
    history = [{"time": 10, "count": 4}, {"time": 50, "entry": 20, "event": 0, "count": 2}]

    [fit] = ask("fit", history=history, distribution="exponential")["fits"]

    assert fit["distribution"] == {"distribution": "exponential", "mean": pytest.approx(100 / 4)}
    spread = math.exp(1.96 / math.sqrt(4))
    assert fit["intervals"]["mean"] == pytest.approx([25 / spread, 25 * spread], rel=1e-4)


@pytest.mark.parametrize("unit", [1e-9, 1e9])
def test_the_unit_of_time_changes_only_the_scale(unit):
    rows = drawn("weibull", 50)
    others = [row | {"time": row["time"] * unit, "entry": row["entry"] * unit} for row in rows]

    for one, other in zip(*(ask("fit", history=h)["fits"] for h in (rows, others)), strict=True):
        for name, ends in one["intervals"].items():
            factor = 1 if name in ("shape", "sigma") else unit
            assert [end / factor for end in other["intervals"][name]] == pytest.approx(ends, 1e-3)


def test_failures_all_at_one_age_determine_no_shape():
    answer = ask("fit", history=[{"time": 5, "count": 3}])

    assert [fit["distribution"]["distribution"] for fit in answer["fits"]] == ["exponential"]
    assert [each["code"] for each in answer["warnings"]] == ["few_failures", *["no_fit"] * 3]


@pytest.mark.parametrize(
    "text",
    [
        "\ufeffTime;Event\r\n2,5;yes\r\n9;no\r\n",
        "age,status\n2.5,1\n9,0\n",
        "machine,time,censored\nM1,2.5,0\nM2,9,1\n",
    ],
)
def test_a_table_as_other_tools_save_it_is_the_same_history(text):
    history = read_history(text.encode()).value

    assert [(row.time, row.event) for row in history] == [(2.5, True), (9, False)]


@pytest.mark.parametrize(
    ("history", "pointer", "code"),
    [
        ([], "/history", "empty"),
        ([{"time": 5, "event": 0}, {"time": 9, "count": 0}], "/history", "no_failures"),
        ([{"time": -5}], "/history/0/time", "out_of_range"),
        ([{"time": 0}], "/history/0/time", "out_of_range"),
        ([{"event": 1}], "/history/0/time", "missing_field"),
        ([{"time": 5, "event": 2}], "/history/0/event", "wrong_type"),
        ([{"time": 5}, {"time": 5, "entry": 6}], "/history/1/entry", "out_of_range"),
        ([{"time": 5, "count": 1.5}], "/history/0/count", "wrong_type"),
        ([{"time": 5, "evnt": 0}], "/history/0/evnt", "unknown_field"),
    ],
)
def test_a_bad_history_is_refused_with_its_place(history, pointer, code):
    [fault] = faults("fit", history=history)

    assert (fault.pointer, fault.code) == (pointer, code)
