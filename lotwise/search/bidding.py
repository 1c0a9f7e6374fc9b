"""Products that bid for the machines' time, one after another.

A product pays a price for time, and a surcharge for what the others have not left it. The
surcharge rises from pass to pass until the lots fit. That lets a product push others aside, which
no search over plans that fit can do.
"""

import numpy as np

from lotwise.data.arrays import Flags, Floats, Ints, rank, total
from lotwise.formulation.columns import Columns
from lotwise.formulation.instance import Instance
from lotwise.formulation.sources import cost_per_unit, largest_lots
from lotwise.formulation.supply import Rewards
from lotwise.runtime.deadline import Deadline
from lotwise.search.one_product import Offers, OneProduct

_POINTS_PER_PERIOD = 32
_FEWEST_POINTS = 768
_SPARE_OFFERS = 2  # in a period, beyond the machines that a product needs
_LAST_SURCHARGE = 30.0  # setups for a period's time
_PRICE_STEP = 0.3


class Bidding:
    """The `free` lots are decided anew. Their products' other lots are only resized."""

    def __init__(
        self,
        instance: Instance,
        columns: Columns,
        quantity: Floats,
        free: Flags,
        random: np.random.Generator,
    ) -> None:
        plant, lots, every = instance.plant, instance.plant.lots, np.arange(len(quantity))
        self._instance, self._random, self._time = instance, random, columns.available_time
        self._share, self.quantity = columns.share, quantity.copy()
        self._forced = lots.forced | (~free & (quantity > 0))
        self._products = np.unique(lots.product[free])
        own = np.flatnonzero((free | self._forced) & np.isin(lots.product, self._products))
        own = own[np.argsort(lots.site[own], kind="stable")]
        edges = np.searchsorted(lots.product[own], self._products[1:])
        self._lots_of = dict(zip(self._products.tolist(), np.split(own, edges), strict=False))
        self._planners: dict[int, OneProduct] = {}
        self._load = self._load_of(every)
        worth = lots.setup_cost + 0.01 * plant.usual_demand[lots.product] * plant.surplus_cost
        worth = total(lots.cell, worth, plant.cells) / np.bincount(
            lots.cell, minlength=plant.cells
        ).clip(1)
        self._setup_per_period = worth / np.where(self._time > 0, self._time, 1.0)

    def haggle(self, price: Floats, surcharge: float, passes: int, deadline: Deadline) -> Floats:
        """From a first price by cell and a first surcharge, to the last price."""
        for factor in np.geomspace(surcharge, _LAST_SURCHARGE, passes):
            self._pass(price, factor * self._setup_per_period, deadline)
            excess = self._load / np.where(self._time > 0, self._time, np.inf) - 1
            price = price + _PRICE_STEP * factor * self._setup_per_period * excess.clip(-0.1, 0.5)
            price = price.clip(0)
        return price

    def settle(self, price: Floats, deadline: Deadline) -> None:
        """Make the lots fit, and then let them use the time that is left."""
        for share in (1.0, 0.5, 0.0):
            self._pass(share * price, None, deadline)

    def _pass(self, price: Floats, surcharge: Floats | None, deadline: Deadline) -> None:
        for product in self._random.permutation(self._products).tolist():
            if deadline():
                return
            own = self._lots_of[product]
            self._load -= self._load_of(own)
            offers = self._offers(own, price, surcharge)
            kept = self._shortlist(product, own, offers)
            self.quantity[own] = 0
            self._make(own[kept], self._planner(product).best(offers.take(kept)))
            self._load += self._load_of(own)

    def _offers(self, own: Ints, price: Floats, surcharge: Floats | None) -> Offers:
        """With no surcharge, there is only the time that the others leave."""
        plant, lots, forced = self._instance.plant, self._instance.plant.lots, self._forced[own]
        cell, least, step = lots.cell[own], lots.least[own], lots.multiple[own] * lots.stepped[own]
        left, good = self._time[cell] - self._load[cell], lots.good(own, self._share[cell])
        most, fits = largest_lots(lots, own, left if surcharge is None else self._time[cell])
        whole = np.floor(most / np.where(step > 0, step, 1.0) + 1e-9) * step
        most, pace = np.where(step > 0, whole, most), 1 / (lots.rate[own] * good)
        return Offers(
            period=lots.period[own],
            fixed_cost=lots.setup_cost[own] + price[cell] * lots.setup_time[own],
            unit_cost=cost_per_unit(plant, own, self._share[cell]) / good + price[cell] * pace,
            least=least * good,
            most=np.where(fits | forced, np.maximum(most, least) * good, -1.0),
            step=step * good,
            room=(left - lots.setup_time[own]) / pace,
            overload_cost=pace * (0.0 if surcharge is None else surcharge[cell]),
            forced=forced,
        )

    def _shortlist(self, product: int, own: Ints, offers: Offers) -> Flags:
        """Of many machines, those that make a usual lot or a small one most cheaply."""
        usual, possible = self._instance.plant.usual_demand[product], offers.most > 0
        if np.bincount(offers.period[possible]).max(initial=0) <= 1 + _SPARE_OFFERS:
            return possible
        needed = _SPARE_OFFERS + int(min(usual / np.median(offers.most[possible]), len(own)))
        cycle, kept = self._instance.claims.reach_ahead[product] / 2, self.quantity[own] > 0
        for periods, count in ((cycle, needed), (1.0, 1)):
            size = periods * usual * self._random.uniform(0.6, 1.3)
            units = np.minimum(size, offers.most).clip(offers.least).clip(1e-9 * usual)
            cost = offers.cost(units) / units * (1 + 1e-6 * self._random.random(len(own)))
            kept |= rank(offers.period, np.where(possible, cost, np.inf)) < count
        return np.asarray(possible & (kept | offers.forced))

    def _make(self, lot: Ints, units: Floats) -> None:
        lots = self._instance.plant.lots
        step = lots.multiple[lot] * lots.stepped[lot]
        quantity = units / lots.good(lot, self._share[lots.cell[lot]])
        quantity = np.where(
            step > 0, np.rint(quantity / np.where(step > 0, step, 1)) * step, quantity
        )
        self.quantity[lot] = np.where(units > 0, quantity.clip(lots.least[lot], lots.most[lot]), 0)

    def _planner(self, product: int) -> OneProduct:
        if product not in self._planners:
            plant, rewards = self._instance.plant, Rewards(self._instance, product)
            points = max(_POINTS_PER_PERIOD * plant.periods, _FEWEST_POINTS)
            # Where machines run full, every point of the grid costs a little of their time.
            points *= (
                3
                if len(self._lots_of[product]) > 4 * plant.periods > 0
                and plant.has_large_lots[product]
                else 1
            )
            self._planners[product] = OneProduct(rewards, points)
        return self._planners[product]

    def _load_of(self, lot: Ints) -> Floats:
        lots, quantity = self._instance.plant.lots, self.quantity[lot]
        time = quantity / lots.rate[lot] + lots.setup_time[lot] * (quantity > 0)
        return total(lots.cell[lot], time, len(self._time))
