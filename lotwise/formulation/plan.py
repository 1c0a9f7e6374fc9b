"""A plan as the search holds it, and what it earns."""

from dataclasses import astuple, dataclass

import numpy as np

from lotwise.data.arrays import Floats, Ints, total
from lotwise.data.result import Breakdown
from lotwise.formulation.ageing import too_old
from lotwise.formulation.catalogue import TOLERANCE
from lotwise.formulation.claims import INSISTENCE
from lotwise.formulation.columns import Columns
from lotwise.formulation.instance import Instance
from lotwise.formulation.sales import best_sales, shortfall

# An amount below this share of its product's size is rounding error.
DUST = 1e-12


@dataclass(frozen=True)
class Decisions:
    columns: Columns  # one for each cell, at its true age
    quantity: Floats  # by lot

    @property
    def pattern(self) -> Ints:
        return self.columns.pattern


@dataclass(frozen=True)
class Plan(Decisions):
    profit: float
    turnover: float  # the sum of the sizes of the profit's terms
    penalty: float  # above 0 while units are missing for a rule on stock or shortage
    product_score: Floats  # each product's part of the score, before pattern costs

    @property
    def score(self) -> float:
        return self.profit - self.penalty

    @property
    def base(self) -> float:
        return gap_base(self.profit, self.turnover)

    @property
    def feasible(self) -> bool:
        return self.penalty == 0

    def beats(self, other: "Plan | None") -> bool:
        if other is None:
            return True
        if self.feasible != other.feasible:
            return self.feasible
        return self.score - other.score > 1e-12 * other.turnover


def gap_base(profit: float, turnover: float) -> float:
    """What a gap is measured against."""
    return max(abs(profit), turnover / 1000)


def turnover_of(terms: Breakdown) -> float:
    return float(sum(map(abs, astuple(terms))))


def base_of(terms: Breakdown) -> float:
    return gap_base(terms.profit, turnover_of(terms))


def better(one: Plan | None, other: Plan | None) -> Plan | None:
    return other if other and other.beats(one) else one


def appraise(instance: Instance, columns: Columns, quantity: Floats) -> Plan | None:
    """The plan with these decisions and the best sales; None if they break a rule on PM or time."""
    if (load(instance, quantity) > most_load(instance, columns)).any():
        return None
    if not keeps_pm_rules(instance, columns):
        return None
    terms, penalty = _product_terms(instance, columns, quantity)
    upkeep = columns.cost.sum()
    return Plan(
        columns=columns,
        quantity=quantity,
        profit=float(terms.sum() - upkeep),
        turnover=float(np.abs(terms.sum(axis=1)).sum() + upkeep),
        penalty=float(penalty.sum()),
        product_score=terms.sum(axis=0) - penalty,
    )


def most_load(instance: Instance, columns: Columns) -> Floats:
    """The available time, and the hair beyond it that is forgiven on each column's roster."""
    working_time = instance.catalogue.patterns.working_time[columns.pattern]
    return columns.available_time + TOLERANCE * working_time


def keeps_pm_rules(instance: Instance, columns: Columns) -> bool:
    beyond = instance.beyond_limits(instance.used(columns))
    return not (beyond.any() or too_old(instance.catalogue, columns).any())


def product_scores(instance: Instance, columns: Columns, quantity: Floats) -> Floats:
    """`Plan.product_score`, whether or not there is time for the lots."""
    terms, penalty = _product_terms(instance, columns, quantity)
    return np.asarray(terms.sum(axis=0) - penalty)


def _product_terms(instance: Instance, columns: Columns, quantity: Floats) -> tuple[Floats, Floats]:
    """By product: a row for each term of the profit that belongs to products, and the penalty."""
    products, lots = instance.plant.products, instance.plant.lots
    made, spoilt = output(instance, columns, quantity)
    missing = shortfall(products, made)[:, -1]
    missing[missing <= TOLERANCE * products.size] = 0
    sold = best_sales(products, made)
    making = quantity * lots.production_cost + lots.setup_cost * (quantity > 0)
    stock = products.opening_stock[:, None] + (made - sold).cumsum(axis=1)
    stock[np.abs(stock) <= DUST * products.size[:, None]] = 0
    terms = [
        (sold * products.price).sum(axis=1),
        (spoilt * products.nonconforming_value).sum(axis=1),
        -total(lots.product, making, len(sold)),
        -(stock * products.holding_cost).sum(axis=1),
        -((products.demand - sold) * products.shortage_to_end + products.below_target(stock)).sum(
            axis=1
        ),
    ]
    return np.stack(terms), missing * instance.claims.rule_penalty * INSISTENCE


def load(instance: Instance, quantity: Floats) -> Floats:
    """By cell, the time that these lots and their setups take."""
    lots = instance.plant.lots
    time = quantity / lots.rate + lots.setup_time * (quantity > 0)
    return total(lots.cell, time, instance.plant.cells)


def output(instance: Instance, columns: Columns, quantity: Floats) -> tuple[Floats, Floats]:
    """Conforming and nonconforming units made, by product and period."""
    plant, lots = instance.plant, instance.plant.lots
    spoilt = quantity * lots.spoilt(slice(None), columns.share[lots.cell])
    place, shape = lots.site, plant.products.demand.shape
    size = shape[0] * shape[1]
    return (
        total(place, quantity - spoilt, size).reshape(shape),
        total(place, spoilt, size).reshape(shape),
    )
