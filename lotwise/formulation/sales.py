"""The best sales for given production, in closed form."""

import numpy as np

from lotwise.data.arrays import Floats, from_here_on
from lotwise.formulation.plant import Products


def shortfall(products: Products, made: Floats) -> Floats:
    """By product and period, the units missing to date for `min_stock` and forbidden shortage."""
    owed = products.demand.cumsum(axis=1) * products.forbidden[:, None]
    return np.maximum.accumulate((owed - _spare(products, made)).clip(0), axis=1)


def newly_missing(products: Products, made: Floats) -> Floats:
    """By product and period, what the period adds to the `shortfall`."""
    return np.diff(shortfall(products, made), axis=1, prepend=0.0)


def best_sales(products: Products, made: Floats) -> Floats:
    """Conforming units to sell in each period. Any shortfall is taken to be bought in."""
    spare = _spare(products, made) + shortfall(products, made)
    sellable = from_here_on(np.minimum, spare).clip(0)
    sold = products.demand.copy()
    waits = products.backorder
    ready = np.minimum(sellable[waits], products.demand[waits].cumsum(axis=1))
    sold[waits] = at_best_time(np.diff(ready, axis=1, prepend=0.0), products.sale_gain[waits])
    lost = ~waits & ~products.forbidden
    sold[lost] = _to_best_buyers(sellable[lost], products.demand[lost], products.sale_gain[lost])
    return sold


def at_best_time(arriving: Floats, gain: Floats) -> Floats:
    """Sell each period's arrivals in the first period from then on that gains most."""
    # Gains that differ only by rounding tie, so that stock is not held for nothing.
    sell = gain >= from_here_on(np.maximum, gain) - 1e-12 * np.abs(gain)
    sold = np.zeros_like(arriving)
    waiting = np.zeros(len(arriving))
    for period in range(arriving.shape[1]):
        waiting += arriving[:, period]
        sold[:, period] = waiting * sell[:, period]
        waiting -= sold[:, period]
    return sold


def _spare(products: Products, made: Floats) -> Floats:
    return np.asarray(products.opening_stock[:, None] + made.cumsum(axis=1) - products.min_stock)


def _to_best_buyers(sellable: Floats, demand: Floats, gain: Floats) -> Floats:
    """Serve periods in order of gain. The limits on sales to date are nested, so greed is best."""
    sold = np.zeros_like(demand)
    if not len(demand):
        return sold
    rows, periods = np.arange(len(demand)), np.arange(demand.shape[1])
    room = sellable.copy()
    for period in np.argsort(-gain, axis=1, kind="stable").T:
        later = periods >= period[:, None]
        amount = np.minimum(demand[rows, period], np.where(later, room, np.inf).min(axis=1)).clip(0)
        sold[rows, period] = amount
        room -= later * amount[:, None]
    return sold
