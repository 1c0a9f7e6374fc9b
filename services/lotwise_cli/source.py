"""Reading the files that a command is given."""

import io
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any, TypeVar

import click

from lotwise import Notice, Problem
from lotwise_cli.errors import BadInput
from lotwise_cli.output import warn
from lotwise_schemas import Fault, InvalidInput
from lotwise_schemas.examples import EXAMPLES
from lotwise_schemas.limits import MAX_PLAN_BYTES
from lotwise_schemas.sheets import (
    Loaded,
    Source,
    csv_encoding,
    own_columns,
    read_any_problem,
    read_columns,
)
from lotwise_schemas.sheets.formats.book import is_table_file

_Value = TypeVar("_Value")
_Command = TypeVar("_Command", bound=Callable[..., Any])

_TOLD = "lotwise.warnings"


def _state_encoding(ctx: click.Context, param: click.Parameter, name: str | None) -> None:
    try:
        ctx.with_resource(csv_encoding(name))
    except InvalidInput as error:
        raise click.BadParameter(error.faults[0].detail) from None


encoding_option = click.option(
    "--encoding",
    metavar="NAME",
    expose_value=False,
    callback=_state_encoding,
    help="Of CSV files that are not Unicode, such as windows-1250.",
)


def _state_columns(ctx: click.Context, param: click.Parameter, pairs: tuple[str, ...]) -> None:
    parts = [[part.strip() for part in pair.rpartition("=")] for pair in pairs]
    if not all(map(all, parts)):
        raise click.BadParameter("Write HEADER=NAME, as in Menge=quantity.")
    try:
        ctx.with_resource(own_columns({header: name for header, _, name in parts}))
    except InvalidInput as error:
        raise click.BadParameter(error.faults[0].detail) from None


def _state_column_file(ctx: click.Context, param: click.Parameter, name: str | None) -> None:
    if name and not ctx.resilient_parsing:
        ctx.with_resource(own_columns(open_input(name, read_columns)))


_column = click.option(
    "--column",
    metavar="HEADER=NAME",
    multiple=True,
    expose_value=False,
    callback=_state_columns,
    help="Which field one of your headers stands for, or ignore. Repeat it for each.",
)
_column_file = click.option(
    "--columns",
    metavar="FILE",
    envvar="LOTWISE_COLUMNS",
    is_eager=True,  # So that --column goes over it.
    expose_value=False,
    callback=_state_column_file,
    help="The same from a table with the columns header and name, or JSON. Or LOTWISE_COLUMNS.",
)


def sheet_options(command: _Command) -> _Command:
    """How to read the workbooks and CSV files that the command is given."""
    return encoding_option(_column(_column_file(command)))


def problem_argument(command: _Command) -> _Command:
    path = click.Path(allow_dash=True, readable=False)
    return click.argument("source", metavar="PROBLEM", type=path)(sheet_options(command))


def open_problem(source: str, options: Mapping[str, object] | None = None) -> Problem:
    """The problem in any form. `options` come from flags."""
    return load_input(source, lambda data: read_any_problem(data, options), options).value


def open_input(source: str, read: Callable[[Source], Loaded[_Value]]) -> _Value:
    return load_input(source, read).value


def load_input(
    source: str,
    read: Callable[[Source], Loaded[_Value]],
    options: Mapping[str, object] | None = None,
) -> Loaded[_Value]:
    """Read a file, a folder, or standard input for `-`, and print the reader's warnings."""
    try:
        loaded = read(_contents(source))
    except InvalidInput as error:
        flags = {f"/options/{name}": "--" + name.replace("_", "-") for name in options or ()}
        faults = [
            Fault(f.code, flags[f.pointer], f.detail) if f.pointer in flags else f
            for f in error.faults
        ]
        from_flags = any(fault.pointer in flags for fault in error.faults)
        name = "The input" if source == "-" or from_flags else source
        raise BadInput.listing(name, faults) from None
    warn(loaded.warnings)
    if context := click.get_current_context(silent=True):
        context.meta[_TOLD] = (*warnings_so_far(), *loaded.warnings)
    return loaded


def warnings_so_far() -> tuple[Notice, ...]:
    """Of all the files that this command has read."""
    return tuple(click.get_current_context().meta.get(_TOLD, ()))


def _contents(source: str) -> Source:
    try:
        return _folder(Path(source)) if source != "-" and Path(source).is_dir() else _file(source)
    except OSError as error:
        hint = ""
        if (name := Path(source).stem) in EXAMPLES:
            hint = f" For the built-in example, first run: lotwise example {name} -o {name}.json"
        raise BadInput(f"Cannot read {error.filename or source}: {error.strerror}.{hint}") from None


def _file(name: str) -> bytes:
    with click.open_file(name, "rb") as file:
        # One byte past the limit is enough to refuse it. `read` reserves all that it is asked for.
        data = io.BytesIO()
        while data.tell() <= MAX_PLAN_BYTES and (piece := file.read(2**20)):
            data.write(piece)
        return data.getvalue()


def _folder(folder: Path) -> dict[str, bytes]:
    files: dict[str, bytes] = {}
    size = 0
    for path in sorted(folder.iterdir()):
        if is_table_file(path.name) and path.is_file() and size <= MAX_PLAN_BYTES:
            files[path.name] = _file(str(path))
            size += len(files[path.name])
    return files
