"""A product's profit as a function of its *supply*: the conforming units made to date.

That is the state of the dynamic programmes over one product. Where sales may be lost, a lost unit
counts as supplied, at the cost of its sale. Lots cost what `sources.cost_per_unit` says.
"""

import numpy as np

from lotwise.data.arrays import Floats
from lotwise.formulation.instance import Instance


class Rewards:
    """What each period earns from the supply at its end. Concave, and level from `enough` on.

    Their sum is exact without a stock target, and otherwise no less than the product earns.
    """

    def __init__(self, instance: Instance, product: int) -> None:
        products = instance.plant.products
        self.demand, self.gain = products.demand[product], products.sale_gain[product]
        self.may_lose = not (products.backorder[product] or products.forbidden[product])
        opening, due = products.opening_stock[product], self.demand.cumsum()
        floor, target = products.min_stock[product] - opening, products.stock_target[product]
        rule, cost = np.full(len(due), instance.claims.rule_penalty[product]), products.target_cost
        # Each term costs a rate for every unit by which the supply is below its level.
        if products.backorder[product]:
            waiting = -np.diff(instance.claims.best_sale[product], append=0.0)
            dearer, cheaper = np.maximum(waiting, cost[product]), np.minimum(waiting, cost[product])
            first = np.where(waiting > cost[product], due, target)
            terms = [
                (floor, rule),
                (floor + first, dearer - cheaper),
                (floor + due + target, cheaper),
            ]
            if not target.any():
                terms = [(floor, rule), (floor + due, waiting)]
            sales = waiting @ due
        else:
            terms = [(floor + due, rule), (floor + due + target, cost[product])]
            sales = self.gain @ self.demand
        self.levels, self._rates = np.array(terms).transpose(1, 0, 2)[..., None]
        self.enough = max(float(self.levels.max()), 0.0)
        self.constant = float(
            sales
            - self.demand @ products.shortage_to_end[product]
            - opening * products.holding_to_end[product, 0]
        )

    def at(self, supply: Floats) -> Floats:
        """By period and supply, less the `constant`."""
        short = self.levels - supply
        return np.asarray(-np.einsum("ktn,kt->tn", short.clip(0, out=short), self._rates[..., 0]))
