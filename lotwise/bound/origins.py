"""The sources, supplies and loans that serve claims in the smoothed bound."""

import numpy as np

from lotwise.bound.arcs import WindowFinder, Windows
from lotwise.bound.multipliers import Multipliers
from lotwise.bound.soft_arcs import SoftArcs
from lotwise.data.arrays import Floats, Ints, highest, total
from lotwise.formulation.instance import Instance

_MOST_ARCS = 30_000_000
_FEWEST_NEAREST = 8


class Origins:
    """Sources are given by their `lot` and unit `cost`.

    Only the arcs count that gain if the claims' multipliers rise by `reach`. That is by product,
    and so is the `width`, as money, over which their corners are rounded.
    """

    def __init__(
        self,
        instance: Instance,
        multipliers: Multipliers,
        lot: Ints,
        cost: Floats,
        reach: Floats,
        width: Floats,
    ) -> None:
        claims, plant, loans = instance.claims, instance.plant, instance.claims.loans
        self._loans, self._sources, self._supplies = loans, len(lot), len(multipliers.supply)
        place = plant.lots.site[lot]
        is_site = np.bincount(place) > 0
        product, period = np.divmod(np.flatnonzero(is_site), plant.periods)
        site = (np.cumsum(is_site) - 1)[place]
        cost = -highest(site, -cost, len(product))
        # Stock serves any claim. A loan is one of many, and serves those that it pays for.
        supply_cost = np.zeros(self._supplies)
        supply_cost[loans.supply] = multipliers.supply[loans.supply]
        site = np.concatenate([site, len(product) + np.arange(self._supplies + len(loans.claim))])
        product = np.concatenate([product, claims.supplies.product])
        period = np.concatenate([period, claims.supplies.period])
        finder = WindowFinder(claims, multipliers.claim + reach[claims.product])
        windows = finder.windows(product, period, np.concatenate([cost, supply_cost]))
        origins = np.bincount(site, minlength=len(product))[: len(product)]
        if origins @ windows.length > _MOST_ARCS:
            windows = finder.nearest(
                product, windows, max(_FEWEST_NEAREST, _MOST_ARCS // len(site))
            )
        # A loan may also settle its own claim, which makes it an origin once more.
        settling = Windows(claims.period[loans.claim], loans.claim, loans.claim + 1)
        self._arcs = SoftArcs(
            claims,
            multipliers.claim,
            site,
            Windows.concatenate([windows, settling]),
            self._costs(cost, multipliers.supply),
            width[np.concatenate([product, claims.product[loans.claim]])],
        )
        self._always = np.ones(self._supplies + len(loans.claim))

    def gains(self, claim: Floats, unit_cost: Floats, supply: Floats) -> Floats:
        """By origin, the sources first, at these multipliers."""
        return self._arcs.gains(claim, self._costs(unit_cost, supply))

    def flows(self, setup: Floats) -> tuple[Floats, Floats, Floats]:
        """The units that each source and each supply gives, and each claim gets."""
        given, met = self._arcs.flows(np.concatenate([setup, self._always]))
        end = self._sources + self._supplies
        settled = total(self._loans.supply, given[end:], self._supplies)
        return given[: self._sources], given[self._sources : end] + settled, met

    def _costs(self, unit_cost: Floats, supply: Floats) -> Floats:
        return np.concatenate([unit_cost, supply, supply[self._loans.supply] - self._loans.cost])
