"""`lotwise evaluate`."""

from pathlib import Path

import click

from lotwise.studies.evaluate import EvaluateStudy
from lotwise_cli.errors import NO_PLAN
from lotwise_cli.files import Output, refuse_to_overwrite
from lotwise_cli.output import output_options, warn
from lotwise_cli.plots import plot_option, save_plot
from lotwise_cli.source import problem_argument
from lotwise_cli.studies.evaluation import evaluation_report
from lotwise_cli.studies.running import answer_to, emit_answer, open_with_plan, plan_argument


@click.command()
@problem_argument
@plan_argument
@click.option("--full", is_flag=True, help="Print every row of a large plan, not its totals.")
@plot_option
@output_options
def evaluate(
    source: str,
    plan_source: str,
    full: bool,
    plot: Path | None,
    as_json: bool,
    output: Output | None,
) -> None:
    """Price your own PLAN for PROBLEM, or list the rules that it breaks.

    PLAN has the tables maintenance and lots, as JSON, a workbook or a folder of CSV files. A
    result that you have edited is one. Its sales are planned for you.
    """
    problem, plan = open_with_plan(source, plan_source)
    for each in (source, plan_source):
        refuse_to_overwrite(each, output)
    study = EvaluateStudy(problem=problem, plan=plan)
    result = answer_to(study)
    emit_answer(
        study,
        result,
        lambda: evaluation_report(problem, result, full=full),
        as_json=as_json,
        output=output,
    )
    warn(result.warnings)
    save_plot(plot, problem, result)
    if result.profit is None:
        raise click.exceptions.Exit(NO_PLAN)
