"""The last check on a plan: every rule and the profit, from the problem and the result alone.

It works on the published rows, with formulas of its own. With the code that wrote them it shares
only the cumulative hazards and their quadrature.
"""

from collections import Counter
from dataclasses import asdict

from lotwise.checks.audit.ledger import TOLERANCE, Ledger
from lotwise.checks.audit.lots import check_lots
from lotwise.checks.audit.maintenance import check_choices, check_sums
from lotwise.checks.audit.sales import check_sales
from lotwise.checks.audit.wear import check_wear
from lotwise.data.problem import Problem
from lotwise.data.result import Result

__all__ = ["AuditError", "audit"]

_INCOME = ("revenue", "nonconforming_revenue")
# These come from integrals and differences of hazards, which keep fewer digits than plain sums.
_FROM_WEAR = ("pm", "inspection", "repair", "restoration")


class AuditError(Exception):
    """A plan breaks a rule, or does not earn what it says."""

    def __init__(self, findings: list[str]) -> None:
        super().__init__("The plan failed its audit. " + " ".join(findings[:5]))
        self.findings = findings


def audit(problem: Problem, result: Result) -> None:
    """Raise `AuditError` with all that is wrong with the result's plan."""
    ledger = Ledger(problem, result)
    # Each stage relies on what the stages before it have found to be sound.
    for stage in (
        (_check_rows,),
        (check_choices,),
        (check_lots, check_wear, check_sums, check_sales, _check_profit),
    ):
        for check in stage:
            check(ledger)
        if ledger.findings:
            raise AuditError(ledger.findings)


def _check_rows(ledger: Ledger) -> None:
    problem, result, periods = ledger.problem, ledger.result, ledger.position
    cells = [(machine.id, period) for machine in problem.machines for period in periods]
    if [(row.machine, row.period) for row in result.maintenance] != cells:
        ledger.findings.append("The maintenance rows are not one for each machine and period.")
    places = [(product.id, period) for product in problem.products for period in periods]
    if [(row.product, row.period) for row in result.sales] != places:
        ledger.findings.append("The sales rows are not one for each product and period.")
    routings = {(routing.product, routing.machine) for routing in problem.routings}
    count = Counter((lot.product, lot.machine, lot.period) for lot in result.lots)
    for lot in result.lots:
        routed = (lot.product, lot.machine) in routings and lot.period in periods
        ledger.require(routed, lot, "there is no such routing or period")
        ledger.require(count[lot.product, lot.machine, lot.period] == 1, lot, "a repeated lot")


def _check_profit(ledger: Ledger) -> None:
    breakdown, profit, terms = ledger.result.breakdown, ledger.result.profit, ledger.terms
    if breakdown is None or profit is None:
        ledger.findings.append("The plan has no profit or no breakdown.")
        return
    slack, stated = 1e-9 * sum(map(abs, terms.values())), asdict(breakdown)
    for name, amount in stated.items():
        if not abs(amount - terms[name]) <= slack + TOLERANCE * terms[name] * (name in _FROM_WEAR):
            ledger.findings.append(f"The {name} term is {terms[name]}, not {amount}.")
    earned = sum(amount if name in _INCOME else -amount for name, amount in stated.items())
    if not abs(profit - earned) <= slack:
        ledger.findings.append(f"The profit is {earned}, not {profit}.")
