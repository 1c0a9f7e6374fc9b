"""`lotwise orders`."""

from pathlib import Path

import click

from lotwise import Orders, OwnPlan, Problem
from lotwise.checks.inputs.limits import MAX_PERIODS
from lotwise.replanning import orders_for
from lotwise.studies.evaluate import EvaluateStudy
from lotwise_cli.client import Client, server_option
from lotwise_cli.cycle.printers import orders_report
from lotwise_cli.cycle.reading import FILE, allow_one_from_standard_input, open_planned
from lotwise_cli.errors import BadInput, Failure
from lotwise_cli.files import Output, check_output, refuse_to_overwrite, write_whole
from lotwise_cli.output import emit, json_text, warn
from lotwise_cli.source import problem_argument
from lotwise_cli.studies.served import served_job
from lotwise_cli.terminal import printable, tell
from lotwise_schemas import InvalidInput
from lotwise_schemas.cycle.answers import OrdersSchema
from lotwise_schemas.cycle.ical import write_calendar
from lotwise_schemas.cycle.sheets_out import order_sheets, orders_csv

_OWN_FORMS = (".csv", ".ics")
_FORMS = (*_OWN_FORMS, ".json", ".xlsx", ".zip")


def _check_output(ctx: click.Context, param: click.Parameter, name: str | None) -> Output | None:
    if name is None or name == "-" or name.endswith("/"):
        return check_output(ctx, param, name)
    path = Path(name)
    if path.suffix.lower() not in _FORMS:
        cause = f"the name must end in {', '.join(_FORMS)}, or for a folder of CSV files in /"
        raise click.BadParameter(f"Cannot write {printable(name)}: {cause}.")
    is_own = path.suffix.lower() in _OWN_FORMS
    return Output(path, "json") if is_own else check_output(ctx, param, name)


@click.command()
@problem_argument
@click.argument("plan_source", metavar="PLAN", type=FILE)
@click.option(
    "--periods", type=click.IntRange(1, MAX_PERIODS), metavar="N", help="Only the first N periods."
)
@server_option
@click.option("--json", "as_json", is_flag=True, help="Print JSON instead of tables.")
@click.option(
    "-o",
    "--output",
    type=click.Path(readable=False),
    metavar="FILE",
    callback=_check_output,
    help="Write them to a .json, .xlsx, .csv or .ics file, or as CSV files to a folder/ or a .zip.",
)
def orders(
    source: str,
    plan_source: str,
    periods: int | None,
    client: Client | None,
    as_json: bool,
    output: Output | None,
) -> None:
    """List PLAN's maintenance and production orders, with dates if PROBLEM's periods have them.

    An order has the same id in every plan. Those of the problem's previous plan that this one has
    dropped or moved are listed as cancelled.
    """
    allow_one_from_standard_input([source, plan_source])
    problem, plan = open_planned(source, plan_source)
    for each in (source, plan_source):
        refuse_to_overwrite(each, output)
    found, brief = _orders(problem, plan, periods, client), output is not None
    if output and output.form == "json" and (form := output.path.suffix.lower()) in _OWN_FORMS:
        try:
            file = orders_csv(found) if form == ".csv" else write_calendar(found, problem)
            write_whole({output.path: file})
        except InvalidInput as error:
            raise BadInput.listing(source, error.faults) from None
        except OSError as error:
            raise BadInput(f"Cannot write {output}: {error.strerror}.") from None
        tell(f"Wrote {output}")
        output = None
    emit(
        lambda: json_text(OrdersSchema().write(found)),
        lambda: orders_report(found, brief=brief),
        lambda: order_sheets(found),
        as_json=as_json,
        output=output,
    )
    warn(found.warnings)


def _orders(problem: Problem, plan: OwnPlan, periods: int | None, client: Client | None) -> Orders:
    """A server lists the orders of a job, so the plan is first evaluated there."""
    if client is None:
        return orders_for(problem, plan, periods)
    job = served_job(client, EvaluateStudy(problem=problem, plan=plan))
    part = f"orders?periods={periods or MAX_PERIODS}"
    found: Orders | None = client.read(job, part, OrdersSchema().load)
    if found is None:
        raise Failure(f"Job {job['id']} was cancelled.")
    return found
