"""The lots that the smoothed bound works with.

Where each product can run on many machines, a few of them do nearly as well in any one period.
Pricing sees all lots, and brings in those that would gain most.
"""

from dataclasses import replace

import numpy as np

from lotwise.bound.multipliers import Multipliers, setup_worth
from lotwise.bound.pricing import Prospects
from lotwise.bound.smoothing import Relaxed
from lotwise.data.arrays import Flags, rank, total
from lotwise.formulation.instance import Instance

_FEW_ROUTINGS = 4  # for a product
_FEW_LOTS = 5000  # in all
_NEWCOMERS = 2  # for each cell, and for each product and period


def promising_lots(
    instance: Instance, prospects: Prospects, multipliers: Multipliers, softness: float
) -> Flags:
    """Like machines tie, and all products would pick the same one. Noise spreads them out."""
    lots, gain = instance.plant.lots, prospects.gain
    settled = _always(instance)
    if settled.all():
        return settled
    random = np.random.default_rng(len(gain) + int(1 / softness))
    worth = setup_worth(instance, multipliers)[lots.product]
    loss = -gain / worth - 0.5 * softness * random.gumbel(size=len(gain))
    best = (rank(lots.site, loss) < _NEWCOMERS) | (rank(lots.cell, loss) < _NEWCOMERS)
    return settled | best


def with_prospects(
    instance: Instance, relaxed: Relaxed, prospects: Prospects, softness: float
) -> Relaxed:
    """Keep the lots that are in use, and add the most promising of the others."""
    multipliers = relaxed.multipliers
    lots = promising_lots(instance, prospects, multipliers, softness) | _in_use(instance, relaxed)
    most = np.where(relaxed.offered, multipliers.most, prospects.most)
    return replace(relaxed, multipliers=replace(multipliers, most=most), offered=lots)


def _in_use(instance: Instance, relaxed: Relaxed) -> Flags:
    """Those with a fair part of their product's setups in their period."""
    site, setup = instance.plant.lots.site, relaxed.setup
    in_site = total(site, setup, instance.plant.products.demand.size)[site]
    return setup > 0.01 + 0.03 * np.minimum(in_site, 1)


def _always(instance: Instance) -> Flags:
    lots = instance.plant.lots
    routings = np.bincount(lots.product)[lots.product] // instance.plant.periods
    return np.asarray((routings <= _FEW_ROUTINGS) | (len(routings) <= _FEW_LOTS))
