"""Lowering the bound in rounds: better prices for a short menu, then a better menu."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from lotwise.arrays import rank
from lotwise.bound.prices import Prices, setup_worth
from lotwise.bound.pricing import Priced, price_menu
from lotwise.bound.smoothing import Relaxed, SmoothedBound
from lotwise.instance import Instance
from lotwise.scope import Scope

_ITERATIONS = 100
_KEPT = 3  # patterns of a cell that stay on the short menu from one round to the next


@dataclass(frozen=True)
class Round:
    priced: Priced  # over the scope's whole menu
    relaxed: Relaxed  # over the short menu for the next round


def start_from(
    instance: Instance, scope: Scope, prices: Prices, softness: float, stop: Callable[[], bool]
) -> Round | None:
    """A round to descend from, when there are only prices. None if stopped."""
    priced = price_menu(instance, scope, prices, _margin(instance, prices, softness), stop)
    if priced is None:
        return None
    place = rank(scope.menu.cell, priced.regret)
    short, nothing = place < 2, np.zeros(len(scope.allowed))
    weight = (place[short] == 0).astype(np.float64)
    menu, time_price = scope.menu.take(short), priced.time_price[short]
    return Round(priced, Relaxed(prices, menu, time_price, weight, nothing, nothing))


def descend(
    instance: Instance, scope: Scope, start: Relaxed, softness: float, stop: Callable[[], bool]
) -> Round | None:
    """One more round. None if stopped."""
    smoothed = SmoothedBound(instance, start, softness, scope.allowed, scope.forced)
    relaxed = smoothed.minimise(_ITERATIONS, stop)
    margin = _margin(instance, relaxed.prices, softness)
    priced = price_menu(instance, scope, relaxed.prices, margin, stop)
    return Round(priced, _with_new_patterns(scope, relaxed, priced)) if priced else None


def _margin(instance: Instance, prices: Prices, softness: float) -> float:
    return 20 * softness * float(setup_worth(instance, prices).mean())


def _with_new_patterns(scope: Scope, relaxed: Relaxed, priced: Priced) -> Relaxed:
    """Keep each cell's most used patterns, and add the most promising of the others."""
    menu, tried = scope.menu, scope.menu.find(relaxed.menu)
    kept = tried[(relaxed.weight > 1e-3) & (rank(relaxed.menu.cell, -relaxed.weight) < _KEPT)]
    regret, time_price, weight = priced.regret.copy(), priced.time_price.copy(), np.zeros(len(menu))
    regret[kept], time_price[tried], weight[tried] = np.inf, relaxed.time_price, relaxed.weight
    short = np.union1d(kept, np.flatnonzero(rank(menu.cell, regret) == 0))
    return replace(
        relaxed, menu=menu.take(short), time_price=time_price[short], weight=weight[short]
    )
