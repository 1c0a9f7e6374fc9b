"""`lotwise fit`."""

from pathlib import Path

import click

from lotwise.studies.fits.study import FAMILIES, Family, FitStudy
from lotwise_cli.errors import NO_PLAN
from lotwise_cli.files import Output, refuse_to_overwrite
from lotwise_cli.output import output_options, warn
from lotwise_cli.plots import plot_option, save_figure
from lotwise_cli.plots.fits import draw_fits
from lotwise_cli.source import open_input
from lotwise_cli.studies.fits import fits_report
from lotwise_cli.studies.running import answer_to, emit_answer
from lotwise_schemas.studies.fits.reading import read_history


@click.command()
@click.argument("source", metavar="HISTORY", type=click.Path(allow_dash=True, readable=False))
@click.option(
    "--distribution",
    type=click.Choice(list(FAMILIES), case_sensitive=False),
    help="Fit only this one.",
)
@plot_option
@output_options
def fit(
    source: str,
    distribution: Family | None,
    plot: Path | None,
    as_json: bool,
    output: Output | None,
) -> None:
    """Fit distributions to HISTORY, a CSV file, a workbook or JSON.

    \b
    Its columns:
      time    the age at the failure, or at the end of observation
      event   0 if it was still running then (default 1)
      entry   the age at which observation began (default 0)
      count   how many units the row stands for (default 1)
    """
    study = FitStudy(history=open_input(source, read_history), distribution=distribution)
    refuse_to_overwrite(source, output)
    answer = answer_to(study)
    emit_answer(study, answer, lambda: fits_report(answer), as_json=as_json, output=output)
    warn(answer.warnings)
    save_figure(plot, lambda figure: draw_fits(figure, study.counts, answer))
    if not answer.fits:
        raise click.exceptions.Exit(NO_PLAN)
