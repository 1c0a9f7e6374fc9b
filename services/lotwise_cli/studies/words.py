"""Names and small pieces of text that reports and plots share."""

from collections.abc import Callable, Iterable, Sequence
from itertools import groupby

import click

from lotwise import Breakdown, Problem, Result, SweepPoint
from lotwise.data.result import Status
from lotwise_cli.figures import amount_format, gap_text
from lotwise_cli.tables import Cell, Column
from lotwise_cli.terminal import paragraph

STRATEGY_NAMES = {
    "integrated": "Integrated",
    "maintenance_first": "Maintenance first",
    "production_first": "Production first",
    "quality_first": "Quality first",
    "no_pm": "No PM",
    "fixed_interval": "Fixed interval",
}
TERM_NAMES = {
    "revenue": "Sales",
    "nonconforming_revenue": "Nonconforming",
    "production": "Production",
    "setup": "Setups",
    "holding": "Holding",
    "shortage": "Shortage",
    "pm": "PM",
    "inspection": "Inspection",
    "repair": "Repair",
    "restoration": "Restoration",
    "roster": "Rosters",
    "changes": "Plan changes",
}

_MOST_SPELT = 4


def title(problem: Problem) -> list[str]:
    return [click.style(line, bold=True) for line in paragraph(problem.name or "")]


def sections(*parts: list[str]) -> list[str]:
    return [line for part in parts if part for line in ("", *part)][1:]


def bullet(text: str) -> list[str]:
    return paragraph(text, first="- ", rest="  ")


def with_unit(figure: str, unit: str | None) -> str:
    return f"{figure} {unit}" if unit else figure


def pattern_text(levels: Sequence[str]) -> str:
    """A long pattern counts its repeats: `6 × none, full`."""
    if len(levels) > _MOST_SPELT:
        runs = [(level, len(list(run))) for level, run in groupby(levels)]
        levels = [f"{count} × {level}" if count > 1 else level for level, count in runs]
    return ", ".join(levels) or "no slots"


def proof_text(plan: Result | SweepPoint, spell: Callable[[float], str]) -> str:
    """Its status; or if it is not proven the best, its gap, also in money."""
    if plan.status != "feasible" or plan.gap is None or plan.bound is None or plan.profit is None:
        return status_text(plan.status)
    return f"within {gap_text(plan.gap)} ({spell(plan.bound - plan.profit)})"


def status_text(status: Status | None) -> str:
    return "no plan found" if status == "no_solution" else status or ""


def numbers(heading: Cell, values: Iterable[float | None], spell: Callable[[float], str]) -> Column:
    return Column(heading, ["" if each is None else spell(each) for each in values], numeric=True)


def amounts(heading: Cell, values: Iterable[float | None]) -> Column:
    """Times, ages or counts, all with the same decimals."""
    values = list(values)
    return numbers(heading, values, amount_format(each or 0.0 for each in values))


def terms_in_use(breakdowns: Sequence[Breakdown]) -> dict[str, str]:
    """`TERM_NAMES`, less rosters and changes where no plan pays for them."""
    return {
        term: name
        for term, name in TERM_NAMES.items()
        if term not in ("roster", "changes") or any(getattr(each, term) for each in breakdowns)
    }


def percent(share: float) -> str:
    return f"{share:z.1%}"
