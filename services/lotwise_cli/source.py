"""Reading the files that a command is given."""

import io
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any, TypeVar

import click

from lotwise import Problem
from lotwise_cli.errors import BadInput
from lotwise_cli.output import warn
from lotwise_schemas import Fault, InvalidInput
from lotwise_schemas.examples import EXAMPLES
from lotwise_schemas.limits import MAX_PLAN_BYTES
from lotwise_schemas.sheets import Loaded, Source, csv_encoding, read_any_problem
from lotwise_schemas.sheets.formats.book import is_table_file

_Value = TypeVar("_Value")
_Command = TypeVar("_Command", bound=Callable[..., Any])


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


def problem_argument(command: _Command) -> _Command:
    path = click.Path(allow_dash=True, readable=False)
    return click.argument("source", metavar="PROBLEM", type=path)(encoding_option(command))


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
    return loaded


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
