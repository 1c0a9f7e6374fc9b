"""`lotwise solve`."""

import time
from dataclasses import replace
from pathlib import Path
from typing import get_args

import click

import lotwise
from lotwise.data.problem import Method
from lotwise.runtime.deadline import shortened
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

# CPU seconds for each product and period, beyond what the search leaves for writing JSON.
_WRITING_SECONDS = {"json": 0.0, "xlsx": 2.3e-4, "zip": 5e-5, "folder": 4e-5}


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
            left = _with_time_left(problem, output)
            result = lotwise.solve(problem, left, workers=workers, on_progress=show, stop=stop)
    result = replace(result, warnings=(*loaded.warnings, *result.warnings))
    save_plot(plot, problem, result)
    emit_result(
        result, as_json=as_json, output=output, full=full, told=loaded.warnings, problem=problem
    )


def _with_time_left(problem: lotwise.Problem, output: Output | None) -> lotwise.Options:
    """The time limit is the whole command's, so reading and writing come out of it."""
    now, rows = time.monotonic(), len(problem.products) * len(problem.periods)
    reading = now - click.get_current_context().meta.get("started", now)
    writing = _WRITING_SECONDS[output.form] * rows if output else 0.0
    limit = shortened(problem.options.time_limit, reading + writing)
    return replace(problem.options, time_limit=limit)
