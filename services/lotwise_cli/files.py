"""The file that `-o` names: checked before the work starts, and written whole or not at all."""

import os
import shutil
import tempfile
from pathlib import Path

import click

from lotwise_cli.errors import BadInput
from lotwise_cli.terminal import printable

STDOUT = Path("-")


def check_output(ctx: click.Context, param: click.Parameter, path: Path | None) -> Path | None:
    if path is None or path == STDOUT:
        return path
    name = printable(str(path))
    if path.suffix.lower() != ".json":
        raise click.BadParameter(f"Cannot write {name}: the name must end in .json.")
    try:
        tempfile.TemporaryFile(dir=path.resolve().parent).close()
    except OSError as error:
        raise click.BadParameter(f"Cannot write {name}: {error.strerror}.") from None
    return path


def refuse_to_overwrite(source: str, output: Path | None) -> None:
    if output and source != "-" and output.exists() and output.samefile(source):
        raise BadInput(f"{output} is the problem itself. Give -o another name.")


def write_whole(path: Path, text: str) -> None:
    """Replace the file, so that a full disk or a crash leaves the old one as it was."""
    target = path.resolve()
    draft = target.with_name(f".lotwise-{os.getpid()}.tmp")
    try:
        with draft.open("x", encoding="utf-8") as file:
            file.write(text)
        if target.exists():
            shutil.copymode(target, draft)
        draft.replace(target)
    finally:
        draft.unlink(missing_ok=True)
