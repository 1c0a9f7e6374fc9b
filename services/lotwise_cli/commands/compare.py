"""`lotwise compare`."""

from pathlib import Path

import click

from lotwise.studies.compare import CompareStudy
from lotwise_cli.errors import NO_PLAN
from lotwise_cli.files import Output, refuse_to_overwrite
from lotwise_cli.output import output_options, warn
from lotwise_cli.plots import plot_option, save_figure
from lotwise_cli.plots.comparison import draw_comparison
from lotwise_cli.source import problem_argument
from lotwise_cli.studies.comparison import comparison_report
from lotwise_cli.studies.running import answer_to, emit_answer, open_with_options, solve_options


@click.command()
@problem_argument
@solve_options
@plot_option
@output_options
def compare(
    source: str,
    time_limit: float | None,
    gap: float | None,
    workers: int | None,
    plot: Path | None,
    as_json: bool,
    output: Output | None,
) -> None:
    """Compare PROBLEM's integrated plan with what each department would choose alone.

    A department picks the PM patterns by its own aim; lots and sales are then planned around them.
    """
    problem = open_with_options(source, time_limit, gap)
    refuse_to_overwrite(source, output)
    study = CompareStudy(problem=problem)
    answer = answer_to(study, workers)
    emit_answer(
        study, answer, lambda: comparison_report(problem, answer), as_json=as_json, output=output
    )
    integrated = answer.strategies["integrated"]
    warn(integrated.result.warnings)
    has_plan = integrated.profit is not None
    save_figure(plot, lambda figure: draw_comparison(figure, problem, answer), possible=has_plan)
    if not has_plan:
        raise click.exceptions.Exit(NO_PLAN)
