"""Good multipliers, from a smoothed relaxation over a few columns for each cell.

Every maximum in the bound is rounded off, so that L-BFGS can minimise it. The slopes of the
rounded maxima are a fractional plan, which shows the patterns and lots that matter.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from lotwise.bound import quasi_newton
from lotwise.bound.multipliers import Multipliers, setup_worth
from lotwise.bound.origins import Origins
from lotwise.bound.soft_arcs import hinge
from lotwise.data.arrays import Flags, Floats, Ints, highest, leaders, total
from lotwise.formulation.columns import Columns
from lotwise.formulation.instance import Instance
from lotwise.formulation.limits import SPEND
from lotwise.formulation.paths import Network, Paths
from lotwise.formulation.sources import find_sources


@dataclass(frozen=True)
class Relaxed:
    """Multipliers, and the fractional plan that they bring about."""

    multipliers: Multipliers
    columns: Columns
    paths: Paths
    time_multiplier: Floats  # by column
    weight: Floats  # by column; a cell's weights add up to 1
    favourite: Ints  # by cell: the pattern on the best path
    setup: Floats  # by lot, from 0 to 1
    quantity: Floats  # by lot
    offered: Flags  # by lot: one of the few that the fractional plan may use

    def within(self, kept: Flags) -> "Relaxed":
        columns, paths = self.columns.take(kept), self.paths.within(kept)
        time_multiplier, weight = self.time_multiplier[kept], self.weight[kept]
        return replace(
            self, columns=columns, paths=paths, time_multiplier=time_multiplier, weight=weight
        )


class _Shares(NamedTuple):
    earnings: Floats  # by column
    weight: Floats  # by column
    setup: Floats  # by source
    made: Floats  # by source: conforming units


class SmoothedBound:
    """The bound as a smooth function of the multipliers, near those of `start`.

    Corners are rounded over `softness` times the worth of a setup. Lots are limited to those
    `allowed`, and must include those `forced`.
    """

    def __init__(
        self, instance: Instance, start: Relaxed, softness: float, allowed: Flags, forced: Flags
    ) -> None:
        plant, lots = instance.plant, instance.plant.lots
        allowed = allowed & (start.offered | forced)
        self._instance, self._start, self._columns = instance, start, start.columns
        self._sources = sources = find_sources(instance, start.columns, np.flatnonzero(allowed))
        lot = sources.lot
        self._base_cost = sources.cost / sources.good
        self._pace = 1 / (lots.rate[lot] * sources.good)
        self._setup_cost, self._setup_time = lots.setup_cost[lot], lots.setup_time[lot]
        self._forced = np.flatnonzero(forced[lot])
        self._least, self._most = lots.least[lot] * sources.good, sources.most * sources.good
        self._floored = np.flatnonzero(allowed & (lots.least > 0))
        self._capped = np.flatnonzero(allowed & plant.may_be_capped)
        self._ruled = bool(len(self._floored) or len(self._capped))
        self._may_overproduce = self._ruled or bool((self._base_cost < 0).any())
        self._uses = instance.uses(start.columns)
        self._uses_by_column = self._uses.T
        self._network = Network(start.columns.cell, start.paths)

        worth = setup_worth(instance, start.multipliers)
        self._width = softness * worth  # by product, as money
        self._source_width = self._width[lots.product[lot]]
        self._cell_width = highest(lots.cell, self._width[lots.product], plant.cells)
        self._cell_width = self._cell_width.clip(self._width.min())
        multipliers, per_unit = start.multipliers, worth / plant.usual_demand
        # A cap's multiplier may well fall, so arcs are sought as if it were 0.
        cost = self._unit_cost(start.time_multiplier, multipliers.least, 0 * multipliers.most)
        reach = (0.5 + softness) * per_unit
        self._arcs = Origins(instance, multipliers, lot, cost, reach, 0.5 * self._width)
        # Far past its reach, a claim's multiplier would rise for want of arcs that were left out.
        rise = ((2 + 16 * softness) * per_unit)[instance.claims.product]
        self._claim_upper = np.minimum(instance.claims.penalty, multipliers.claim + rise)
        # Gains far below what the rounding of corners costs are not worth more steps.
        self._enough = min(0.02 * softness, 1e-3) * len(instance.claims.amount)
        self._lay_out()

    def minimise(
        self, iterations: int, stop: Callable[[], bool], *, closely: bool = False
    ) -> Relaxed:
        def scaled(point: Floats) -> tuple[float, Floats]:
            value, slope, _ = self._evaluate(point * self._step)
            return value / unit, slope * self._step / unit

        unit = float(self._width.mean())
        first, upper = self._first / self._step, self._upper / self._step
        found = quasi_newton.minimise(
            scaled, first, upper, iterations, self._enough * (not closely), stop
        )
        return self._relaxed(np.clip(found * self._step, 0, self._upper))

    def _lay_out(self) -> None:
        """Put all multipliers in one vector, in steps that each curve the bound about equally."""
        plant, claims, lots = self._instance.plant, self._instance.claims, self._instance.plant.lots
        multipliers, usual, width = self._start.multipliers, plant.usual_demand, self._width
        per_unit = usual**2 / width
        per_time = total(lots.cell, per_unit[lots.product] / lots.rate**2, plant.cells)
        limit_curvature, limit_worth = self._limit_scales()
        parts = [
            (multipliers.claim, claims.amount**2 / width[claims.product]),
            (multipliers.supply, per_unit[claims.supplies.product]),
            (self._start.time_multiplier, 0.3 * per_time[self._columns.cell]),
            (multipliers.least[self._floored], per_unit[lots.product[self._floored]]),
            (multipliers.most[self._capped], per_unit[lots.product[self._capped]]),
            (multipliers.limit, limit_curvature),
        ]
        edges = np.cumsum([0, *(len(values) for values, _ in parts)]).tolist()
        self._parts = [slice(start, end) for start, end in pairwise(edges)]
        self._first, curvature = map(np.concatenate, zip(*parts, strict=True))
        self._step = np.sqrt(width.mean() / np.where(curvature > 0, curvature, 1.0))
        self._upper = np.full(len(self._first), np.inf)
        self._upper[: len(claims.amount)] = self._claim_upper
        # A few columns may have no way to keep a limit, whose multiplier would then rise for ever.
        self._upper[self._parts[-1]] = 3 * multipliers.limit + limit_worth

    def _limit_scales(self) -> tuple[Floats, Floats]:
        """By limit: how its multiplier curves the bound, and about what a unit of it costs."""
        count, cells = len(self._instance.limits.rows), self._instance.plant.cells
        uses, columns = self._uses.tocoo(), self._columns
        limit, cell, use = uses.row.astype(np.int64), columns.cell[uses.col], np.abs(uses.data)
        most = leaders(limit * cells + cell, -use)
        curvature = 0.01 * total(limit[most], use[most] ** 2 / self._cell_width[cell[most]], count)
        spend = self._instance.catalogue.patterns.use[columns.pattern[uses.col], SPEND]
        money = highest(limit, np.maximum(spend, self._cell_width[cell]), count).clip(0)
        return curvature, money / np.where(curvature > 0, highest(limit, use, count), 1.0)

    def _by_lot(self, lots: Ints, values: Floats) -> Floats:
        return total(lots, values, len(self._instance.plant.lots.cell))

    def _unit_cost(self, time_multiplier: Floats, least: Floats, most: Floats) -> Floats:
        cost = self._base_cost + time_multiplier[self._sources.column] * self._pace
        return cost + (most - least)[self._sources.lot] if self._ruled else cost

    def _evaluate(self, point: Floats) -> tuple[float, Floats, _Shares]:
        """The smoothed bound less its constant, its slope, and the fractional plan."""
        claims, columns = self._instance.claims, self._columns
        sources, arcs, count = self._sources, self._arcs, len(self._sources.lot)
        claim, supply, time, least, most, limit = (point[part] for part in self._parts)
        if self._ruled:
            least, most = self._by_lot(self._floored, least), self._by_lot(self._capped, most)

        # Upwards: what each arc gains, then each origin, each column and each machine.
        unit_cost = self._unit_cost(time, least, most)
        by_origin = arcs.gains(claim, unit_cost, supply)
        net = by_origin[:count] - self._setup_cost - time[sources.column] * self._setup_time
        if self._ruled:
            net += most[sources.lot] * self._most - least[sources.lot] * self._least
        by_source, setup, surplus = self._set_up(net, unit_cost)
        earnings = total(sources.column, by_source, len(columns)) - columns.cost
        earnings += time * columns.available_time - self._uses_by_column @ limit
        value, weight = self._network.soft_maximum(earnings, self._cell_width)
        value += by_origin[count:].sum() + supply @ claims.supplies.amount - claim @ claims.amount
        value += limit @ self._instance.limits.most

        # Downwards: how much of each is in the plan.
        setup *= weight[sources.column]
        given, supplied, met = arcs.flows(setup)
        shares = _Shares(earnings, weight, setup, given + setup * surplus)
        return float(value), self._slope(shares, met, supplied), shares

    def _set_up(self, net: Floats, unit_cost: Floats) -> tuple[Floats, Floats, Floats | float]:
        """By source: its earnings, how far it is set up, and the units that no claim takes."""
        surplus: Floats | float = 0.0
        if self._may_overproduce:
            extra, share = self._softened(-unit_cost * self._most)
            net, surplus = net + extra, share * self._most
        earned, setup = self._softened(net)
        earned[self._forced], setup[self._forced] = net[self._forced], 1.0
        return earned, setup, surplus

    def _softened(self, money: Floats) -> tuple[Floats, Floats]:
        """By source: this money where it is above 0, and how far it counts."""
        gain, slope = hinge(0.5 * money / self._source_width + 0.5)
        return gain * self._source_width, slope

    def _slope(self, shares: _Shares, met: Floats, supplied: Floats) -> Floats:
        """By multiplier, how far the fractional plan keeps the rule that it stands for."""
        claims, sources, (_, weight, setup, made) = self._instance.claims, self._sources, shares
        load = total(sources.column, made * self._pace + setup * self._setup_time, len(weight))
        floors = caps = np.zeros(0)
        if self._ruled:
            floors = self._by_lot(sources.lot, made - setup * self._least)[self._floored]
            caps = self._by_lot(sources.lot, setup * self._most - made)[self._capped]
        slopes = [
            met - claims.amount,
            claims.supplies.amount - supplied,
            weight * self._columns.available_time - load,
            floors,
            caps,
            self._instance.limits.most - self._uses @ weight,
        ]
        return np.concatenate(slopes)

    def _relaxed(self, point: Floats) -> Relaxed:
        _, _, (earnings, weight, setup, made) = self._evaluate(point)
        claim, supply, time, least, most, limit = (point[part] for part in self._parts)
        multipliers = Multipliers(
            claim=claim,
            supply=supply,
            time=total(self._columns.cell, time * weight, self._instance.plant.cells),
            least=self._by_lot(self._floored, least),
            most=self._by_lot(self._capped, most),
            limit=limit,
        )
        lot, quantity = self._sources.lot, made / self._sources.good
        return replace(
            self._start,
            multipliers=multipliers,
            time_multiplier=time,
            weight=weight,
            favourite=self._columns.pattern[self._network.best_columns(earnings)],
            setup=self._by_lot(lot, setup),
            quantity=self._by_lot(lot, quantity),
        )
