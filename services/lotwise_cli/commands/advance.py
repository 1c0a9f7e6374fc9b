"""`lotwise advance`."""

from dataclasses import replace
from typing import Any

import click

from lotwise import Actuals, Advance, Appendix
from lotwise.checks.inputs.limits import MAX_PERIODS, MAX_TIME_LIMIT
from lotwise.cycle.references import too_many_periods
from lotwise.cycle.step import Step
from lotwise_cli.client import Client, loaded, server_option
from lotwise_cli.cycle.printers import advance_report
from lotwise_cli.cycle.reading import FILE, allow_one_from_standard_input, open_planned
from lotwise_cli.errors import BadInput
from lotwise_cli.files import Output, refuse_to_overwrite
from lotwise_cli.output import emit, json_text, output_options, problem_tables
from lotwise_cli.source import open_input, problem_argument
from lotwise_cli.terminal import tell
from lotwise_schemas import InvalidInput, dump_problem
from lotwise_schemas.cycle.answers import AdvanceSchema
from lotwise_schemas.cycle.inputs import load_actuals, load_appendix
from lotwise_schemas.cycle.requests import answer_step
from lotwise_schemas.cycle.sheets_in import read_actuals, read_appendix
from lotwise_schemas.plans import OwnPlanSchema


@click.command()
@problem_argument
@click.argument("plan_source", metavar="PLAN", type=FILE)
@click.option(
    "--periods",
    type=click.IntRange(1, MAX_PERIODS),
    default=1,
    metavar="N",
    help="How many periods are over. Default: 1.",
)
@click.option(
    "--actuals", type=FILE, metavar="FILE", help="What really happened. Default: the plan."
)
@click.option(
    "--freeze",
    type=click.IntRange(0, MAX_PERIODS),
    default=0,
    metavar="N",
    help="Pin the plan's PM and lots in the next N periods, as far as they can hold.",
)
@click.option("--append", type=FILE, metavar="FILE", help="Periods to add, with their demand.")
@click.option(
    "--time-limit",
    type=click.FloatRange(0, MAX_TIME_LIMIT),
    default=Step.time_limit,
    metavar="S",
    help=f"Seconds on this machine for finding what can hold. Default: {Step.time_limit:g}.",
)
@server_option
@output_options
def advance(
    source: str,
    plan_source: str,
    periods: int,
    actuals: str | None,
    freeze: int,
    append: str | None,
    time_limit: float,
    client: Client | None,
    as_json: bool,
    output: Output | None,
) -> None:
    """Make the next problem from PROBLEM and its PLAN, once the first period is over.

    A pin or rule that can no longer hold gives way, with a warning. -o may name PROBLEM itself.

    \b
    Actuals are JSON or sheets, and each table is optional:
      products     id, stock, backlog
      machines     id, age
      maintenance  machine, period, levels: the PM that was really done
      started      product, machine, quantity: a lot that is under way
      demand       product, period or date, quantity: replaces the forecast

    The file to append has the tables periods and demand.
    """
    allow_one_from_standard_input([source, plan_source, actuals, append])
    problem, plan = open_planned(source, plan_source)
    step = Step(problem=problem, plan=plan, periods=periods, freeze=freeze, time_limit=time_limit)
    step, files = _with_files(step, actuals, append)
    for each in filter(None, (plan_source, actuals, append)):
        refuse_to_overwrite(each, output)
    try:
        found = _served(client, step, files) if client else answer_step(step)
    except InvalidInput as error:
        faults = [replace(fault, pointer="--append") for fault in error.faults]
        raise BadInput.listing("The command", faults) from None
    # The problem has no place for them, so none is cut short.
    for warning in found.warnings:
        tell(f"Warning: {warning.message} [{warning.code}]")
    emit(
        lambda: json_text(dump_problem(found.problem)),
        lambda: advance_report(found.problem, brief=output is not None),
        lambda: problem_tables(found.problem, output),
        as_json=as_json,
        output=output,
    )


def _with_files(step: Step, actuals: str | None, append: str | None) -> tuple[Step, dict[str, Any]]:
    """With what the files hold as JSON data, which is how a server takes it."""
    problem, appendix, data = step.problem, None, dict[str, Any]()

    def as_appendix(given: object) -> Appendix:
        data["append"] = given
        return load_appendix(given, problem)

    def as_actuals(given: object) -> Actuals:
        data["actuals"] = given
        return load_actuals(given, problem, step.periods, appendix)

    if append is not None:
        appendix = open_input(append, lambda file: read_appendix(file, problem, as_appendix))
    if faults := list(too_many_periods(problem, step.periods, appendix is not None)):
        raise BadInput.listing("The command", [replace(f, pointer="--periods") for f in faults])
    if actuals is not None:
        new = [period.id for period in appendix.periods] if appendix else []
        happened = open_input(actuals, lambda file: read_actuals(file, problem, new, as_actuals))
        step = replace(step, actuals=happened)
    return replace(step, append=appendix), data


def _served(client: Client, step: Step, files: dict[str, Any]) -> Advance:
    request = {
        "problem": dump_problem(step.problem),
        "plan": OwnPlanSchema().write(step.plan),
        "periods": step.periods,
        "freeze": step.freeze,
    }
    found: Advance = loaded(AdvanceSchema().load, client.post("/v1/advances", request | files))
    return found
