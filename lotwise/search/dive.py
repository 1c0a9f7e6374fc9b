"""A good plan from the fractional one: fix the clearest choices, let the rest adjust, repeat."""

import os
from dataclasses import replace

import numpy as np

from lotwise.arrays import Flags, Floats, highest, rank
from lotwise.bound.smoothing import Relaxed, SmoothedBound
from lotwise.deadline import Deadline
from lotwise.instance import Instance
from lotwise.mip.planning import best_plan
from lotwise.plan import Plan
from lotwise.scope import Scope, whole_plant
from lotwise.search.messages import Guide
from lotwise.search.rounding import cut_to_fit, round_patterns
from lotwise.search.tightening import SOFTNESS
from lotwise.sources import menu_of

K = lambda n, d: float(os.environ.get(n, d))
_PATTERN_STEPS = int(K("PS", 4))
_SETUP_STEPS = int(K("SS", 10))
_ITERATIONS = int(K("DI", 40))


def dive(instance: Instance, guide: Guide, deadline: Deadline, seed: int) -> Plan | None:
    random = np.random.default_rng(seed)
    softness = max(K("DS", 0.03), SOFTNESS[max(guide.rounds - 1, 0)] / 2)
    # Leave time for the LP, which is worth more than the last steps.
    rounding = deadline.within(0.7 * deadline.seconds_left)
    relaxed = _fix_patterns(instance, guide.relaxed, softness, rounding, random)
    scope = whole_plant(instance, relaxed.menu)
    relaxed, made = _fix_setups(instance, scope, relaxed, softness, rounding, random)
    rough = cut_to_fit(instance, relaxed.menu.pattern, relaxed.quantity * made)
    scope = replace(scope, allowed=made, forced=made, elastic=True, whole_multiples=False)
    sized = best_plan(instance, scope, None, deadline).plan
    return sized if sized and sized.beats(rough) else rough


def _fix_patterns(
    instance: Instance,
    relaxed: Relaxed,
    softness: float,
    deadline: Deadline,
    random: np.random.Generator,
) -> Relaxed:
    lots = instance.plant.lots
    for steps_left in range(_PATTERN_STEPS, 1, -1):
        menu = relaxed.menu
        undecided = np.bincount(menu.cell) > 1
        if not undecided.any() or deadline():
            break
        clarity = highest(menu.cell, relaxed.weight, len(undecided))
        clarity += 0.1 * random.random(len(clarity))
        fixed = clarity >= np.quantile(clarity[undecided], 1 - 1 / steps_left)
        kept = ~fixed[menu.cell] | (rank(menu.cell, -relaxed.weight) == 0)
        start = replace(relaxed, menu=menu.take(kept), time_price=relaxed.time_price[kept])
        smoothed = SmoothedBound(instance, start, softness, lots.most > 0, lots.forced)
        relaxed = smoothed.minimise(_ITERATIONS, deadline)
    pattern = round_patterns(instance, relaxed)
    prices = replace(relaxed.prices, budget=0.0)
    weight = np.ones(len(pattern))
    return replace(
        relaxed, prices=prices, menu=menu_of(pattern), time_price=prices.time, weight=weight
    )


def _fix_setups(
    instance: Instance,
    scope: Scope,
    relaxed: Relaxed,
    softness: float,
    deadline: Deadline,
    random: np.random.Generator,
) -> tuple[Relaxed, Flags]:
    """Setups are only ever fixed as made. Their rivals then fade by themselves."""
    made = scope.forced.copy()
    for step in range(_SETUP_STEPS):
        if deadline():
            break
        smoothed = SmoothedBound(instance, relaxed, softness, scope.allowed, made)
        relaxed = smoothed.minimise(_ITERATIONS * (1 if step else 2), deadline)
        share = np.where(made | (relaxed.setup > 0.95), 0.0, relaxed.setup)
        made |= relaxed.setup > 0.95
        if share.max() < 0.05:
            break
        share *= 1 + 0.1 * random.random(len(share))
        threshold = K("T0", 0.6) - (K("T0", 0.6) - K("T1", 0.2)) * step / (_SETUP_STEPS - 1)
        made |= (share > threshold) & _stands_out(instance, share)
    return relaxed, made | (relaxed.setup > K("T2", 0.3))


def _stands_out(instance: Instance, share: Floats) -> Flags:
    """The lots whose share is their product's highest within a few periods."""
    plant, lots = instance.plant, instance.plant.lots
    place = lots.product * plant.periods + lots.period
    top = highest(place, share, plant.products.demand.size).reshape(-1, plant.periods)
    padded = np.pad(top, ((0, 0), (3, 3)))
    nearby = np.lib.stride_tricks.sliding_window_view(padded, 7, axis=1).max(axis=2)
    return np.asarray(share >= nearby.ravel()[place])
