"""Lowering the bound in rounds, as in column generation.

A round finds better multipliers for a few columns in each cell, and then prices all the others.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

import numpy as np

from lotwise.bound.multipliers import Multipliers, setup_worth
from lotwise.bound.pricing import Care, Priced, price_columns
from lotwise.bound.shortlist import promising_lots, with_prospects
from lotwise.bound.smoothing import Relaxed, SmoothedBound
from lotwise.data.arrays import Flags, Floats, Ints, highest, leaders, rank
from lotwise.formulation.columns import Columns
from lotwise.formulation.instance import Instance
from lotwise.formulation.limits import FIRST_DUTY
from lotwise.formulation.paths import Paths
from lotwise.formulation.scope import Scope

_EVALUATIONS = 150
_KEPT = 3  # of a cell's columns, from one round to the next
_MOST_SOURCES = 1_000_000  # past it, fewer are
_CANDIDATES = 10
# For carried machines:
_FEWEST_STATES = 4
_MOST_ARCS = 100_000  # that a soft round prices, and any round hands on
_ARCS_PER_CELL = 120  # that a round hands on


@dataclass(frozen=True)
class Candidates:
    """Each cell's most promising patterns. A carried one has the figures of its best age."""

    columns: Columns
    paths: Paths
    reduced_cost: Floats
    time_multiplier: Floats
    needed: Flags  # whatever its reduced cost: on the best path, or for a required PM

    @staticmethod
    def concatenate(parts: Sequence["Candidates"]) -> "Candidates":
        """From runs of machines, in their order."""
        before = np.cumsum([0, *(len(part.columns) for part in parts)])
        paths = [
            replace(part.paths, column=part.paths.column + before[index])
            for index, part in enumerate(parts)
        ]
        return Candidates(
            Columns.concatenate([part.columns for part in parts]),
            Paths.concatenate(paths),
            np.concatenate([part.reduced_cost for part in parts]),
            np.concatenate([part.time_multiplier for part in parts]),
            np.concatenate([part.needed for part in parts]),
        )


@dataclass(frozen=True)
class Round:
    priced: Priced
    relaxed: Relaxed  # over the few columns for the next round
    candidates: Candidates


def start_from(
    instance: Instance,
    scope: Scope,
    multipliers: Multipliers,
    softness: float,
    stop: Callable[[], bool],
) -> Round | None:
    """A round to descend from, when there are only multipliers. None if stopped."""
    care = care_for(instance, scope, multipliers, softness)
    priced = price_columns(instance, scope, multipliers, care, stop)
    if priced is None:
        return None
    candidates = candidates_of(instance, priced)
    lots = promising_lots(instance, priced.prospects, multipliers, softness)
    columns, nothing = candidates.columns, np.zeros(len(scope.allowed))
    place = rank(columns.cell, candidates.reduced_cost)
    most = np.clip(
        _MOST_SOURCES // max(1, lots.sum()), 2, 2 + 2 * instance.plant.carried[columns.cell]
    )
    few = candidates.needed | (place < most)
    relaxed = Relaxed(
        multipliers=replace(multipliers, most=priced.prospects.most),
        columns=columns.take(few),
        paths=candidates.paths.within(few),
        time_multiplier=candidates.time_multiplier[few],
        weight=(place[few] == 0).astype(np.float64),
        favourite=columns.pattern[place == 0],
        setup=nothing,
        quantity=nothing,
        offered=lots,
    )
    return Round(priced, relaxed, candidates)


def descend(
    instance: Instance, scope: Scope, start: Relaxed, softness: float, stop: Callable[[], bool]
) -> Round | None:
    """One more round. None if stopped."""
    relaxed = better_multipliers(instance, scope, start, softness, stop)
    return priced_round(instance, scope, relaxed, softness, stop)


def better_multipliers(
    instance: Instance, scope: Scope, start: Relaxed, softness: float, stop: Callable[[], bool]
) -> Relaxed:
    smoothed = SmoothedBound(instance, start, softness, scope.allowed, scope.forced)
    return smoothed.minimise(_EVALUATIONS, stop)


def priced_round(
    instance: Instance, scope: Scope, relaxed: Relaxed, softness: float, stop: Callable[[], bool]
) -> Round | None:
    care = care_for(instance, scope, relaxed.multipliers, softness)
    priced = price_columns(instance, scope, relaxed.multipliers, care, stop)
    if priced is None:
        return None
    candidates = candidates_of(instance, priced, relaxed.columns)
    relaxed = with_prospects(instance, relaxed, priced.prospects, softness)
    return Round(priced, with_candidates(instance, relaxed, candidates), candidates)


