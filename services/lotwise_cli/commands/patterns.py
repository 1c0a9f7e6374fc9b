"""`lotwise patterns`."""

from pathlib import Path

import click

from lotwise.studies.patterns import PatternsStudy
from lotwise_cli.files import Output, refuse_to_overwrite
from lotwise_cli.output import output_options
from lotwise_cli.plots import plot_option, save_figure
from lotwise_cli.plots.patterns import draw_patterns
from lotwise_cli.source import problem_argument
from lotwise_cli.studies import running
from lotwise_cli.studies.patterns import patterns_report


@click.command()
@problem_argument
@click.option("--machine", metavar="ID", help="Default: the first.")
@click.option("--period", metavar="ID", help="Default: the first in which the machine works.")
@click.option(
    "--profit", is_flag=True, help="Solve for each pattern, with it followed in every period."
)
@click.option("--full", is_flag=True, help="Print every pattern, however many there are.")
@running.solve_options
@plot_option
@output_options
def patterns(
    source: str,
    full: bool,
    time_limit: float | None,
    gap: float | None,
    workers: int | None,
    plot: Path | None,
    as_json: bool,
    output: Output | None,
    **arguments: object,
) -> None:
    """List the cost, time and quality of each PM pattern of a machine in PROBLEM."""
    problem = running.open_with_options(source, time_limit, gap)
    refuse_to_overwrite(source, output)
    study = running.checked(PatternsStudy, {"problem": problem, **arguments})
    answer = running.answer_to(study, workers)
    running.emit_answer(
        study,
        answer,
        lambda: patterns_report(problem, answer, full=full),
        as_json=as_json,
        output=output,
    )
    save_figure(plot, lambda figure: draw_patterns(figure, problem, answer))
