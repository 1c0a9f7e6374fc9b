"""Where to look for the one demand or stock rule that overloads a plant.

The plan that misses the fewest units spreads the shortage over whichever products are cheapest to
blame. A planner would rather hear of the one order that does not fit.
"""

from collections.abc import Iterator

import numpy as np

from lotwise.data.arrays import Flags, Floats, highest, total
from lotwise.formulation.catalogue import TOLERANCE
from lotwise.formulation.instance import Instance
from lotwise.formulation.sales import newly_missing
from lotwise.infeasibility.contradictions import most_made

_SUSPECTS = 2


def suspects(rules: Instance, made: Floats) -> Iterator[Flags]:
    """Sets of claims whose going unmet might be enough, the likeliest first.

    `made` is an output that falls short, and shows by when the trouble has begun.
    """
    plant, claims, lots = rules.plant, rules.claims, rules.plant.lots

    def is_short(output: Floats) -> Flags:
        return newly_missing(plant.products, output) > TOLERANCE * plant.usual_demand[:, None]

    hopeless = is_short(most_made(rules))[claims.product, claims.period]
    if hopeless.any():
        yield hopeless
    products = len(plant.usual_demand)
    usual = total(claims.product, claims.amount, products) / plant.periods
    rate = highest(lots.product, lots.rate, products).clip(0)[claims.product]
    unusual_time = (claims.amount - usual[claims.product]) / np.where(rate > 0, rate, np.inf)
    earlier = np.flatnonzero(~hopeless & (claims.period <= is_short(made).any(axis=0).argmax()))
    for claim in earlier[np.argsort(-unusual_time[earlier], kind="stable")[:_SUSPECTS]]:
        yield hopeless | (np.arange(len(hopeless)) == claim)
