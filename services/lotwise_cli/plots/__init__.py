"""`--plot`: an answer as a picture. matplotlib is loaded only when one is drawn."""

import io
import tempfile
import warnings
from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from lotwise import Problem, Result
from lotwise_cli.errors import Failure
from lotwise_cli.files import write_whole
from lotwise_cli.plots.plan import draw_plan
from lotwise_cli.plots.style import STYLE
from lotwise_cli.terminal import printable, tell

if TYPE_CHECKING:
    from matplotlib.figure import Figure

Draw = Callable[["Figure"], None]

# Without a date, the same answer gives the same file.
_METADATA: dict[str, dict[str, Any]] = {".png": {}, ".svg": {"Date": None}}


def _check_plot(ctx: click.Context, param: click.Parameter, path: Path | None) -> Path | None:
    if path is None:
        return None
    name = printable(str(path))
    if path.suffix.lower() not in _METADATA:
        raise click.BadParameter(f"Cannot draw {name}: the name must end in .png or .svg.")
    try:
        tempfile.TemporaryFile(dir=path.resolve().parent).close()
    except OSError as error:
        raise click.BadParameter(f"Cannot write {name}: {error.strerror}.") from None
    return path


plot_option = click.option(
    "--plot",
    metavar="FILE",
    type=click.Path(dir_okay=False, readable=False, writable=True, path_type=Path),
    callback=_check_plot,
    help="Draw the answer in this .png or .svg file.",
)


def save_plot(path: Path | None, problem: Problem, result: Result) -> None:
    has_plan = result.profit is not None
    save_figure(path, lambda figure: draw_plan(figure, problem, result), possible=has_plan)


def save_figure(path: Path | None, draw: Draw, *, possible: bool = True) -> None:
    """Draw as the command ends, so that a picture that fails cannot cost the answer."""
    if path and possible:
        click.get_current_context().call_on_close(lambda: write_figure(path, draw))
    elif path:
        tell(f"There is no plan to draw, so {path} was not written.")


def write_figure(path: Path, draw: Draw) -> None:
    from matplotlib import style
    from matplotlib.figure import Figure

    picture, suffix = io.BytesIO(), path.suffix.lower()
    with style.context(["default", STYLE]), warnings.catch_warnings(record=True) as complaints:
        warnings.simplefilter("always")
        figure = Figure(layout="constrained")
        draw(figure)
        figure.savefig(picture, format=suffix[1:], metadata=_METADATA[suffix])
    try:
        write_whole({path: picture.getvalue()})
    except OSError as error:
        raise Failure(f"Cannot write {path}: {error.strerror}.") from None
    tell(f"Wrote {path}")
    if suffix == ".png" and any("missing from" in str(each.message) for each in complaints):
        tell("Its font lacks some of your letters. An .svg file uses the viewer's fonts.")
