"""A comparison as lines."""

from collections import Counter
from collections.abc import Callable, Iterable

from lotwise import Problem
from lotwise.data.problem import NO_PM
from lotwise.studies.answers import Comparison, FixedInterval, Strategy
from lotwise_cli.figures import amount_format, money_format
from lotwise_cli.studies import words
from lotwise_cli.studies.words import STRATEGY_NAMES, numbers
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
        Column("Status", [words.proof_text(s.result, spell) for s in named.values()]),
        _pm(problem, named.values()),
    ]
    separate = {name: each for name, each in named.items() if each is not integrated}
    return words.sections(
        words.title(problem) + paragraph(_headline(problem, integrated, separate, spell)),
        table([Column("Plan", list(named))], columns),
        _intervals(problem, [rule for each in named.values() for rule in each.intervals or ()]),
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


def _pm(problem: Problem, strategies: Iterable[Strategy]) -> Column:
    if any(machine.wear == "carried" for machine in problem.machines):
        return Column("PM in all", list(map(_levels_done, strategies)))
    return Column("PM pattern", list(map(_patterns, strategies)))


def _levels_done(strategy: Strategy) -> str:
    done = Counter(level for row in strategy.result.maintenance for level in row.levels)
    counts = [f"{count:,} {level}" for level, count in done.most_common() if level != NO_PM]
    return ", ".join(counts) or NO_PM * bool(done)


def _patterns(strategy: Strategy) -> str:
    used = {row.levels for row in strategy.result.maintenance if not row.idle}
    if len(used) > 1:
        return f"{len(used)} different ones"
    return words.pattern_text(used.pop()) if used else ""


def _intervals(problem: Problem, rules: list[FixedInterval]) -> list[str]:
    if not rules:
        return []
    spell = amount_format(rule.interval or 0.0 for rule in rules)
    every = [r.interval and words.with_unit(spell(r.interval), problem.time_unit) for r in rules]
    columns = [
        Column("Level", [rule.level or "no PM pays" for rule in rules]),
        Column("Every", [each or "" for each in every], numeric=True),
    ]
    note = paragraph("The fixed intervals, in working time. Each has the least long-run cost.")
    return note + table([Column("Machine", [rule.machine for rule in rules])], columns)


def _by_term(separate: dict[str, Strategy], spell: Callable[[float], str]) -> list[str]:
    gains = {name: each.gain_by_term for name, each in separate.items() if each.gain_by_term}
    if not gains:
        return []
    terms = words.terms_in_use(list(gains.values()))
    columns = [
        numbers(name.split(), (*amounts, sum(amounts)), spell)
        for name, gain in gains.items()
        for amounts in [[getattr(gain, term) for term in terms]]
    ]
    note = paragraph("Where the gain comes from. Above 0, the integrated plan does better.")
    return note + table([Column("Term", [*terms.values(), "In all"])], columns)