def care_for(instance: Instance, scope: Scope, multipliers: Multipliers, softness: float) -> Care:
    """Sharper rounds price more finely."""
    margin = 20 * softness * float(setup_worth(instance, multipliers).mean())
    carried = instance.plant.carried
    arcs = min(_ARCS_PER_CELL * carried.sum(), _MOST_ARCS) / (3 * softness**0.5)
    states = max(_FEWEST_STATES, int(arcs / max(1, carried[scope.columns.cell].sum())))
    return Care(margin, states, instance.plant.worth_of_share)


def candidates_of(instance: Instance, priced: Priced, tried: Columns | None = None) -> Candidates:
    every = priced.columns
    _, same = np.unique(every.cell << 32 | every.pattern, return_inverse=True)
    best = leaders(same, priced.reduced_cost)
    columns, reduced_cost = every.take(best), priced.reduced_cost[best]
    needed = _needed(instance, columns, reduced_cost)
    kept = needed | (rank(columns.cell, reduced_cost) < _CANDIDATES)
    if tried is not None:
        kept |= instance.plant.carried[columns.cell] & columns.among(tried)
    arcs = _promising_arcs(instance, priced, best[needed])
    has_arcs = np.bincount(same[arcs.column], minlength=len(columns)) > 0
    kept &= np.where(instance.plant.carried[columns.cell], has_arcs, reduced_cost < np.inf)
    # Every age shares its pattern's column. What it earns less is taken to stay as it is.
    less = priced.earnings[best][same[arcs.column]] - priced.earnings[arcs.column]
    paths = replace(arcs, column=same[arcs.column], extra_cost=less).within(kept)
    time_multiplier = priced.time_multiplier[best]
    return Candidates(
        columns.take(kept), paths, reduced_cost[kept], time_multiplier[kept], needed[kept]
    )


def _promising_arcs(instance: Instance, priced: Priced, needed: Ints) -> Paths:
    """Each machine's arcs up to some reduced cost, which therefore still form paths."""
    plant, column = instance.plant, priced.paths.column
    machine, reduced_cost = priced.columns.cell // plant.periods, priced.reduced_cost
    most = min(_ARCS_PER_CELL * plant.periods, _MOST_ARCS // max(1, len(plant.carried_machines)))
    must = np.concatenate([needed, column[rank(machine[column], reduced_cost[column]) < most]])
    must = must[reduced_cost[must] < np.inf]
    limit = highest(machine[must], reduced_cost[must], len(plant.wear))
    return priced.paths.take(reduced_cost[column] <= limit[machine[column]] * (1 + 1e-9))


def _needed(instance: Instance, columns: Columns, reduced_cost: Floats) -> Flags:
    needed: Flags = instance.plant.carried[columns.cell] & (reduced_cost == 0)
    if instance.catalogue.patterns.use.shape[1] > FIRST_DUTY:
        limit, column = (instance.uses(columns) < 0).nonzero()
        serving = limit.astype(np.int64) * instance.plant.cells + columns.cell[column]
        needed[column[leaders(serving, reduced_cost[column])]] = True
    return needed


def with_candidates(instance: Instance, relaxed: Relaxed, candidates: Candidates) -> Relaxed:
    """Keep each cell's most used columns, and add the most promising of the others."""
    columns = candidates.columns.union(relaxed.columns)
    tried, offered = columns.find(relaxed.columns), columns.find(candidates.columns)
    carried, few = instance.plant.carried[columns.cell], np.zeros(len(columns), dtype=bool)
    most = np.clip(_MOST_SOURCES // max(1, relaxed.offered.sum()) - 1, 1, _KEPT + carried[tried])
    used = rank(relaxed.columns.cell, -relaxed.weight) < most
    few[tried[(relaxed.weight > 1e-3) & used]] = True
    reduced_cost = np.full(len(columns), np.inf)
    time_multiplier, weight = np.zeros((2, len(columns)))
    reduced_cost[offered], time_multiplier[offered] = (
        candidates.reduced_cost,
        candidates.time_multiplier,
    )
    time_multiplier[tried], weight[tried] = relaxed.time_multiplier, relaxed.weight
    few |= rank(columns.cell, np.where(few, np.inf, reduced_cost)) == 0
    few[offered[candidates.needed]] = True
    few &= ~carried | (reduced_cost < np.inf)
    paths = replace(candidates.paths, column=offered[candidates.paths.column]).within(few)
    return replace(
        relaxed,
        columns=columns.take(few),
        paths=paths,
        time_multiplier=time_multiplier[few],
        weight=weight[few],
    )
