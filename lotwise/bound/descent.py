"""Lowering the bound in rounds: better multipliers for a short columns, then a better columns."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from lotwise.bound.multipliers import Multipliers, setup_worth
from lotwise.bound.pricing import Priced, price_columns
from lotwise.bound.smoothing import Relaxed, SmoothedBound
from lotwise.data.arrays import Floats, rank
from lotwise.formulation.instance import Instance
from lotwise.formulation.scope import Scope
from lotwise.formulation.sources import Columns

_ITERATIONS = 100
_KEPT = 3  # patterns of a cell that stay on the short columns from one round to the next
_CANDIDATES = 10


@dataclass(frozen=True)
class Candidates:
    """Each cell's most promising patterns, as `Priced` has them."""

    columns: Columns
    reduced_cost: Floats
    time_multiplier: Floats


@dataclass(frozen=True)
class Round:
    priced: Priced  # over the scope's whole columns
    relaxed: Relaxed  # over the short columns for the next round


def start_from(
    instance: Instance,
    scope: Scope,
    multipliers: Multipliers,
    softness: float,
    stop: Callable[[], bool],
) -> Round | None:
    """A round to descend from, when there are only multipliers. None if stopped."""
    priced = price_scope(instance, scope, multipliers, softness, stop)
    if priced is None:
        return None
    place = rank(scope.columns.cell, priced.reduced_cost)
    short, nothing = place < 2, np.zeros(len(scope.allowed))
    weight = (place[short] == 0).astype(np.float64)
    columns, time_multiplier = scope.columns.take(short), priced.time_multiplier[short]
    return Round(priced, Relaxed(multipliers, columns, time_multiplier, weight, nothing, nothing))


def descend(
    instance: Instance, scope: Scope, start: Relaxed, softness: float, stop: Callable[[], bool]
) -> Round | None:
    """One more round. None if stopped."""
    relaxed = better_multipliers(instance, scope, start, softness, stop)
    priced = price_scope(instance, scope, relaxed.multipliers, softness, stop)
    return Round(priced, renewed(relaxed, candidates_of(scope, priced))) if priced else None


def better_multipliers(
    instance: Instance, scope: Scope, start: Relaxed, softness: float, stop: Callable[[], bool]
) -> Relaxed:
    smoothed = SmoothedBound(instance, start, softness, scope.allowed, scope.forced)
    return smoothed.minimise(_ITERATIONS, stop)


def price_scope(
    instance: Instance,
    scope: Scope,
    multipliers: Multipliers,
    softness: float,
    stop: Callable[[], bool],
) -> Priced | None:
    margin = 20 * softness * float(setup_worth(instance, multipliers).mean())
    return price_columns(instance, scope, multipliers, margin, stop)


def candidates_of(scope: Scope, priced: Priced) -> Candidates:
    best = rank(scope.columns.cell, priced.reduced_cost) < _CANDIDATES
    return Candidates(
        scope.columns.take(best), priced.reduced_cost[best], priced.time_multiplier[best]
    )


def renewed(relaxed: Relaxed, candidates: Candidates) -> Relaxed:
    """Keep each cell's most used patterns, and add the most promising of the others."""
    columns = relaxed.columns.union(candidates.columns)
    tried, offered = columns.find(relaxed.columns), columns.find(candidates.columns)
    kept = tried[(relaxed.weight > 1e-3) & (rank(relaxed.columns.cell, -relaxed.weight) < _KEPT)]
    reduced_cost, (time_multiplier, weight) = (
        np.full(len(columns), np.inf),
        np.zeros((2, len(columns))),
    )
    reduced_cost[offered], time_multiplier[offered] = (
        candidates.reduced_cost,
        candidates.time_multiplier,
    )
    reduced_cost[kept], time_multiplier[tried], weight[tried] = (
        np.inf,
        relaxed.time_multiplier,
        relaxed.weight,
    )
    short = np.union1d(kept, np.flatnonzero(rank(columns.cell, reduced_cost) == 0))
    return replace(
        relaxed,
        columns=columns.take(short),
        time_multiplier=time_multiplier[short],
        weight=weight[short],
    )
