"""`lotwise compare`."""

from functools import partial

import click

from lotwise import Problem
from lotwise.studies.compare import CompareStudy
from lotwise_cli.output import warn
from lotwise_cli.plots.comparison import draw_comparison
from lotwise_cli.studies.comparison import comparison_report
from lotwise_cli.studies.running import Outlets, solving_study


@click.command()
@solving_study
def compare(problem: Problem, workers: int | None, outlets: Outlets) -> None:
    """Compare PROBLEM's integrated plan with what each department would choose alone.

    A department picks the PM by its own aim, or a CMMS by a fixed interval. Lots and sales are then
    planned around it.
    """
    study = CompareStudy(problem=problem)
    answer = outlets.answer(study, partial(comparison_report, problem), workers)
    integrated = answer.strategies["integrated"]
    warn(integrated.result.warnings)
    has_plan = integrated.profit is not None
    outlets.draw(lambda figure: draw_comparison(figure, problem, answer), has_plan=has_plan)
