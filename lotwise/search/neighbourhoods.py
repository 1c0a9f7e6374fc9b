"""Drawing the part of a plan to replan, around one lot."""

import numpy as np

from lotwise.data.arrays import Flags, Floats, rank
from lotwise.formulation.columns import Columns
from lotwise.formulation.instance import Instance
from lotwise.formulation.plan import Plan, output
from lotwise.formulation.sales import newly_missing
from lotwise.search.messages import RootRelaxation
from lotwise.search.replanning import Part


class Surroundings:
    """Each method draws one shape of part, with about `size` free setups."""

    def __init__(
        self,
        instance: Instance,
        plan: Plan,
        root: RootRelaxation,
        random: np.random.Generator,
        place: float,
    ) -> None:
        self._plant, self._lots = instance.plant, instance.plant.lots
        self._plan, self._root, self._random = plan, root, random
        self._open = root.relaxed.offered | (plan.quantity > 0)
        self._centre = _lot_at(instance, _worth_a_look(instance, plan, self._open), place)
        machine = self._lots.cell // self._plant.periods
        self._on_machine = machine == machine[self._centre]
        self._mates = self._products_of(self._on_machine)
        if not self._open.all():
            # In a pool, every product could run on the machine.
            near = np.abs(self._lots.period - self._lots.period[self._centre]) <= 3
            self._mates = self._products_of(self._on_machine & near & (plan.quantity > 0))
            self._mates[self._lots.product[self._centre]] = True

    def machine(self, size: float) -> Part:
        """The machine's products and patterns in a few periods."""
        lots = self._lots
        related = self._mates[lots.product] & self._open
        window = self._window(max(3, size * self._plant.periods / related.sum()))
        free = (
            window
            & self._open
            & self._first_products(size, related & window, self._mates)[lots.product]
        )
        offered = self._root.candidates.columns
        other = offered.take(rank(offered.cell, self._random.random(len(offered))) == 0)
        patterns = self._in_cells_of(window & self._on_machine, self._mixed().union(other))
        return Part(self._mates, free, patterns)

    def products(self, size: float) -> Part:
        """Some products over more periods, mostly ones that share the machine."""
        window = self._window(self._random.uniform(4, 16)) & self._open
        products = self._first_products(size, window, self._mates * self._random.choice([0.5, 2]))
        nothing = np.zeros(len(window), dtype=bool)
        free = products[self._lots.product] & window
        return Part(products, free, self._in_cells_of(nothing, self._mixed()))

    def doubts(self, size: float) -> Part:
        """The nearest setups on which the relaxation and the plan disagree."""
        doubtful = np.abs(self._root.relaxed.setup - (self._plan.quantity > 0)) > 0.02
        return self._nearest(size, doubtful, self._mixed())

    def crossing(self, size: float, other: Plan) -> Part:
        """The nearest setups on which another good plan differs."""
        differs = (other.quantity > 0) != (self._plan.quantity > 0)
        return self._nearest(size, differs, other.columns)

    def bidders(self) -> Flags:
        """The lots of some products in some periods, mostly of ones that share the machine."""
        window = self._window(self._random.uniform(5, 30))
        count = np.exp(self._random.uniform(0.5, 3))
        size = count * window.sum() / len(self._mates)
        products = self._first_products(size, window, self._mates * self._random.choice([0.7, 2]))
        return np.asarray(products[self._lots.product] & window)

    def upkeep(self, size: float) -> Part:
        """The machine's patterns, for the lots that it has. `size` counts patterns."""
        offered = self._root.candidates.columns
        window = self._window(max(3, size * self._plant.cells / len(offered))) & self._on_machine
        products = self._products_of(window & (self._plan.quantity > 0))
        nothing = np.zeros(len(window), dtype=bool)
        return Part(products, nothing, self._in_cells_of(window, offered), keeps_multiples=True)

    def run_up(self, periods: int) -> Part:
        """The centre's product, in the periods up to the centre's."""
        lots = self._lots
        before = lots.period[self._centre] - lots.period
        free = (lots.product == lots.product[self._centre]) & (before >= 0) & (before < periods)
        sharing = np.isin(lots.cell, lots.cell[free]) & (self._plan.quantity > 0)
        return Part(self._products_of(sharing), free, self._in_cells_of(free, self._mixed()))

    def _nearest(self, size: float, candidates: Flags, patterns: Columns) -> Part:
        lots, periods = self._lots, self._plant.periods
        distance = np.abs(lots.period - lots.period[self._centre])
        distance += periods * ~self._mates[lots.product]
        distance = np.where(candidates, distance + self._random.random(len(distance)), np.inf)
        free = candidates & (distance <= np.sort(distance)[: int(size)][-1])
        # Other machines' patterns would draw all their products in.
        reached = free & (self._on_machine | (self._products_of(free).mean() > 0.5))
        return Part(self._mates, free, self._in_cells_of(reached, patterns))

    def _window(self, length: float) -> Flags:
        """The lots of about this many periods, among them the centre's."""
        period, periods = self._lots.period, self._plant.periods
        count = int(min(length, periods))
        first = np.clip(period[self._centre] - self._random.integers(count), 0, periods - count)
        return np.asarray((period >= first) & (period < first + count))

    def _first_products(self, size: float, counted: Flags, preference: Flags | Floats) -> Flags:
        """The centre's product and others, preferred or lucky, until they have `size` lots."""
        claim = preference + self._random.random(len(preference))
        claim[self._lots.product[self._centre]] = np.inf
        order = np.argsort(-claim)
        counts = np.bincount(self._lots.product[counted], minlength=len(claim))
        chosen = np.zeros(len(claim), dtype=bool)
        chosen[order[: np.searchsorted(counts[order].cumsum(), size) + 1]] = True
        return chosen & (counts > 0)

    def _products_of(self, lots: Flags) -> Flags:
        return np.bincount(self._lots.product[lots], minlength=len(self._plant.usual_demand)) > 0

    def _mixed(self) -> Columns:
        """The patterns that the relaxation leans on."""
        return self._root.relaxed.columns.take(self._root.relaxed.weight > 0.1)

    def _in_cells_of(self, lots: Flags, columns: Columns) -> Columns:
        return columns.take(np.isin(columns.cell, self._lots.cell[lots]))


def _lot_at(instance: Instance, among: Flags, place: float) -> int:
    """The lot that stands this share of the way through those given, in the order of cells."""
    lots = np.flatnonzero(among)
    lots = lots[np.argsort(instance.plant.lots.cell[lots], kind="stable")]
    return int(lots[int(place * len(lots))])


def _worth_a_look(instance: Instance, plan: Plan, open_lots: Flags) -> Flags:
    """Any open lot; but while the plan breaks a rule, the lots where units go missing."""
    plant, lots = instance.plant, instance.plant.lots
    if not plan.feasible:
        made, _ = output(instance, plan.columns, plan.quantity)
        missing = newly_missing(plant.products, made)
        short = missing[lots.product, lots.period] > 1e-7 * plant.usual_demand[lots.product]
        if short.any():
            return np.asarray(short)
    return open_lots
