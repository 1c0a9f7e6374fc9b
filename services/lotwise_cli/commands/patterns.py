"""`lotwise patterns`."""

from functools import partial

import click

from lotwise import Problem
from lotwise.studies.patterns import PatternsStudy
from lotwise_cli.plots.patterns import draw_patterns
from lotwise_cli.studies.patterns import patterns_report
from lotwise_cli.studies.running import Outlets, checked, solving_study


@click.command()
@click.option("--machine", metavar="ID", help="Default: the first.")
@click.option("--period", metavar="ID", help="Default: the first in which the machine works.")
@click.option("--roster", metavar="ID", help="Default: each that is on offer.")
@click.option(
    "--age", type=float, metavar="A", help="Start a carried machine here, not at its opening age."
)
@click.option(
    "--profit", is_flag=True, help="Solve for each pattern, with it followed in every period."
)
@click.option("--full", is_flag=True, help="Print every pattern, however many there are.")
@solving_study
def patterns(
    problem: Problem, full: bool, workers: int | None, outlets: Outlets, **arguments: object
) -> None:
    """List the cost, time and quality of each PM pattern of a machine in PROBLEM."""
    study = checked(PatternsStudy, {"problem": problem, **arguments})
    answer = outlets.answer(study, partial(patterns_report, problem, full=full), workers)
    outlets.draw(lambda figure: draw_patterns(figure, problem, answer))
