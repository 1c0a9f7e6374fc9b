"""`lotwise figures`."""

from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any, get_args

import click

from lotwise.data.problem import Accounting, Options
from lotwise.studies.patterns import PatternsStudy
from lotwise.studies.study import AnyStudy
from lotwise.studies.sweep import SweepStudy
from lotwise.studies.threads import run_study
from lotwise_cli.errors import BadInput
from lotwise_cli.plots import write_figure
from lotwise_cli.plots.paper import FIGURES, Findings
from lotwise_cli.studies.running import checked
from lotwise_cli.terminal import tell
from lotwise_schemas import load_problem
from lotwise_schemas.examples import example


@click.command()
@click.argument("folder", default="figures", type=click.Path(file_okay=False, path_type=Path))
@click.option("--format", type=click.Choice(["png", "svg"]), default="png", help="Default: png.")
def figures(folder: Path, format: str) -> None:
    """Draw Lotwise's own Figures 2 to 6 of the paper that the model comes from.

    They are computed from the examples paper-1 and paper-2, and go to FOLDER (default: figures).
    """
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise BadInput(f"Cannot make {folder}: {error.strerror}.") from None
    found = {accounting: _findings(accounting) for accounting in get_args(Accounting)}
    for number, draw in FIGURES.items():
        write_figure(folder / f"figure-{number}.{format}", partial(draw, found=found))


def _findings(accounting: Accounting) -> Findings:
    def answer(study: type[AnyStudy], name: str, **arguments: object) -> Any:
        problem = replace(
            load_problem(example(name)), accounting=accounting, options=Options(gap=0)
        )
        return run_study(checked(study, {"problem": problem, **arguments}))

    tell(f"Solving with {accounting} accounting")
    factors = [step / 5 for step in range(16)]
    return Findings(
        first_patterns=answer(PatternsStudy, "paper-1"),
        second_patterns=answer(PatternsStudy, "paper-2", profit=True),
        prices=answer(SweepStudy, "paper-2", vary="products.nonconforming_price", scale=factors),
        slots=answer(SweepStudy, "paper-2", vary="machines.pm_slots", set=list(range(9))),
    )
