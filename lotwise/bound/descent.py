"""Lowering the bound in rounds: better prices for a short menu, then a better menu."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from lotwise.arrays import Floats, rank
from lotwise.bound.prices import Prices, setup_worth
from lotwise.bound.pricing import Priced, price_menu
from lotwise.bound.smoothing import Relaxed, SmoothedBound
from lotwise.instance import Instance
from lotwise.scope import Scope
from lotwise.sources import Menu

_ITERATIONS = 100
_KEPT = 3  # patterns of a cell that stay on the short menu from one round to the next
_CANDIDATES = 10


@dataclass(frozen=True)
class Candidates:
    """Each cell's most promising patterns, as `Priced` has them."""

    menu: Menu
    regret: Floats
    time_price: Floats


@dataclass(frozen=True)
class Round:
    priced: Priced  # over the scope's whole menu
    relaxed: Relaxed  # over the short menu for the next round


def start_from(
    instance: Instance, scope: Scope, prices: Prices, softness: float, stop: Callable[[], bool]
) -> Round | None:
    """A round to descend from, when there are only prices. None if stopped."""
    priced = price_scope(instance, scope, prices, softness, stop)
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
    relaxed = better_prices(instance, scope, start, softness, stop)
    priced = price_scope(instance, scope, relaxed.prices, softness, stop)
    return Round(priced, renewed(relaxed, candidates_of(scope, priced))) if priced else None


def better_prices(
    instance: Instance, scope: Scope, start: Relaxed, softness: float, stop: Callable[[], bool]
) -> Relaxed:
    smoothed = SmoothedBound(instance, start, softness, scope.allowed, scope.forced)
    return smoothed.minimise(_ITERATIONS, stop)


def price_scope(
    instance: Instance, scope: Scope, prices: Prices, softness: float, stop: Callable[[], bool]
) -> Priced | None:
    margin = 20 * softness * float(setup_worth(instance, prices).mean())
    return price_menu(instance, scope, prices, margin, stop)


def candidates_of(scope: Scope, priced: Priced) -> Candidates:
    best = rank(scope.menu.cell, priced.regret) < _CANDIDATES
    return Candidates(scope.menu.take(best), priced.regret[best], priced.time_price[best])


def renewed(relaxed: Relaxed, candidates: Candidates) -> Relaxed:
    """Keep each cell's most used patterns, and add the most promising of the others."""
    menu = relaxed.menu.union(candidates.menu)
    tried, offered = menu.find(relaxed.menu), menu.find(candidates.menu)
    kept = tried[(relaxed.weight > 1e-3) & (rank(relaxed.menu.cell, -relaxed.weight) < _KEPT)]
    regret, (time_price, weight) = np.full(len(menu), np.inf), np.zeros((2, len(menu)))
    regret[offered], time_price[offered] = candidates.regret, candidates.time_price
    regret[kept], time_price[tried], weight[tried] = np.inf, relaxed.time_price, relaxed.weight
    short = np.union1d(kept, np.flatnonzero(rank(menu.cell, regret) == 0))
    return replace(
        relaxed, menu=menu.take(short), time_price=time_price[short], weight=weight[short]
    )
