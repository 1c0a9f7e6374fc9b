"""A machine's PM patterns as lines."""

import heapq
import math
from collections.abc import Callable

from lotwise import Problem
from lotwise.checks.inputs.wording import counted
from lotwise.studies.patterns import PatternRow, PatternTable
from lotwise_cli.figures import money_format
from lotwise_cli.studies import words
from lotwise_cli.studies.words import amounts, numbers
from lotwise_cli.tables import Column, table
from lotwise_cli.terminal import paragraph

_MOST_TO_PRINT = 100


def patterns_report(problem: Problem, answer: PatternTable, *, full: bool) -> list[str]:
    solved = any(row.status for row in answer.patterns)
    count = len(answer.patterns)
    rows = heapq.nsmallest(count if full else _MOST_TO_PRINT, answer.patterns, key=_rank)
    spell = money_format(amount for row in rows for amount in (row.cost, row.profit or 0.0))
    columns = [*([_profits(rows)] if solved else []), *_figures(rows, spell)]
    keys = [Column("Pattern", [words.pattern_text(row.levels) for row in rows])]
    setting = "a working time of " + words.with_unit(f"{answer.working_time:,g}", problem.time_unit)
    notes = "Upkeep is PM, inspection, repair and restoration in one period."
    if any(row.roster for row in rows):
        keys.append(Column("Roster", [row.roster or "" for row in rows]))
        setting = counted(len({row.roster for row in answer.patterns}), "roster")
        notes += " It leaves out the roster's own cost."
    if answer.opening_age is not None:
        setting += f" and an opening age of {answer.opening_age:,g}"
        notes += " A lower age at the end pays in later periods."
    first = "most profitable" if solved else "cheapest"
    about = (
        f"Machine {answer.machine} in period {answer.period}, with {setting}, has "
        f"{counted(count, 'pattern')}. The {first} come first."
    )
    if solved:
        notes += " Profit is the whole plan's, with the pattern followed in every period."
    if any(row.status == "feasible" for row in rows):
        notes += " One with * is not proven the best for its pattern."
    if len(rows) < count:
        notes += f" These are the first {len(rows)}; for all, add --full or -o FILE."
    return words.sections(
        words.title(problem) + paragraph(about), table(keys, columns), paragraph(notes)
    )


def _figures(rows: list[PatternRow], spell: Callable[[float], str]) -> list[Column]:
    last = numbers(("Goes out", "of control"), (r.shift_probability for r in rows), "{:.0%}".format)
    if any(row.closing_age is not None for row in rows):
        last = amounts(("Age at", "the end"), (row.closing_age for row in rows))
    return [
        numbers("Upkeep", (row.cost for row in rows), spell),
        numbers(("Of it", "PM"), (row.pm for row in rows), spell),
        amounts(("Time", "left"), (row.available_time for row in rows)),
        numbers(("Time out", "of control"), (r.out_of_control_share for r in rows), words.percent),
        amounts(("Break-", "downs"), (row.expected_failures for row in rows)),
        last,
    ]


def _rank(row: PatternRow) -> tuple[float, float]:
    return math.inf if row.profit is None else -row.profit, row.cost


def _profits(rows: list[PatternRow]) -> Column:
    spell = money_format(row.profit or 0.0 for row in rows)
    cells = [
        words.status_text(row.status)
        if row.profit is None
        else "*" * (row.status == "feasible") + spell(row.profit)
        for row in rows
    ]
    return Column("Profit", cells, numeric=True)
