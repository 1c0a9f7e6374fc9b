"""A comparison as lines."""

from collections.abc import Callable
from dataclasses import astuple

from lotwise import Problem
from lotwise.studies.compare import Comparison, Strategy
from lotwise_cli.figures import money_format
from lotwise_cli.studies import words
from lotwise_cli.studies.words import STRATEGY_NAMES, TERM_NAMES, numbers
from lotwise_cli.tables import Column, table
from lotwise_cli.terminal import paragraph


def comparison_report(problem: Problem, comparison: Comparison) -> list[str]:
    named = {STRATEGY_NAMES[name]: each for name, each in comparison.strategies.items()}
    integrated, *_ = named.values()
    spell = money_format(each.profit or 0.0 for each in named.values())
    gains = [None if each is integrated else each.gain for each in named.values()]
    columns = [
        numbers("Profit", (each.profit for each in named.values()), spell),
        numbers("Gain", gains, words.percent),
        Column("Status", [words.status_text(s.status, s.result.gap) for s in named.values()]),
        Column("PM pattern", [_patterns(each) for each in named.values()]),
    ]
    separate = {name: each for name, each in named.items() if each is not integrated}
    return words.sections(
        words.title(problem) + paragraph(_headline(problem, integrated, separate, spell)),
        table([Column("Plan", list(named))], columns),
        _by_term(separate, spell),
        _reasons({"Integrated": integrated} if integrated.profit is None else separate),
    )


def _reasons(strategies: dict[str, Strategy]) -> list[str]:
    """The first reason of each kind."""
    first: dict[tuple[str, str], str] = {}
    for name, each in strategies.items():
        for reason in each.result.reasons:
            first.setdefault((name, reason.code), f"{name}: {reason.message}")
    return [line for text in first.values() for line in words.bullet(text)]


def _headline(
    problem: Problem,
    integrated: Strategy,
    separate: dict[str, Strategy],
    spell: Callable[[float], str],
) -> str:
    if integrated.profit is None:
        return "There is no integrated plan to compare with."
    profits = {name: each.profit for name, each in separate.items() if each.profit is not None}
    if not profits:
        return "Only the integrated plan keeps the rules." if _all_proven(separate) else ""
    name = max(profits, key=profits.__getitem__)
    more = words.with_unit(spell(integrated.profit - profits[name]), problem.currency)
    text = f"Planning together earns {more} more than the best separate plan, {name}."
    if not separate[name].gain and integrated.profit - profits[name] < 1e-6:
        text = f"Planning together earns no more than {name} does."
    if not _all_proven({"": integrated, **separate}):
        text += " Not every plan is proven the best, so a longer --time-limit may change the gains."
    return text


def _all_proven(strategies: dict[str, Strategy]) -> bool:
    return all(each.status in ("optimal", "infeasible") for each in strategies.values())


def _patterns(strategy: Strategy) -> str:
    used = {row.levels for row in strategy.result.maintenance if not row.idle}
    if len(used) > 1:
        return f"{len(used)} different ones"
    return words.pattern_text(used.pop()) if used else ""


def _by_term(separate: dict[str, Strategy], spell: Callable[[float], str]) -> list[str]:
    columns = [
        numbers(name.split(), (*astuple(terms), sum(astuple(terms))), spell)
        for name, each in separate.items()
        if (terms := each.gain_by_term)
    ]
    if not columns:
        return []
    note = paragraph("Where the gain comes from. Above 0, the integrated plan does better.")
    return note + table([Column("Term", [*TERM_NAMES.values(), "In all"])], columns)
