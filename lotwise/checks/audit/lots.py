"""The rules on lots, and what lots yield, take and cost."""

import math

from lotwise.checks.audit.ledger import TOLERANCE, Ledger
from lotwise.data.problem import Routing, in_period
from lotwise.data.result import Lot


def check_lots(ledger: Ledger) -> None:
    problem, result = ledger.problem, ledger.result
    routings = {(routing.product, routing.machine): routing for routing in problem.routings}
    under_way = {(p.product, p.machine, p.period) for p in problem.pinned_lots if p.started}
    # `check_wear` holds each of these shares against the pattern's.
    shares = {(row.machine, row.period): row.out_of_control_share for row in result.maintenance}
    for lot in result.lots:
        routing = routings[lot.product, lot.machine]
        started = (lot.product, lot.machine, lot.period) in under_way
        _check_size(ledger, lot, routing, started=started)
        _check_yield(ledger, lot, routing.nonconforming_rate * shares[lot.machine, lot.period])
        _count_costs(ledger, lot, routing, started=started)
    _check_pins(ledger)


def _check_size(ledger: Ledger, lot: Lot, routing: Routing, *, started: bool) -> None:
    quantity, require = lot.quantity, ledger.require
    slack = TOLERANCE * abs(quantity)
    require(0 < quantity < math.inf, lot, "the quantity is not a number above 0")
    require(quantity <= (routing.max_lot or math.inf) + slack, lot, "the lot is above max_lot")
    if started:
        return
    require(quantity >= (routing.min_lot or 0) - slack, lot, "the lot is below min_lot")
    if routing.lot_multiple and math.isfinite(quantity):
        off = abs(math.remainder(quantity, routing.lot_multiple))
        require(off <= slack, lot, "the lot is not a lot_multiple")


def _check_yield(ledger: Ledger, lot: Lot, nonconforming_share: float) -> None:
    nonconforming = lot.quantity * nonconforming_share
    conforming = lot.quantity - nonconforming
    wrong = abs(lot.nonconforming - nonconforming) + abs(lot.conforming - conforming)
    counted = wrong <= TOLERANCE * abs(lot.quantity)
    ledger.require(counted, lot, "the conforming and nonconforming units are miscounted")
    ledger.conforming[lot.product, lot.period] += conforming
    ledger.nonconforming[lot.product, lot.period] += nonconforming


def _count_costs(ledger: Ledger, lot: Lot, routing: Routing, *, started: bool) -> None:
    cell, period = (lot.machine, lot.period), ledger.position[lot.period]
    ledger.work[cell] += lot.quantity / routing.rate
    ledger.terms["production"] += lot.quantity * in_period(routing.production_cost, period)
    if not started:
        ledger.work[cell] += routing.setup_time
        ledger.terms["setup"] += in_period(routing.setup_cost, period)


def _check_pins(ledger: Ledger) -> None:
    made = {(lot.product, lot.machine, lot.period): lot.quantity for lot in ledger.result.lots}
    for pin in ledger.problem.pinned_lots:
        place = pin.product, pin.machine, pin.period
        quantity = made.get(place, 0.0)
        more = pin.started and quantity > pin.quantity
        if not (more or math.isclose(quantity, pin.quantity, rel_tol=TOLERANCE)):
            ledger.findings.append(f"The pinned lot of {', '.join(place)} is not kept.")
