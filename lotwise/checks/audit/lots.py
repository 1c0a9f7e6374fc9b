"""The rules on lots, and what lots yield, take and cost."""

import math

import numpy as np

from lotwise.checks.audit.ledger import TOLERANCE, Ledger, figures
from lotwise.data.arrays import Floats, by_period


def check_lots(ledger: Ledger) -> None:
    lots = _Lots(ledger)
    # A quantity that is not finite is a finding, and needs no warning too.
    with np.errstate(invalid="ignore"):
        _check_sizes(ledger, lots)
        _check_yields(ledger, lots)
        _count_costs(ledger, lots)
    _check_pins(ledger)


class _Lots:
    """The result's lots as arrays."""

    def __init__(self, ledger: Ledger) -> None:
        problem, self.rows = ledger.problem, ledger.result.lots
        self._routings, self._periods = problem.routings, len(problem.periods)
        routings = {(row.product, row.machine): k for k, row in enumerate(problem.routings)}
        products = {product.id: k for k, product in enumerate(problem.products)}
        under_way = {(p.product, p.machine, p.period) for p in problem.pinned_lots if p.started}
        self._routing = np.array([routings[lot.product, lot.machine] for lot in self.rows], int)
        self.product = np.array([products[lot.product] for lot in self.rows], int)
        self.period = np.array([ledger.position[lot.period] for lot in self.rows], int)
        self.started = np.array(
            [(lot.product, lot.machine, lot.period) in under_way for lot in self.rows], bool
        )
        self.quantity = figures(self.rows, "quantity")

    def given(self, name: str, default: float = 0.0) -> Floats:
        """A field of each lot's routing, in its period."""
        values = (getattr(routing, name) for routing in self._routings)
        table = by_period([default if value is None else value for value in values], self._periods)
        own: Floats = table[self._routing, self.period]
        return own


def _check_sizes(ledger: Ledger, lots: _Lots) -> None:
    quantity, step = lots.quantity, lots.given("lot_multiple")
    slack, unit = TOLERANCE * np.abs(quantity), np.where(step > 0, step, 1.0)
    on_step = (step == 0) | (np.abs(quantity - np.rint(quantity / unit) * unit) <= slack)
    for holds, fault in (
        ((quantity > 0) & (quantity < math.inf), "the quantity is not a number above 0"),
        (quantity <= lots.given("max_lot", math.inf) + slack, "the lot is above max_lot"),
        (lots.started | (quantity >= lots.given("min_lot") - slack), "the lot is below min_lot"),
        (lots.started | on_step, "the lot is not a lot_multiple"),
    ):
        ledger.require_all(holds, lots.rows, fault)


def _check_yields(ledger: Ledger, lots: _Lots) -> None:
    # `check_wear` holds each of these shares against the pattern's.
    shares = {(r.machine, r.period): r.out_of_control_share for r in ledger.result.maintenance}
    share = np.array([shares[lot.machine, lot.period] for lot in lots.rows], np.float64)
    nonconforming = lots.quantity * lots.given("nonconforming_rate") * share
    conforming = lots.quantity - nonconforming
    wrong = np.abs(figures(lots.rows, "nonconforming") - nonconforming)
    wrong += np.abs(figures(lots.rows, "conforming") - conforming)
    fault = "the conforming and nonconforming units are miscounted"
    ledger.require_all(wrong <= TOLERANCE * np.abs(lots.quantity), lots.rows, fault)
    np.add.at(ledger.conforming, (lots.product, lots.period), conforming)
    np.add.at(ledger.nonconforming, (lots.product, lots.period), nonconforming)


def _count_costs(ledger: Ledger, lots: _Lots) -> None:
    times = lots.quantity / lots.given("rate") + lots.given("setup_time") * ~lots.started
    for lot, time in zip(lots.rows, times.tolist(), strict=True):
        ledger.work[lot.machine, lot.period] += time
    ledger.terms["production"] += float((lots.quantity * lots.given("production_cost")).sum())
    ledger.terms["setup"] += float(lots.given("setup_cost")[~lots.started].sum())


def _check_pins(ledger: Ledger) -> None:
    made = {(lot.product, lot.machine, lot.period): lot.quantity for lot in ledger.result.lots}
    for pin in ledger.problem.pinned_lots:
        place = pin.product, pin.machine, pin.period
        quantity = made.get(place, 0.0)
        more = pin.started and quantity > pin.quantity
        if not (more or math.isclose(quantity, pin.quantity, rel_tol=TOLERANCE)):
            ledger.findings.append(f"The pinned lot of {', '.join(place)} is not kept.")
