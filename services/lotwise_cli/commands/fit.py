"""`lotwise fit`."""

from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any, cast

import click

from lotwise.studies.fits.choice import AnyFitStudy
from lotwise.studies.fits.data import Fits
from lotwise.studies.fits.families import FAMILIES
from lotwise.studies.fits.study import FitStudy
from lotwise_cli.client import Client, server_option
from lotwise_cli.errors import NO_PLAN
from lotwise_cli.files import STDOUT, Output, refuse_to_overwrite
from lotwise_cli.output import emit, json_text, output_options, problem_tables, warn
from lotwise_cli.plots import plot_option, save_figure
from lotwise_cli.plots.fits import draw_fits, draw_log
from lotwise_cli.source import encoding_option, open_input, open_problem
from lotwise_cli.studies.fits import fits_report
from lotwise_cli.studies.running import answer_to, emit_answer, workers_option
from lotwise_cli.terminal import tell
from lotwise_schemas import Fault, InvalidInput, dump_problem
from lotwise_schemas.sheets import Loaded, Source
from lotwise_schemas.studies.fits.reading import HistoryFile
from lotwise_schemas.studies.fits.sheets import SHEET_NAMES
from lotwise_schemas.studies.kinds import load_study

_FILE = click.Path(allow_dash=True, readable=False)


def _pairs(ctx: click.Context, param: click.Parameter, given: tuple[str, ...]) -> dict[str, Any]:
    """The user's own word comes first, and may hold an equals sign."""
    pairs: dict[str, Any] = {}
    for text in given:
        key, sign, value = (part.strip() for part in text.rpartition("="))
        if not sign or not value:
            raise click.BadParameter(f"Write {param.metavar}, not {text!r}.")
        meant = click.FLOAT(value, param, ctx) if param.name == "start_ages" else value.lower()
        if pairs.setdefault(key, meant) != meant:
            raise click.BadParameter(f"{key!r} is given twice. Keep one.")
    return pairs


_repeated = partial(click.option, multiple=True, callback=_pairs)


@click.command()
@click.argument("source", metavar="HISTORY", type=_FILE)
@click.option(
    "--distribution",
    type=click.Choice(list(FAMILIES), case_sensitive=False),
    help="Fit only this one.",
)
@_repeated(
    "--event",
    "events",
    metavar="WORD=KIND",
    help="What one of your words stands for. In a log: breakdown, shift, start, end, ignore or a "
    "PM level. In lifetimes: failed or running. Repeat it for each word.",
)
@_repeated(
    "--column",
    "columns",
    metavar="HEADER=NAME",
    help="Which column one of your headers stands for, or ignore.",
)
@click.option(
    "--time-per-week", type=float, metavar="T", help="The working time in a week of a dated log."
)
@click.option("--until", metavar="DATE", help="Watch machines with no end up to this ISO date.")
@_repeated(
    "--start-age",
    "start_ages",
    metavar="MACHINE=AGE",
    help="A machine's age when its watch begins. Default: 0.",
)
@click.option(
    "--by", type=click.Choice(["machine"], case_sensitive=False), help="Fit each machine alone."
)
@click.option(
    "--into",
    metavar="PROBLEM",
    type=_FILE,
    help="Write a log's best fit into this problem, and that to the file that -o names.",
)
@workers_option
@server_option
@plot_option
@output_options
@encoding_option
def fit(
    source: str,
    into: str | None,
    workers: int | None,
    client: Client | None,
    plot: Path | None,
    as_json: bool,
    output: Output | None,
    **arguments: Any,
) -> None:
    """Find how machines wear from HISTORY, a CSV file, a workbook or JSON.

    \b
    A maintenance log has a row for each event, in any order:
      machine       or asset
      time or date  the machine's working time so far, or when it happened
      event         breakdown, shift, start, end, or the name of a PM level;
                    a shift is a drift out of control, not a working shift

    \b
    A list of lifetimes has a row for each unit:
      time    the age at the failure, or at the end of observation
      event   0 if it was still running then (default 1)
      entry   the age at which observation began (default 0)
      count   how many units the row stands for (default 1)
    """
    if into and not output:
        raise click.UsageError("--into needs -o, for where the fitted problem goes.")
    if source == into == "-":
        raise click.UsageError("Only one of HISTORY and --into can come from standard input.")
    _spare_the_history(source, output)
    study = open_input(source, partial(_study, arguments | {"into": into and open_problem(into)}))
    answer = answer_to(study, workers, client)
    if into:
        _emit_problem(answer, output)
    if output != STDOUT or not into:
        report = partial(fits_report, answer)
        emit_answer(study, answer, report, as_json=as_json, output=None if into else output)
    warn(answer.warnings)
    if isinstance(study, FitStudy):
        save_figure(plot, partial(draw_fits, history=study.counts, answer=answer))
    elif answer.fits:
        save_figure(plot, partial(draw_log, study=study, answer=answer))
    if not answer.fits or (into and not answer.problem):
        raise click.exceptions.Exit(NO_PLAN)


def _spare_the_history(source: str, output: Output | None) -> None:
    refuse_to_overwrite(source, output)
    if output and output.form == "folder" and Path(source).stem.lower() in SHEET_NAMES:
        refuse_to_overwrite(source, Output(output.path / Path(source).name, "json"))


def _study(arguments: dict[str, Any], file: Source) -> Loaded[AnyFitStudy]:
    """Checked as the service checks it. The reader's warnings come with the answer."""
    try:
        return Loaded(
            cast(AnyFitStudy, load_study("fit", arguments | {"history": HistoryFile(file)}))
        )
    except InvalidInput as error:
        raise InvalidInput(map(_as_typed, error.faults)) from None


def _as_typed(fault: Fault) -> Fault:
    """With its place in the file, or its flag."""
    field = fault.pointer.split("/")[1] if fault.pointer else "history"
    flags = {each.name: each.opts[0] for each in fit.params}
    return replace(fault, pointer=flags.get(field) or fault.pointer.removeprefix("/history"))


def _emit_problem(answer: Fits, output: Output | None) -> None:
    """-o may name the problem itself, so half a fit is never written."""
    if (problem := answer.problem) is None or not answer.complete:
        tell(f"There is no whole fit for the problem's machines, so {output} was not written.")
        return
    emit(
        lambda: json_text(dump_problem(problem)),
        list,
        lambda: problem_tables(problem, output),
        as_json=False,
        output=output,
    )
