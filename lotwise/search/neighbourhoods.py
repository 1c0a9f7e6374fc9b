"""Drawing the part of a plan to replan."""

from dataclasses import dataclass

import numpy as np

from lotwise.arrays import Flags, rank, total
from lotwise.instance import Instance
from lotwise.plan import Plan
from lotwise.search.messages import Guide, Neighbourhood
from lotwise.sources import Menu


@dataclass(frozen=True)
class Part:
    products: Flags  # whose lots are resized
    free: Flags  # by lot: its setup is decided anew
    patterns: Menu  # on offer besides the plan's own


def draw_part(
    instance: Instance, task: Neighbourhood, plan: Plan, guide: Guide, random: np.random.Generator
) -> Part:
    draw = _Draw(instance, plan, guide, random)
    return getattr(draw, task.shape)(task.size)


class _Draw:
    def __init__(self, instance, plan, guide, random):
        self.plant, self.lots, self.plan, self.guide, self.random = (
            instance.plant,
            instance.plant.lots,
            plan,
            guide,
            random,
        )
        self.machine_of = self.lots.cell // self.plant.periods
        self.P = len(plan.product_score)
        self.centre = random.integers(len(self.lots.cell))

    def window(self, length):
        T = self.plant.periods
        length = int(np.clip(length, min(2, T), T))
        first = np.clip(self.lots.period[self.centre] - self.random.integers(length), 0, T - length)
        t = np.arange(T)
        return (t >= first) & (t < first + length)

    def offers(self, cells, count):
        c = self.guide.candidates
        r = self.guide.relaxed
        a = c.take(cells[c.cell] & (rank(c.cell, self.random.random(len(c))) < count))
        return a.union(r.menu.take(cells[r.menu.cell] & (r.weight > 0.1)))

    def machine(self, size):
        lots = self.lots
        m = self.machine_of[self.centre]
        products = np.zeros(self.P, bool)
        products[lots.product[self.machine_of == m]] = True
        per = products[lots.product].sum() / self.plant.periods
        w = self.window(max(3, size / per))
        chosen = products & (self.random.random(self.P) < size / (per * w.sum()))
        cells = np.zeros(self.plant.cells, bool)
        cells[m * self.plant.periods + np.flatnonzero(w)] = True
        return Part(products, chosen[lots.product] & w[lots.period], self.offers(cells, 1))

    def products(self, size):
        lots = self.lots
        w = self.window(self.random.integers(4, 16))
        m = self.machine_of[self.centre]
        near = np.zeros(self.P)
        near[lots.product[self.machine_of == m]] = 1
        order = np.argsort(-near * self.random.choice([0.5, 2]) - self.random.random(self.P))
        count = total(lots.product, w[lots.period] * 1.0, self.P)[order].cumsum()
        products = np.zeros(self.P, bool)
        products[order[: np.searchsorted(count, size) + 1]] = True
        return Part(
            products,
            products[lots.product] & w[lots.period],
            self.offers(np.zeros(self.plant.cells, bool), 0),
        )

    def patterns(self, size):
        lots = self.lots
        T = self.plant.periods
        m = self.machine_of[self.centre]
        near = np.zeros(self.P, bool)
        near[lots.product[self.machine_of == m]] = True
        doubt = np.abs(self.guide.relaxed.setup - (self.plan.quantity > 0)) > 0.02
        dist = (
            np.abs(lots.period - lots.period[self.centre])
            + (~near[lots.product]) * self.random.choice([0, T] if self.P < 50 else [T])
            + self.random.random(len(doubt))
        )
        idx = np.flatnonzero(doubt)
        idx = idx[np.argsort(dist[idx])[: int(size)]]
        free = np.zeros(len(doubt), bool)
        free[idx] = True
        cells = np.zeros(self.plant.cells, bool)
        cells[lots.cell[free & ((self.machine_of == m) | (self.P < 50))]] = True
        return Part(near, free, self.offers(cells, 0))
