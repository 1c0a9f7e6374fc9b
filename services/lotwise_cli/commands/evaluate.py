"""`lotwise evaluate`."""

from functools import partial

import click

from lotwise import Problem
from lotwise.data.own_plan import OwnPlan
from lotwise.studies.evaluate import EvaluateStudy
from lotwise_cli.output import warn
from lotwise_cli.plots.plan import draw_plan
from lotwise_cli.studies.evaluation import evaluation_report
from lotwise_cli.studies.running import Outlets, plan_study


@click.command()
@click.option("--full", is_flag=True, help="Print every row of a large plan, not its totals.")
@plan_study
def evaluate(problem: Problem, plan: OwnPlan, full: bool, outlets: Outlets) -> None:
    """Price your own PLAN for PROBLEM, or list the rules that it breaks.

    PLAN has the tables maintenance and lots, as JSON, a workbook or a folder of CSV files. A
    result that you have edited is one. Its sales are planned for you.
    """
    study = EvaluateStudy(problem=problem, plan=plan)
    result = outlets.answer(study, partial(evaluation_report, problem, full=full))
    warn(result.warnings)
    has_plan = result.profit is not None
    outlets.draw(lambda figure: draw_plan(figure, problem, result), has_plan=has_plan)
