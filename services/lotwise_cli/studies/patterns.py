"""A machine's PM patterns as lines."""

import heapq
import math

from lotwise import Problem
from lotwise.studies.patterns import PatternRow, PatternTable
from lotwise_cli.figures import amount_format, money_format
from lotwise_cli.studies import words
from lotwise_cli.studies.words import numbers
from lotwise_cli.tables import Column, table
from lotwise_cli.terminal import paragraph
from lotwise_schemas.wording import counted

_MOST_TO_PRINT = 100


def patterns_report(problem: Problem, answer: PatternTable, *, full: bool) -> list[str]:
    solved = any(row.status for row in answer.patterns)
    count = len(answer.patterns)
    rows = heapq.nsmallest(count if full else _MOST_TO_PRINT, answer.patterns, key=_rank)
    spell = money_format(amount for row in rows for amount in (row.cost, row.profit or 0.0))
    times, failures = [r.available_time for r in rows], [r.expected_failures for r in rows]
    columns = [
        *([_profits(rows)] if solved else []),
        numbers("Upkeep", (row.cost for row in rows), spell),
        numbers(("Of it", "PM"), (row.pm for row in rows), spell),
        numbers(("Time", "left"), times, amount_format(times)),
        numbers(("Out of", "control"), (row.out_of_control_share for row in rows), words.percent),
        numbers(("Break-", "downs"), failures, amount_format(failures)),
        numbers("Shift", (row.shift_probability for row in rows), "{:.0%}".format),
    ]
    time = words.with_unit(f"{answer.working_time:,g}", problem.time_unit)
    first = "most profitable" if solved else "cheapest"
    about = (
        f"Machine {answer.machine} in period {answer.period}, with a working time of {time}, has "
        f"{counted(count, 'pattern')}. The {first} come first."
    )
    notes = "Upkeep is PM, inspection, repair and restoration in one period."
    if solved:
        notes += " Profit is the whole plan's, with the pattern followed in every period."
    if any(row.status == "feasible" for row in rows):
        notes += " One with * is not proven the best for its pattern."
    if len(rows) < count:
        notes += f" These are the first {len(rows)}; for all, add --full or -o FILE."
    key = Column("Pattern", [words.pattern_text(row.levels) for row in rows])
    return words.sections(
        words.title(problem) + paragraph(about), table([key], columns), paragraph(notes)
    )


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
