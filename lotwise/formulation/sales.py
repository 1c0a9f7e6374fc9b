"""The best sales for given production, in closed form but for stock targets."""

import numpy as np

from lotwise.data.arrays import Flags, Floats, from_here_on
from lotwise.formulation.products import Products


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
    targeted = products.stock_target.any(axis=1) & ~products.forbidden
    if targeted.any():
        sold[targeted] = _against_targets(products, targeted, spare[targeted])
    waits = products.backorder & ~targeted
    ready = np.minimum(sellable[waits], products.demand[waits].cumsum(axis=1))
    sold[waits] = at_best_time(np.diff(ready, axis=1, prepend=0.0), products.sale_gain[waits])
    lost = ~products.backorder & ~products.forbidden & ~targeted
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


def _against_targets(products: Products, own: Flags, supply: Floats) -> Floats:
    """Sales where stock below a target has a cost, by dynamic programming.

    The best gain so far is a concave function of the units sold to date, kept as segments by
    falling slope. A period adds a segment, and charges for the units that dip below its target.
    """
    demand, gain, cost = products.demand[own], products.sale_gain[own], products.target_cost[own]
    waits = products.backorder[own, None]
    step = np.where(waits, demand.cumsum(axis=1), demand)
    most = np.where(waits, np.minimum(supply, step), supply)
    free = np.minimum(supply - products.stock_target[own], most)
    slope, length = np.zeros((2, len(demand), 0))
    earlier = np.zeros_like(demand)  # how many units gain as much from an earlier sale
    for t in range(demand.shape[1]):
        now = gain[:, t, None]
        earlier[:, t] = (length * (slope >= now - 1e-12 * np.abs(now))).sum(axis=1)
        slope, length = _by_falling_slope([slope, now], [length, step[:, t, None]])
        start = length.cumsum(axis=1) - length
        above, within = (np.clip(end[:, t, None] - start, 0, length) for end in (free, most))
        slope, length = _by_falling_slope(
            [slope, slope - cost[:, t, None]], [above, within - above]
        )
    sold, to_date = np.zeros_like(demand), (length * (slope >= 0)).sum(axis=1)
    for t in reversed(range(demand.shape[1])):
        sold[:, t] = np.clip(to_date - earlier[:, t], 0, step[:, t])
        to_date = to_date - sold[:, t]
    return sold


def _by_falling_slope(slopes: list[Floats], lengths: list[Floats]) -> tuple[Floats, Floats]:
    """Each row's segments in order, with as few empty ones as the longest row allows."""
    slope, length = np.hstack(slopes), np.hstack(lengths)
    order = np.argsort(np.where(length > 0, -slope, np.inf), axis=1, kind="stable")
    order = order[:, : (length > 0).sum(axis=1).max()]
    return np.take_along_axis(slope, order, axis=1), np.take_along_axis(length, order, axis=1)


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
