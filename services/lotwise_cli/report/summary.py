"""What a result comes to: its status, its profit, and where the money goes."""

from dataclasses import astuple

import click

from lotwise import Breakdown, Result
from lotwise_cli.figures import EXACT_GAP, gap_text, money_format
from lotwise_cli.tables import Column, table
from lotwise_cli.terminal import paragraph

_ENDINGS = {
    "proof": "Solved in {}.",
    "time_limit": "Stopped at the time limit, after {}.",
    "cancel": "Stopped on request after {}.",
    "failure": "Part of the search failed and was given up; stopped after {}.",
    None: "Still searching after {}.",
}


def headline(result: Result) -> list[str]:
    title = [click.style(line, bold=True) for line in paragraph(result.name or "")]
    seconds = result.stats.get("seconds", 0)
    ending = _ENDINGS[result.stopped_by].format(f"{seconds:,.{2 if seconds < 1 else 1}f} s")
    if result.status == "infeasible":
        return title + paragraph("Infeasible: no plan can keep all of this problem's rules.")
    if result.profit is None:
        advice = " Try a longer --time-limit." if result.stopped_by == "time_limit" else ""
        return title + paragraph(f"No plan was found, though one may exist. {ending}{advice}")
    spell = money_format(astuple(result.breakdown) if result.breakdown else [result.profit])

    def in_money(amount: float) -> str:
        return f"{spell(amount)} {result.currency or ''}".rstrip()

    profit = in_money(result.profit)
    kind = "Optimal plan" if result.status == "optimal" else "Feasible plan"
    if result.bound is None:
        proof = "It is not known how close to the best it is."
    elif result.gap is None:
        proof = f"No plan earns more than {spell(result.bound)}."
    elif result.gap <= EXACT_GAP:
        proof = "Proven the best: no plan earns more."
    else:
        proof = (
            f"Proven within {gap_text(result.gap)} of the best: no plan earns more than "
            f"{spell(result.bound)}, which is {in_money(result.bound - result.profit)} more."
        )
    return title + paragraph(f"{kind}, expected profit {profit}. {ending}") + paragraph(proof)


def reasons(result: Result) -> list[str]:
    return [
        line
        for reason in result.reasons
        for line in paragraph(reason.message, first="- ", rest="  ")
    ]


def money(terms: Breakdown) -> list[str]:
    spell = money_format(astuple(terms))
    if_any = {"Rosters": -terms.roster, "Changes": -terms.changes}
    groups = {
        "Income": {"Sales": terms.revenue, "Nonconforming": terms.nonconforming_revenue},
        "Making": {
            "Production": -terms.production,
            "Setups": -terms.setup,
            "Holding": -terms.holding,
            "Shortage": -terms.shortage,
            **{name: amount for name, amount in if_any.items() if amount},
        },
        "Upkeep": {
            "PM": -terms.pm,
            "Inspection": -terms.inspection,
            "Repair": -terms.repair,
            "Restoration": -terms.restoration,
        },
    }
    columns = []
    for name, group in groups.items():
        # A name and its amount are one cell, so that a narrow page never parts them.
        amounts = {name: sum(group.values()), **group}
        left, right = max(map(len, amounts)), max(len(spell(each)) for each in amounts.values())
        heading, *rows = (f"{n:{left}} {spell(each):>{right}} " for n, each in amounts.items())
        columns.append(Column(heading, [rows]))
    return table([], columns)
