"""Demand and stock rules, restated as claims on production.

Pretend that every claim is met on time and that every unit made is held to the end. Then

    profit = ceiling − pattern costs − lot costs − penalties for claims met late or never.

This is the facility-location view of lot sizing: it says which lot serves which claim, and so
gives far tighter relaxations than stock balances do.

A stock target is a rule too, against which each period may take a *loan*: a supply, which a claim
in the next period pays back. A loan that is not used settles that claim itself, and saves its cost.
"""

from dataclasses import dataclass

import numpy as np

from lotwise.data.arrays import Flags, Floats, Ints, from_here_on, highest
from lotwise.formulation.plant import Plant
from lotwise.formulation.products import Products

# While a plan breaks a rule, mending it counts this much more than the rule's penalty.
INSISTENCE = 100

_NEGLIGIBLE = 1e-10
_MOST_REACH = 24
_RESERVE, _DEMAND, _REPAID, _FORGIVEN = range(4)


@dataclass(frozen=True)
class Supplies:
    """Units that need no lot: opening stock, and stock set free when `min_stock` falls."""

    product: Ints
    period: Ints
    amount: Floats


@dataclass(frozen=True)
class Loans:
    supply: Ints
    claim: Ints
    cost: Floats  # per unit


@dataclass(frozen=True)
class Claims:
    """Sorted by product, then period."""

    product: Ints
    period: Ints
    amount: Floats
    penalty: Floats  # per unit never met
    required: Flags  # by a rule; its penalty only steers a search towards plans that keep it
    may_wait: Flags
    best_sale: Floats  # by product and period: the most that a unit at hand from then on gains
    rule_penalty: Floats  # by product
    supplies: Supplies
    loans: Loans
    ceiling: Floats  # by product
    reach_ahead: Ints  # by product: how many periods later a lot's claims are likely to be
    reach_back: Ints  # and how many earlier

    @property
    def rounding_error(self) -> float:
        """About how far off a bound may be, as it is the small difference of these large sums."""
        return 1e-13 * float(np.abs(self.ceiling).sum())

    def lateness(self, claim: Ints, period: Ints) -> Floats:
        """The penalty per unit for serving claims from these periods; inf if that is too late."""
        product, due = self.product[claim], self.period[claim]
        waiting = self.best_sale[product, due] - self.best_sale[product, period]
        return np.where(period <= due, 0.0, np.where(self.may_wait[claim], waiting, np.inf))


def state_claims(plant: Plant) -> Claims:
    products = plant.products
    best_sale = from_here_on(np.maximum, products.sale_gain)
    gain = np.where(products.backorder[:, None], best_sale, products.sale_gain)
    demand, reserve, supply = _net_stock(products, gain)
    unreachable = (demand - products.most_supply[:, None]).clip(0)
    demand = np.minimum(demand, products.most_supply[:, None])
    negligible = _NEGLIGIBLE * products.size[:, None]
    lent = np.where(products.stock_target > negligible, products.stock_target, 0.0)
    # No period follows the last, so nobody asks for its loan back.
    repaid, forgiven = np.zeros((2, *lent.shape))
    repaid[:, 1:], forgiven[:, -1] = lent[:, :-1], lent[:, -1]
    amounts = np.stack([reserve, demand, repaid, forgiven], axis=2)
    product, period, kind = np.nonzero(amounts > negligible[:, :, None])
    required, rule_penalty = (kind == _RESERVE) | (kind == _REPAID), _rule_penalty(plant)
    supplies, loans = _supplies(products, supply * (supply > negligible), lent, kind >= _REPAID)
    return Claims(
        product=product,
        period=period,
        amount=amounts[product, period, kind],
        penalty=np.where(
            required, rule_penalty[product], gain[product, period] * (kind == _DEMAND)
        ),
        required=required,
        may_wait=(kind == _DEMAND) & products.backorder[product],
        best_sale=best_sale,
        rule_penalty=rule_penalty,
        supplies=supplies,
        loans=loans,
        ceiling=(
            (products.demand - unreachable) * gain
            - products.demand * products.shortage_to_end
            - products.stock_target * products.target_cost
        ).sum(axis=1)
        - products.opening_stock * products.holding_to_end[:, 0],
        reach_ahead=_reach(plant, products.holding_cost),
        reach_back=_reach(plant, products.shortage_cost) * products.backorder,
    )


def _supplies(
    products: Products, free: Floats, lent: Floats, repays: Flags
) -> tuple[Supplies, Loans]:
    amounts = np.stack([free, lent])
    is_loan, product, period = np.nonzero(amounts)
    loan = np.flatnonzero(is_loan)
    cost = products.target_cost[product[loan], period[loan]]
    supplies = Supplies(product, period, amounts[is_loan, product, period])
    return supplies, Loans(loan, np.flatnonzero(repays), cost)


def _net_stock(products: Products, gain: Floats) -> tuple[Floats, Floats, Floats]:
    """Optional demand, required amounts and supplies, once stock has met what it surely will."""
    forbidden = products.forbidden[:, None]
    needed = products.min_stock + products.stock_target - products.opening_stock[:, None]
    # With no shortage allowed, only the running peak of what a rule needs matters.
    to_date = (needed + products.demand.cumsum(axis=1)).clip(0)
    has_target = products.stock_target.any(axis=1, keepdims=True)
    peak = np.where(has_target, to_date, np.maximum.accumulate(to_date, axis=1))
    change = np.diff(np.where(forbidden, peak, needed), axis=1, prepend=0.0)
    reserve, supply = change.clip(0), (-change).clip(0)
    demand = np.where(forbidden, 0.0, products.demand)
    # Opening stock may go to the earliest demand for as long as no later use of it gains more.
    no_better_use = (gain >= from_here_on(np.maximum, np.where(demand > 0, gain, 0.0))) | (
        demand == 0
    )
    certain = np.logical_and.accumulate(no_better_use, axis=1) & ~reserve.any(axis=1, keepdims=True)
    met = np.minimum((demand * certain).cumsum(axis=1), supply[:, :1])
    supply[:, 0] -= met[:, -1]
    return (demand - np.diff(met, axis=1, prepend=0.0)).clip(0), reserve, supply


def _rule_penalty(plant: Plant) -> Floats:
    """By product, a cost per unit that is well above what making or selling the unit is worth."""
    products, lots = plant.products, plant.lots
    count = len(products.size)
    usual_lot = plant.usual_demand[lots.product]
    making = plant.surplus_cost + np.abs(plant.nonconforming_cost) + lots.setup_cost / usual_lot
    worth = products.sale_gain.max(axis=1) + highest(lots.product, making, count).clip(0)
    worth += products.target_cost.sum(axis=1)
    # A unit may also push another product off the machine.
    time_worth = highest(lots.cell, worth[lots.product] * lots.rate, plant.cells)
    displaced = highest(lots.product, time_worth[lots.cell] / lots.rate, count)
    penalty = 10 * np.maximum(worth, displaced)
    return np.where(penalty > 0, penalty, 1 / products.size)


def _reach(plant: Plant, waiting_cost: Floats) -> Ints:
    """Somewhat more than the economic time between lots, at this cost per unit and period."""
    lots = plant.lots
    setup = highest(lots.product, lots.setup_cost, len(waiting_cost)).clip(0)
    waiting = waiting_cost.mean(axis=1) * plant.usual_demand
    with np.errstate(all="ignore"):
        cycle = np.fmin(np.sqrt(2 * setup / waiting), _MOST_REACH)
    return np.asarray(np.ceil(np.minimum(1.5 * cycle + 1, _MOST_REACH)).astype(np.int64))
