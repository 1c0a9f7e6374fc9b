"""`lotwise check`."""

from collections.abc import Sequence

import click

from lotwise import Machine, Notice, Problem
from lotwise.checks.advice import problem_warnings
from lotwise.checks.inputs.wording import counted, listed
from lotwise.checks.space import pattern_count, plan_count, spell_count
from lotwise.cycle.calendar import spans, working_days
from lotwise.data.problem import PerPeriod
from lotwise_cli.files import Output, refuse_to_overwrite
from lotwise_cli.output import emit, json_text, output_options, problem_tables, warn
from lotwise_cli.source import load_input, problem_argument
from lotwise_cli.tables import Column, table
from lotwise_cli.terminal import paragraph
from lotwise_schemas import dump_problem
from lotwise_schemas.result import NoticeSchema
from lotwise_schemas.sheets import read_any_problem


@click.command()
@problem_argument
@output_options
def check(source: str, as_json: bool, output: Output | None) -> None:
    """Check PROBLEM without solving it.

    PROBLEM is a JSON file, a workbook, a folder or zip of CSV files, or - for standard input.
    Lists every fault, or else says what was read and how many PM plans there are.
    """
    loaded = load_input(source, read_any_problem)
    problem = loaded.value
    refuse_to_overwrite(source, output)
    warnings = problem_warnings(problem)
    emit(
        lambda: json_text(_as_data(problem, [*loaded.warnings, *warnings])),
        lambda: [
            *_contents(problem),
            "",
            *_machines(problem),
            *_wear(problem),
            "",
            *_space(problem),
        ],
        lambda: problem_tables(problem, output),
        as_json=as_json,
        output=output,
    )
    warn(warnings)


def _as_data(problem: Problem, warnings: Sequence[Notice]) -> dict[str, object]:
    return {
        "problem": dump_problem(problem),
        "warnings": NoticeSchema().dump(warnings, many=True),
        "space": {
            "patterns": {machine.id: pattern_count(machine) for machine in problem.machines},
            # As text, because it is often too large for any JSON reader's numbers.
            "plans": str(plan_count(problem)),
        },
    }


def _contents(problem: Problem) -> list[str]:
    tables = {
        "period": problem.periods,
        "product": problem.products,
        "machine": problem.machines,
        "routing": problem.routings,
        "pinned pattern": problem.pinned_pm,
        "pinned lot": problem.pinned_lots,
        "required PM": problem.required_pm,
        "crew time limit": [each for each in problem.periods if each.crew_time is not None],
        "stock target": [each for each in problem.products if each.min_stock_cost is not None],
    }
    options = problem.options
    settings = {
        "time unit": problem.time_unit,
        "currency": problem.currency,
        "accounting": problem.accounting,
        "PM budget": problem.pm_budget,
        "capacity confidence": problem.capacity_confidence,
        "PM change cost": problem.pm_change_cost or None,
        "lot change cost": problem.lot_change_cost or None,
        "method": options.method,
        "time limit": f"{options.time_limit:,g} s",
        "gap": f"{100 * options.gap:g}%",
    }
    name = f'"{problem.name}"' if problem.name else "The problem"
    counts = ", ".join(counted(len(rows), noun) for noun, rows in tables.items() if rows)
    given = ", ".join(
        f"{label} {value:,.15g}" if isinstance(value, float) else f"{label} {value}"
        for label, value in settings.items()
        if value is not None
    )
    return [
        *paragraph(f"{name} is valid."),
        *paragraph(f"It has {counts}."),
        *_dates(problem),
        *paragraph(f"Settings: {given}."),
        *_previous_plan(problem),
    ]


def _dates(problem: Problem) -> list[str]:
    """With weekdays and months by name, where a day that was taken for a month shows."""
    if not (calendar := spans(problem.periods)):
        return []
    first, last = (f"{day:%a} {day.day} {day:%b %Y}" for day in (calendar[0][0], calendar[-1][1]))
    holidays = set(problem.holidays)
    days = sum(len(working_days(span, problem.working_days, holidays)) for span in calendar)
    return paragraph(f"It runs from {first} to {last}, with {counted(days, 'working day')}.")


def _previous_plan(problem: Problem) -> list[str]:
    if problem.previous_plan is None:
        return []
    covered, cells = problem.previous_plan.maintenance, len(problem.machines) * len(problem.periods)
    return paragraph(f"The previous plan covers {len(covered):,} of {cells:,} machine periods.")


def _machines(problem: Problem) -> list[str]:
    machines = problem.machines
    columns = [
        Column(("Drift out", "of control"), [_kind(machine.shift) for machine in machines]),
        Column("Failure", [_kind(machine.failure) for machine in machines]),
        Column("PM levels", [f"{len(machine.pm_levels):,}" for machine in machines], True),
        Column("Slots", [_slots(machine) for machine in machines], True),
        Column("Patterns a period", [f"{pattern_count(machine):,}" for machine in machines], True),
    ]
    return table([Column("Machine", [machine.id for machine in machines])], columns)


def _wear(problem: Problem) -> list[str]:
    machines, columns = problem.machines, []
    if any(machine.wear == "carried" for machine in machines):
        columns += [
            Column("Wear", [machine.wear for machine in machines]),
            Column("Opening age", [_opening_age(machine) for machine in machines], True),
            Column("Max age", [_span(machine.max_age) for machine in machines], True),
        ]
    if any(machine.rosters for machine in machines):
        rosters = [machine.rosters or () for machine in machines]
        columns += [
            Column("Rosters", [[row.id for row in each] for each in rosters]),
            Column(
                "Working time", [[_span(r.working_time) for r in each] for each in rosters], True
            ),
        ]
    keys = [Column("Machine", [machine.id for machine in machines])]
    return ["", *table(keys, columns)] if columns else []


def _opening_age(machine: Machine) -> str:
    return _span(machine.opening_age or 0) if machine.wear == "carried" else ""


def _span(value: PerPeriod | None) -> str:
    """The value, or the lowest and the highest of those for each period."""
    if value is None:
        return ""
    values = value if isinstance(value, tuple) else (value,)
    return " to ".join(f"{each:,.7g}" for each in sorted({min(values), max(values)}))


def _kind(distribution: object) -> str:
    return "never" if distribution is None else type(distribution).__name__.lower()


def _slots(machine: Machine) -> str:
    counts = machine.slot_counts
    unbroken = len(counts) > 2 and counts[-1] - counts[0] == len(counts) - 1
    return f"{counts[0]} to {counts[-1]}" if unbroken else listed(counts, "or")


def _space(problem: Problem) -> list[str]:
    return paragraph(f"Whole PM plans to choose from: {spell_count(plan_count(problem))}.")
