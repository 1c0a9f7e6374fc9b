"""`lotwise simulate`."""

from functools import partial

import click

from lotwise import Problem
from lotwise.studies.simulate import SimulateStudy
from lotwise_cli.output import warn
from lotwise_cli.plots.simulation import draw_simulation
from lotwise_cli.studies.running import Outlets, checked, plan_study, workers_option
from lotwise_cli.studies.simulation import simulation_report


@click.command()
@click.option("--runs", type=int, metavar="N", help=f"Default: {SimulateStudy.runs:,}.")
@click.option("--seed", type=int, metavar="N", help="The same seed gives the same answer.")
@click.option("--full", is_flag=True, help="Print every machine and period of a large plan.")
@workers_option
@plan_study
def simulate(
    problem: Problem, full: bool, workers: int | None, outlets: Outlets, **arguments: object
) -> None:
    """Play PLAN on PROBLEM's machines, which break down and go out of control by chance.

    PLAN is a result, or your own plan as for evaluate. Nothing is replanned during a run.
    """
    study = checked(SimulateStudy, {"problem": problem, **arguments})
    answer = outlets.answer(study, partial(simulation_report, problem, full=full), workers)
    warn(answer.warnings)
    outlets.draw(lambda figure: draw_simulation(figure, problem, answer))
