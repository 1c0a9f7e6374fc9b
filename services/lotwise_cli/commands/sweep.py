"""`lotwise sweep`."""

from functools import partial

import click

from lotwise import Problem
from lotwise.checks.advice import problem_warnings
from lotwise.checks.inputs.wording import quote
from lotwise.studies.sweep import SweepStudy
from lotwise_cli.output import warn
from lotwise_cli.plots.sweep import draw_sweep
from lotwise_cli.studies.running import Outlets, checked, solving_study
from lotwise_cli.studies.sweep import sweep_report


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
@click.option("--vary", required=True, metavar="FIELD", help="The input to vary.")
@click.option("--set", metavar="V,…", callback=_numbers, help="Replace it with each of these.")
@click.option("--scale", metavar="F,…", callback=_numbers, help="Multiply it by each of these.")
@click.option("--simulate", type=int, metavar="RUNS", help="Simulate each point's plan too.")
@click.option("--seed", type=int, metavar="N", help="Seed the simulations.")
@solving_study
def sweep(problem: Problem, workers: int | None, outlets: Outlets, **arguments: object) -> None:
    """Solve PROBLEM again for each value of one input.

    \b
    FIELD is, for example:
      pm_budget  or  capacity_confidence
      products.price             in every row
      products.A.price           in one row
      machines.shift.scale
      machines.press.pm_levels.full.cost
      machines.rosters.saturday.cost
      periods.crew_time
      routings.A.press.rate
    """
    study = checked(SweepStudy, {"problem": problem, **arguments})
    answer = outlets.answer(study, partial(sweep_report, problem), workers)
    warn(problem_warnings(problem))
    has_plan = any(point.profit is not None for point in answer.points)
    outlets.draw(lambda figure: draw_sweep(figure, problem, answer), has_plan=has_plan)
