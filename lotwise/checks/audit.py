"""The last check on a plan: every rule and the profit, from the problem and the result alone.

It is plain arithmetic on the published rows, and shares nothing with the MIP, the bound or the
engine's arrays.
"""

import math
from collections import Counter, defaultdict
from dataclasses import asdict

from lotwise.data.problem import Machine, Problem, Product, Routing, in_period
from lotwise.data.result import Lot, Maintenance, Result, Sale
from lotwise.wear.lookup import Pattern, PatternLookup

# A rule holds if it is met within this share of its own size.
_TOLERANCE = 1e-6
_FIGURES = ("available_time", "out_of_control_share", "expected_failures", "shift_probability")


class AuditError(Exception):
    """A plan breaks a rule, or does not earn what it says."""

    def __init__(self, findings: list[str]) -> None:
        super().__init__("The plan failed its audit. " + " ".join(findings[:5]))
        self.findings = findings


def audit(problem: Problem, result: Result, lookup: PatternLookup | None = None) -> None:
    """Raise `AuditError` with all that is wrong with the result's plan."""
    if findings := _Audit(problem, result, lookup or PatternLookup(problem)).findings():
        raise AuditError(findings)


class _Audit:
    def __init__(self, problem: Problem, result: Result, lookup: PatternLookup) -> None:
        self._problem, self._result, self._lookup = problem, result, lookup
        self._found: list[str] = []
        self._terms: defaultdict[str, float] = defaultdict(float)
        self._period = {period.id: index for index, period in enumerate(problem.periods)}
        self._routings = {(r.product, r.machine): r for r in problem.routings}
        self._pinned_pm = {(pin.machine, pin.period): pin.levels for pin in problem.pinned_pm}
        self._size = {product.id: self._size_of(product) for product in problem.products}
        # By machine and period:
        self._patterns: dict[tuple[str, str], Pattern] = {}
        self._work: defaultdict[tuple[str, str], float] = defaultdict(float)
        # By product and period:
        self._conforming: defaultdict[tuple[str, str], float] = defaultdict(float)
        self._nonconforming: defaultdict[tuple[str, str], float] = defaultdict(float)

    def findings(self) -> list[str]:
        for step in (self._check_rows, self._check_maintenance, self._check_the_rest):
            step()
            if self._found:
                break
        return self._found

    def _require(self, holds: bool, row: Maintenance | Lot | Sale, fault: str) -> None:
        if not holds:
            places = [key for key in ("product", "machine", "period") if hasattr(row, key)]
            where = ", ".join(f"{key} {getattr(row, key)}" for key in places)
            self._found.append(f"At {where}: {fault}.")

    def _size_of(self, product: Product) -> float:
        periods = range(len(self._period))
        demand = product.opening_backlog + sum(in_period(product.demand, t) for t in periods)
        return max(demand, *(in_period(product.min_stock, t) for t in periods)) or 1.0

    def _check_rows(self) -> None:
        problem, result = self._problem, self._result
        cells = [(machine.id, period) for machine in problem.machines for period in self._period]
        if [(row.machine, row.period) for row in result.maintenance] != cells:
            self._found.append("The maintenance rows are not one for each machine and period.")
        places = [(product.id, period) for product in problem.products for period in self._period]
        if [(row.product, row.period) for row in result.sales] != places:
            self._found.append("The sales rows are not one for each product and period.")
        count = Counter((lot.product, lot.machine, lot.period) for lot in result.lots)
        for lot in result.lots:
            routed = (lot.product, lot.machine) in self._routings and lot.period in self._period
            self._require(routed, lot, "there is no such routing or period")
            self._require(count[lot.product, lot.machine, lot.period] == 1, lot, "a repeated lot")

    def _check_maintenance(self) -> None:
        rows = iter(self._result.maintenance)
        for machine in self._problem.machines:
            for time, row in zip(self._problem.working_times(machine), rows, strict=False):
                self._check_pattern(machine, time, row)
        budget = self._problem.pm_budget
        if budget is not None and not self._terms["pm"] <= budget * (1 + _TOLERANCE):
            self._found.append(f"PM spend of {self._terms['pm']} is above pm_budget.")

    def _check_pattern(self, machine: Machine, time: float, row: Maintenance) -> None:
        pinned = self._pinned_pm.get((machine.id, row.period)) if time > 0 else None
        if pinned is not None:
            self._require(
                not row.idle and row.levels == tuple(pinned), row, "pinned_pm is not kept"
            )
        known = {level.id for level in machine.pm_levels}.issuperset(row.levels)
        self._require(known, row, "an unknown PM level")
        if row.idle:
            self._require(machine.may_idle or time == 0, row, "the machine may not idle")
            self._require(not row.levels, row, "PM on an idle machine")
        else:
            self._require(time > 0, row, "the machine works in a shutdown")
            self._require(len(row.levels) in machine.slot_counts, row, "pm_slots is not kept")
        works = known and time > 0 and not row.idle
        pattern = self._lookup(machine, time, row.levels) if works else Pattern()
        self._patterns[machine.id, row.period] = pattern
        for name in _FIGURES:
            same = math.isclose(getattr(row, name), getattr(pattern, name), rel_tol=_TOLERANCE)
            self._require(same, row, f"{name} is not the pattern's")
        for name in ("pm", "inspection", "repair", "restoration"):
            self._terms[name] += getattr(pattern, name)

    def _check_the_rest(self) -> None:
        for lot in self._result.lots:
            self._check_lot(lot, self._routings[lot.product, lot.machine])
        self._check_pinned_lots()
        self._check_time()
        periods = len(self._period)
        for index, product in enumerate(self._problem.products):
            self._check_sales(product, self._result.sales[index * periods : (index + 1) * periods])
        self._check_profit()

    def _check_lot(self, lot: Lot, routing: Routing) -> None:
        quantity, period = lot.quantity, self._period[lot.period]
        slack = _TOLERANCE * abs(quantity)
        self._require(0 < quantity < math.inf, lot, "the quantity is not a number above 0")
        self._require(quantity >= (routing.min_lot or 0) - slack, lot, "the lot is below min_lot")
        self._require(
            quantity <= (routing.max_lot or math.inf) + slack, lot, "the lot is above max_lot"
        )
        if routing.lot_multiple and math.isfinite(quantity):
            off = abs(math.remainder(quantity, routing.lot_multiple))
            self._require(off <= slack, lot, "the lot is not a lot_multiple")
        share = self._patterns[lot.machine, lot.period].out_of_control_share
        spoilt = quantity * routing.nonconforming_rate * share
        wrong = abs(lot.nonconforming - spoilt) + abs(lot.conforming - (quantity - spoilt))
        self._require(wrong <= slack, lot, "the conforming and nonconforming units are miscounted")
        self._conforming[lot.product, lot.period] += quantity - spoilt
        self._nonconforming[lot.product, lot.period] += spoilt
        self._work[lot.machine, lot.period] += quantity / routing.rate + routing.setup_time
        self._terms["production"] += quantity * in_period(routing.production_cost, period)
        self._terms["setup"] += in_period(routing.setup_cost, period)

    def _check_pinned_lots(self) -> None:
        made = {(lot.product, lot.machine, lot.period): lot.quantity for lot in self._result.lots}
        for pin in self._problem.pinned_lots:
            place = pin.product, pin.machine, pin.period
            if not math.isclose(made.get(place, 0.0), pin.quantity, rel_tol=_TOLERANCE):
                self._found.append(f"The pinned lot of {', '.join(place)} is not kept.")

    def _check_time(self) -> None:
        times = (
            t for machine in self._problem.machines for t in self._problem.working_times(machine)
        )
        for time, row in zip(times, self._result.maintenance, strict=True):
            cell = row.machine, row.period
            fits = self._work[cell] <= self._patterns[cell].available_time + _TOLERANCE * time
            self._require(fits, row, "the lots take more than the available time")

    def _check_sales(self, product: Product, rows: tuple[Sale, ...]) -> None:
        made = sum(self._conforming[product.id, row.period] for row in rows)
        spoilt = sum(self._nonconforming[product.id, row.period] for row in rows)
        # The second term is for rounding, where far more is made or held than is demanded.
        slack = _TOLERANCE * self._size[product.id] + 1e-8 * (made + spoilt + product.opening_stock)
        stock, nonconforming, owed = product.opening_stock, 0.0, product.opening_backlog
        require, terms, waits = self._require, self._terms, product.shortage == "backorder"
        for t, row in enumerate(rows):
            stock += self._conforming[product.id, row.period] - row.sold
            nonconforming += self._nonconforming[product.id, row.period] - row.sold_nonconforming
            unmet = owed + in_period(product.demand, t) - row.sold
            owed, lost = (unmet, 0.0) if waits else (0.0, unmet)
            require(row.sold >= 0 and row.sold_nonconforming >= 0, row, "a negative sale")
            require(unmet >= -slack, row, "more is sold than is demanded")
            require(stock >= -slack, row, "more is sold than is on hand")
            require(stock >= in_period(product.min_stock, t) - slack, row, "min_stock is not kept")
            require(
                nonconforming >= -slack, row, "more nonconforming units are sold than are on hand"
            )
            require(product.shortage != "forbidden" or unmet <= slack, row, "a forbidden shortage")
            held = abs(row.stock - stock) + abs(row.nonconforming_stock - nonconforming)
            require(held <= slack, row, "the stock is miscounted")
            require(
                abs(row.backlog - owed) + abs(row.lost - lost) <= slack,
                row,
                "the shortage is miscounted",
            )
            terms["revenue"] += row.sold * in_period(product.price, t)
            terms["nonconforming_revenue"] += row.sold_nonconforming * in_period(
                product.nonconforming_price, t
            )
            terms["holding"] += (row.stock + row.nonconforming_stock) * in_period(
                product.holding_cost, t
            )
            terms["shortage"] += (row.backlog + row.lost) * in_period(product.shortage_cost, t)
        require(nonconforming <= slack, rows[-1], "nonconforming stock is left at the end")

    def _check_profit(self) -> None:
        breakdown, profit = self._result.breakdown, self._result.profit
        if breakdown is None or profit is None:
            self._found.append("The plan has no profit or no breakdown.")
            return
        slack = 1e-9 * sum(map(abs, self._terms.values()))
        for name, stated in asdict(breakdown).items():
            if not abs(stated - self._terms[name]) <= slack:
                self._found.append(f"The {name} term is {self._terms[name]}, not {stated}.")
        income = self._terms["revenue"] + self._terms["nonconforming_revenue"]
        earned = 2 * income - sum(self._terms.values())
        if not abs(profit - earned) <= slack:
            self._found.append(f"The profit is {earned}, not {profit}.")
