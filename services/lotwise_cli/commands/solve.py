"""`lotwise solve`."""

from dataclasses import replace
from pathlib import Path
from typing import get_args

import click

import lotwise
from lotwise.data.problem import Method
from lotwise_cli.client import Client, server_option
from lotwise_cli.files import Output, refuse_to_overwrite
from lotwise_cli.interrupt import stop_on_interrupt
from lotwise_cli.output import emit_result, output_options
from lotwise_cli.plots import plot_option, save_plot
from lotwise_cli.progress import live_progress
from lotwise_cli.report import is_long
from lotwise_cli.source import load_input, problem_argument
from lotwise_cli.terminal import tell
from lotwise_schemas.sheets import read_any_problem


@click.command()
@problem_argument
@click.option("--time-limit", type=float, metavar="S", help="Stop after this many seconds.")
@click.option(
    "--gap", type=float, metavar="G", help="Stop once proven this close to the best; 0.01 is 1%."
)
@click.option(
    "--method",
    type=click.Choice(get_args(Method)),
    help="Search with bounds, or solve every PM plan in turn.",
)
@click.option("--seed", type=int, metavar="N", help="Seed the search's random choices.")
@click.option(
    "--workers",
    type=click.IntRange(1, 1024),
    metavar="N",
    help="Use this many processes. Default: one for each core.",
)
@server_option
@click.option("--full", is_flag=True, help="Print every row of a large plan, not its totals.")
@plot_option
@output_options
def solve(
    source: str,
    workers: int | None,
    client: Client | None,
    full: bool,
    plot: Path | None,
    as_json: bool,
    output: Output | None,
    **flags: object,
) -> None:
    """Plan PROBLEM: a JSON file, a workbook, a folder or zip of CSV files, or - for standard input.

    Flags replace the problem's own options. Ctrl-C stops the search and gives the best plan so far.
    """
    if client and workers:
        raise click.UsageError("--workers is for this machine; a server has its own workers.")
    options = {name: value for name, value in flags.items() if value is not None}
    loaded = load_input(source, lambda data: read_any_problem(data, options), options)
    problem = loaded.value
    refuse_to_overwrite(source, output)
    size = len(problem.products), len(problem.machines), len(problem.periods)
    if is_long(*size) and not (full or as_json or output):
        tell("A plan this large is printed as totals. For all of it, add --full or -o plan.xlsx.")
    with stop_on_interrupt() as stop, live_progress() as show:
        if client:
            result = client.solve(problem, show, stop)
        else:
            result = lotwise.solve(problem, workers=workers, on_progress=show, stop=stop)
    result = replace(result, warnings=(*loaded.warnings, *result.warnings))
    save_plot(plot, problem, result)
    emit_result(result, as_json=as_json, output=output, full=full, told=loaded.warnings)
