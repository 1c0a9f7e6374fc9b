"""A simulation as lines."""

from lotwise import Problem
from lotwise.checks.inputs.wording import counted
from lotwise.studies.answers import Simulation
from lotwise_cli.figures import chance_text, money_format
from lotwise_cli.studies import words
from lotwise_cli.studies.words import amounts, numbers
from lotwise_cli.tables import Column, table
from lotwise_cli.terminal import paragraph

_MOST_TO_PRINT = 40


def simulation_report(problem: Problem, simulation: Simulation, *, full: bool) -> list[str]:
    profit = simulation.profit
    spell = money_format([profit.planned or 0.0, profit.p05, profit.p95])
    promise = "" if profit.planned is None else f"promises {spell(profit.planned)} and "
    error = f" (standard error {spell(profit.standard_error)})" if profit.standard_error else ""
    headline = (
        f"The plan {promise}earns {words.with_unit(spell(profit.mean), problem.currency)} on "
        f"average in {counted(simulation.runs, 'run')}{error}. It meets "
        f"{words.percent(simulation.fill_rate)} of the demand."
    )
    spread = (
        f"One run in twenty earns less than {spell(profit.p05)}, half earn less than "
        f"{spell(profit.p50)}, and one in twenty earns more than {spell(profit.p95)}."
    )
    return words.sections(
        words.title(problem) + paragraph(headline) + paragraph(spread), _cells(simulation, full)
    )


def _cells(simulation: Simulation, full: bool) -> list[str]:
    rows, note = list(simulation.maintenance), []
    if len(rows) > _MOST_TO_PRINT and not full:
        note = paragraph(
            f"These are the {_MOST_TO_PRINT} of {len(rows):,} periods that are finished least "
            "often. For all, add --full or -o simulation.xlsx."
        )
        rows = sorted(rows, key=lambda row: row.completion_probability)[:_MOST_TO_PRINT]
    keys = [
        Column("Machine", [row.machine for row in rows]),
        Column("Period", [row.period for row in rows]),
    ]
    columns = [
        numbers(("Lots", "finished"), (row.completion_probability for row in rows), chance_text),
        amounts(("Time", "left"), (row.available_time for row in rows)),
        numbers(("Time out", "of control"), (r.out_of_control_share for r in rows), words.percent),
        amounts("Breakdowns", (row.expected_failures for row in rows)),
        numbers(("Goes out", "of control"), (r.shift_probability for r in rows), chance_text),
    ]
    return words.sections(table(keys, columns), note)
