"""A carried machine's period against the formulas by hand, and its bounds over a range of ages."""

from dataclasses import replace
from itertools import product

import numpy as np
import pytest

from lotwise.data.distributions import Exponential, Gamma, Lognormal, Weibull
from lotwise.data.offers import stretches_per_interval
from lotwise.data.problem import Machine, PmLevel
from lotwise.wear.carried import CarriedPeriod, ages_at_slots
from tests.engine.wear_by_hand import all_levels, carried_figures, times_left

PRESS = Machine(
    id="press",
    wear="carried",
    pm_levels=(
        PmLevel(id="service", cost=900, effect=0.7, duration=4),
        PmLevel(id="overhaul", cost=2600, effect=1, duration=16),
        PmLevel(id="clean", cost=50, effect=0, duration=1),
    ),
    pm_imperfectness=0.8,
    inspection_interval=15,
    inspection_cost=12,
    repair_cost=700,
    repair_time=5,
    correction_cost=90,
    correction_time=1.3,
    restoration_cost_per_time=10,
)
WEAR = {
    "rising Weibull": Weibull(shape=2.4, scale=300),
    "falling Weibull": Weibull(shape=0.6, lambda_=0.05),
    "exponential": Exponential(mean=150),
    "rising gamma": Gamma(shape=3, scale=60),
    "falling gamma": Gamma(shape=0.5, scale=300),
    "lognormal with an early peak": Lognormal(sigma=1.5, median=150),
    "lognormal with a late peak": Lognormal(sigma=0.5, median=150),
}
SERVICE, OVERHAUL, CLEAN, NONE = range(4)


@pytest.fixture(params=WEAR)
def machine(request):
    return replace(PRESS, shift=WEAR[request.param], failure=WEAR[request.param])


def patterns(slots):
    return np.array(list(product(range(4), repeat=slots)))


@pytest.mark.parametrize("confidence", [None, 0.9])
@pytest.mark.parametrize(("time", "slots"), [(80, 1), (80, 3), (0, 1)])
def test_every_figure_is_the_formulas(machine, confidence, time, slots):
    levels = patterns(slots)[:: 1 if slots == 1 else 5]
    ages = np.linspace(0, 700, len(levels))[::-1]
    period = CarriedPeriod(machine, confidence, time, levels, ages)
    figures, named = period.figures(), all_levels(machine)
    by_hand = [
        carried_figures(machine, confidence, time, [named[k] for k in pattern], age)
        for pattern, age in zip(levels, ages.tolist(), strict=True)
    ]
    found = {
        "available_time": figures.available_time,
        "share": figures.out_of_control_share,
        "cost": figures.cost,
        "pm": figures.pm,
        "inspection": figures.inspection,
        "failures": figures.expected_failures,
        "shift_probability": figures.shift_probability,
        "shifts": period.expected_shifts,
        "closing_age": period.closing_age,
        "highest_age": period.highest_age,
    }
    for name, values in found.items():
        assert values == pytest.approx([getattr(x, name) for x in by_hand], rel=1e-7), name
    chances = [sum(p for v, p in times_left(x.outcomes, 5) if v >= 55.05) for x in by_hand]
    assert period.time_left().covers(np.full(len(ages), 55.05)) == pytest.approx(chances, abs=1e-9)


@pytest.mark.parametrize("confidence", [None, 0.8])
@pytest.mark.parametrize("inspection_interval", [None, 7])
def test_a_range_of_ages_gets_figures_that_none_of_them_beats(
    machine, confidence, inspection_interval
):
    machine = replace(machine, inspection_interval=inspection_interval)
    edges = [0, 0.01, 3, 12, 40, 130, 290, 310, 600, 2000]
    ranges = [(low, high) for low, high in product(edges, edges) if low < high]
    kinds = [(NONE, NONE), (SERVICE, NONE), (NONE, OVERHAUL)]
    levels = np.repeat(kinds, len(ranges), axis=0)
    youngest, oldest = np.tile(np.array(ranges, dtype=float).T, len(kinds))
    bounding = CarriedPeriod(machine, confidence, 80, levels, youngest, oldest)
    best, highest_share = bounding.figures(), bounding.highest_share()
    for part in (0, 0.003, 0.03, 0.1, 0.25, 0.5, 0.75, 1):
        period = CarriedPeriod(
            machine, confidence, 80, levels, youngest + part * (oldest - youngest)
        )
        true = period.figures()
        assert (best.available_time >= true.available_time - 1e-9).all()
        assert (best.cost <= true.cost * (1 + 1e-9)).all()
        assert (best.out_of_control_share <= true.out_of_control_share + 1e-9).all()
        assert (highest_share >= true.out_of_control_share - 1e-9).all()
        assert (bounding.highest_age <= period.highest_age).all()


def test_the_bounds_close_as_the_range_narrows(machine):
    ages, levels = np.geomspace(5, 900, 12), np.full((12, 1), NONE)
    true = CarriedPeriod(machine, None, 80, levels, ages).figures()
    bounding = CarriedPeriod(machine, None, 80, levels, ages, ages * (1 + 1e-6))
    assert bounding.figures().cost == pytest.approx(true.cost, rel=1e-5)
    assert bounding.highest_share() == pytest.approx(true.out_of_control_share, rel=1e-5)


def test_only_earlier_pm_with_an_effect_weakens_a_later_one():
    ages = ages_at_slots(PRESS, 80, ["clean", "service", "none", "overhaul"], 100)
    assert np.ravel(ages) == pytest.approx([100, 100, 120, 36, 56, 56, 76, 76 * 0.2])


def test_an_interval_that_is_a_whole_number_of_inspections_gets_no_more():
    machine = replace(PRESS, inspection_interval=0.1)
    assert [stretches_per_interval(machine, x) for x in (0, 0.1 * 3, 0.31)] == [1, 3, 4]


def test_certainty_allows_for_a_shift_in_every_stretch_however_unlikely():
    rare = {"shift": Exponential(mean=1e4), "inspection_interval": 0.4, "correction_time": 0.1}
    period = CarriedPeriod(replace(PRESS, **rare), 1.0, 80, np.array([[NONE]]), np.zeros(1))
    assert period.figures().available_time == pytest.approx([80 - 200 * 0.1])
