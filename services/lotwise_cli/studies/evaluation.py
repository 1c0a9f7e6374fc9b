"""An evaluated plan as lines."""

from dataclasses import astuple

from lotwise import Problem, Result
from lotwise.checks.inputs.wording import counted
from lotwise_cli.figures import money_format
from lotwise_cli.report import report, summary
from lotwise_cli.studies import words
from lotwise_cli.terminal import paragraph


def evaluation_report(problem: Problem, result: Result, *, full: bool) -> list[str]:
    """A solve's report, under a headline that speaks of this one plan."""
    if result.breakdown is None:
        verdict = f"This plan breaks {counted(len(result.reasons), 'rule')}."
    else:
        profit = money_format(astuple(result.breakdown))(result.breakdown.profit)
        verdict = (
            "This plan keeps every rule. With the best sales, its expected profit is "
            f"{words.with_unit(profit, problem.currency)}."
        )
    rest = report(result, full=full)[len(summary.headline(result)) :]
    return words.title(problem) + paragraph(verdict) + rest
