"""Flows from lots and supplies to claims.

A lot serves the claims within its product's *reach* by arcs of their own, each limited by the
lot's setup: the strong, facility-location form. It serves the others through two pools, one that
carries units forward in time and one that carries them back to waiting demand. So the model is
exact for any reach, and its size grows linearly with the horizon.
"""

from dataclasses import dataclass

import numpy as np

from lotwise.data.arrays import Flags, Floats, Ints, ranges
from lotwise.formulation.claims import INSISTENCE
from lotwise.formulation.instance import Instance
from lotwise.formulation.scope import Scope
from lotwise.mip.linear import Builder


@dataclass(frozen=True)
class Origins:
    """The model's sources. `quantity` and `setup` are their variables."""

    lot: Ints
    quantity: Ints
    good: Floats
    setup: Ints
    undecided: Flags
    spoilt: tuple[Ints, Ints, Floats]  # origins, and the variables and factors of further losses


def add_flows(builder: Builder, instance: Instance, scope: Scope, origins: Origins) -> Ints:
    """Returns, for each claim in scope, the variable for the share of it that is not met."""
    return _Flows(builder, instance, scope, origins).unmet


class _Flows:
    def __init__(self, builder: Builder, instance: Instance, scope: Scope, origins: Origins):
        plant, claims, lots = instance.plant, instance.claims, instance.plant.lots
        self._builder, self._instance, self._scope = builder, instance, scope
        supplies, own = claims.supplies, scope.products[claims.supplies.product]
        # Supplies are origins too, after the sources.
        self._product = np.concatenate([lots.product[origins.lot], supplies.product[own]])
        self._period = np.concatenate([lots.period[origins.lot], supplies.period[own]])
        on_hand = supplies.amount[own] / plant.usual_demand[supplies.product[own]]
        self._given = builder.rows(
            len(self._product), upper=np.concatenate([np.zeros(len(origins.lot)), on_hand])
        )
        builder.add(self._given[: len(origins.lot)], origins.quantity, -origins.good)
        builder.add(self._given[origins.spoilt[0]], *origins.spoilt[1:])

        self._claim = claim = np.flatnonzero(scope.products[claims.product])
        self._size = claims.amount[claim] / plant.usual_demand[claims.product[claim]]
        self._met = builder.rows(len(claim), lower=1, upper=1)
        required = claims.required[claim]
        self.unmet = builder.variables(
            len(claim),
            cost=claims.amount[claim] * claims.penalty[claim] * np.where(required, INSISTENCE, 1),
            upper=~required | scope.elastic,
        )
        builder.add(self._met, self.unmet)

        undecided = np.concatenate([origins.undecided, np.zeros(len(on_hand), dtype=bool)])
        ahead = np.where(undecided, claims.reach_ahead[self._product], -1)
        back = np.where(undecided, claims.reach_back[self._product], 0)
        self._add_arcs(origins.setup, ahead, back)
        self._add_loans(own, len(origins.lot))
        self._add_pool(self._period + ahead + 1, forward=True)
        self._add_pool(self._period - back - 1, forward=False)

    def _add_arcs(self, setup: Ints, ahead: Ints, back: Ints) -> None:
        builder, claims, periods = (
            self._builder,
            self._instance.claims,
            self._instance.plant.periods,
        )
        due = (claims.product * periods + claims.period)[self._claim]
        first = self._product * periods + (self._period - back).clip(0)
        last = self._product * periods + (self._period + ahead).clip(max=periods - 1)
        origin, index = ranges(np.searchsorted(due, first), np.searchsorted(due, last, "right"))
        lateness = claims.lateness(self._claim[index], self._period[origin])
        useful = lateness < claims.penalty[self._claim[index]]
        origin, index, lateness = origin[useful], index[useful], lateness[useful]
        share = builder.variables(len(origin), cost=lateness * claims.amount[self._claim[index]])
        builder.add(self._met[index], share)
        builder.add(self._given[origin], share, self._size[index])
        builder.at_most(share, setup[origin])

    def _add_loans(self, own_supplies: Flags, first_supply: int) -> None:
        """The share of each loan that is not used, and so settles its own claim."""
        builder, claims = self._builder, self._instance.claims
        own = own_supplies[claims.loans.supply]
        claim, origin = (
            claims.loans.claim[own],
            np.cumsum(own_supplies)[claims.loans.supply[own]] - 1,
        )
        unused = builder.variables(
            len(claim), cost=-claims.loans.cost[own] * claims.amount[claim], upper=1
        )
        index = np.searchsorted(self._claim, claim)
        builder.add(self._met[index], unused)
        builder.add(self._given[first_supply + origin], unused, self._size[index])

    def _add_pool(self, entry: Ints, *, forward: bool) -> None:
        """A chain of balances per product, which each origin enters at its period in `entry`."""
        builder, claims, plant = self._builder, self._instance.claims, self._instance.plant
        origin = np.flatnonzero((entry >= 0) & (entry < plant.periods))
        if not forward:
            origin = origin[plant.products.backorder[self._product[origin]]]
        pooled = np.zeros(len(plant.usual_demand), dtype=bool)
        pooled[self._product[origin]] = True
        balance = builder.rows(int(pooled.sum()) * plant.periods, lower=0).reshape(
            -1, plant.periods
        )
        chain = np.cumsum(pooled) - 1

        # Waiting costs the fall in the best sale, which is paid period by period on the way back.
        best_sale = claims.best_sale * plant.usual_demand[:, None]
        fall = 0.0 if forward else -np.diff(best_sale[pooled], axis=1).ravel()
        carried = builder.variables(balance[:, 1:].size, cost=fall)
        builder.add(balance[:, 1:].ravel(), carried, 1 if forward else -1)
        builder.add(balance[:, :-1].ravel(), carried, -1 if forward else 1)

        product, period = self._product[origin], self._period[origin]
        fall = 0.0 if forward else best_sale[product, entry[origin]] - best_sale[product, period]
        entering = builder.variables(len(origin), cost=fall)
        builder.add(self._given[origin], entering)
        builder.add(balance[chain[product], entry[origin]], entering)

        product, period = claims.product[self._claim], claims.period[self._claim]
        draws = pooled[product] & (claims.may_wait[self._claim] | forward)
        share = builder.variables(int(draws.sum()))
        builder.add(self._met[draws], share)
        builder.add(balance[chain[product[draws]], period[draws]], share, -self._size[draws])
