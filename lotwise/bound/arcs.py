"""Arcs from origins (lots or supplies) to the claims that they could serve at a gain."""

from dataclasses import dataclass

import numpy as np

from lotwise.arrays import Floats, Ints, join
from lotwise.claims import Claims

_BLOCK = 1 << 20


@dataclass(frozen=True)
class Arcs:
    """Sorted by origin."""

    origin: Ints
    claim: Ints
    lateness: Floats


def gainful_arcs(claims: Claims, price: Floats, product: Ints, period: Ints, cost: Floats) -> Arcs:
    """The arcs whose claim's price, less lateness, is above the origin's unit cost."""
    periods = claims.best_sale.shape[1]
    parts = []
    for block in np.array_split(np.arange(len(product)), 1 + len(product) * periods // _BLOCK):
        index, claim = join(product[block], claims.product)
        origin = block[index]
        lateness = claims.lateness(claim, period[origin])
        gains = price[claim] - lateness > cost[origin]
        parts.append((origin[gains], claim[gains], lateness[gains]))
    return Arcs(*map(np.concatenate, zip(*parts, strict=True)))
