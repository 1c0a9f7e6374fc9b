"""`lotwise sweep`."""

from pathlib import Path

import click

from lotwise.checks.advice import problem_warnings
from lotwise.studies.sweep import SweepStudy
from lotwise_cli.errors import NO_PLAN
from lotwise_cli.files import Output, refuse_to_overwrite
from lotwise_cli.output import output_options, warn
from lotwise_cli.plots import plot_option, save_figure
from lotwise_cli.plots.sweep import draw_sweep
from lotwise_cli.source import problem_argument
from lotwise_cli.studies import running
from lotwise_cli.studies.sweep import sweep_report
from lotwise_schemas.wording import quote


def _numbers(ctx: click.Context, param: click.Parameter, text: str | None) -> list[float] | None:
    if text is None:
        return None
    numbers = []
    for word in text.strip().removesuffix(",").split(","):
        try:
            numbers.append(float(word))
        except ValueError:
            advice = "Give numbers with commas between them, such as 0.5,1,1.5."
            raise click.BadParameter(f"{quote(word)} is not a number. {advice}") from None
    return numbers


@click.command()
@problem_argument
@click.option("--vary", required=True, metavar="FIELD", help="The input to vary.")
@click.option("--set", metavar="V,…", callback=_numbers, help="Replace it with each of these.")
@click.option("--scale", metavar="F,…", callback=_numbers, help="Multiply it by each of these.")
@click.option("--simulate", type=int, metavar="RUNS", help="Simulate each point's plan too.")
@click.option("--seed", type=int, metavar="N", help="Seed the simulations.")
@running.solve_options
@plot_option
@output_options
def sweep(
    source: str,
    time_limit: float | None,
    gap: float | None,
    workers: int | None,
    plot: Path | None,
    as_json: bool,
    output: Output | None,
    **arguments: object,
) -> None:
    """Solve PROBLEM again for each value of one input.

    \b
    FIELD is, for example:
      pm_budget  or  capacity_confidence
      products.price             in every row
      products.A.price           in one row
      machines.shift.scale
      machines.press.pm_levels.full.cost
      routings.A.press.rate
    """
    problem = running.open_with_options(source, time_limit, gap)
    refuse_to_overwrite(source, output)
    study = running.checked(SweepStudy, {"problem": problem, **arguments})
    answer = running.answer_to(study, workers)
    running.emit_answer(
        study, answer, lambda: sweep_report(problem, answer), as_json=as_json, output=output
    )
    warn(problem_warnings(problem))
    has_plan = any(point.profit is not None for point in answer.points)
    save_figure(plot, lambda figure: draw_sweep(figure, problem, answer), possible=has_plan)
    if not has_plan:
        raise click.exceptions.Exit(NO_PLAN)
