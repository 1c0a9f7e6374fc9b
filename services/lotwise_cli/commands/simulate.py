"""`lotwise simulate`."""

from pathlib import Path

import click

from lotwise.studies.simulate import SimulateStudy
from lotwise_cli.files import Output, refuse_to_overwrite
from lotwise_cli.output import output_options, warn
from lotwise_cli.plots import plot_option, save_figure
from lotwise_cli.plots.simulation import draw_simulation
from lotwise_cli.source import problem_argument
from lotwise_cli.studies import running
from lotwise_cli.studies.simulation import simulation_report


@click.command()
@problem_argument
@running.plan_argument
@click.option("--runs", type=int, metavar="N", help=f"Default: {SimulateStudy.runs:,}.")
@click.option("--seed", type=int, metavar="N", help="The same seed gives the same answer.")
@click.option("--full", is_flag=True, help="Print every machine and period of a large plan.")
@running.workers_option
@plot_option
@output_options
def simulate(
    source: str,
    plan_source: str,
    full: bool,
    workers: int | None,
    plot: Path | None,
    as_json: bool,
    output: Output | None,
    **arguments: object,
) -> None:
    """Play PLAN against drawn shifts and breakdowns of PROBLEM's machines.

    PLAN is a result, or your own plan as for evaluate. Nothing is replanned during a run.
    """
    problem, plan = running.open_with_plan(source, plan_source)
    for each in (source, plan_source):
        refuse_to_overwrite(each, output)
    study = running.checked(SimulateStudy, {"problem": problem, "plan": plan, **arguments})
    answer = running.answer_to(study, workers)
    running.emit_answer(
        study,
        answer,
        lambda: simulation_report(problem, answer, full=full),
        as_json=as_json,
        output=output,
    )
    warn(answer.warnings)
    save_figure(plot, lambda figure: draw_simulation(figure, problem, answer))
