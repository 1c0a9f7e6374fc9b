"""What `-o` names: checked before the work starts, and written whole or not at all."""

import os
import shutil
import tempfile
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Literal

import click

from lotwise_cli.errors import BadInput
from lotwise_cli.terminal import printable

Form = Literal["json", "xlsx", "zip", "folder"]

_FORMS: dict[str, Form] = {".json": "json", ".xlsx": "xlsx", ".zip": "zip"}


@dataclass(frozen=True)
class Output:
    path: Path
    form: Form

    def __str__(self) -> str:
        return f"{self.path}{os.sep}" if self.form == "folder" else str(self.path)


STDOUT = Output(Path("-"), "json")


def check_output(ctx: click.Context, param: click.Parameter, name: str | None) -> Output | None:
    if name is None:
        return None
    if name == "-":
        return STDOUT
    path = Path(name)
    form = "folder" if name.endswith(("/", os.sep)) else _FORMS.get(path.suffix.lower())
    if form is None:
        raise _cannot_write(
            name, "the name must end in .json, .xlsx, or for CSV files in / (a folder) or .zip"
        )
    try:
        if path.exists() and path.is_dir() != (form == "folder"):
            raise _cannot_write(name, "it is a folder" if path.is_dir() else "it is not a folder")
        if path.exists() and not os.access(path, os.W_OK):
            raise _cannot_write(name, "it is read-only")
        tempfile.TemporaryFile(dir=path if path.is_dir() else path.resolve().parent).close()
    except OSError as error:
        raise _cannot_write(name, error.strerror) from None
    return Output(path, form)


def _cannot_write(name: str, cause: str | None) -> click.BadParameter:
    return click.BadParameter(f"Cannot write {printable(name)}: {cause}.")


def refuse_to_overwrite(source: str, output: Output | None) -> None:
    if output and source != "-" and output.path.exists() and output.path.samefile(source):
        raise BadInput(f"{output} is the input itself. Write to another name.")


def write_whole(files: Mapping[Path, bytes]) -> None:
    """Replace the files, so that a full disk or a crash leaves the old ones as they were."""
    drafts: dict[Path, Path] = {}
    try:
        for path, data in files.items():
            target = path.resolve()
            draft = drafts[target] = target.with_name(f".lotwise-{os.getpid()}-{len(drafts)}.tmp")
            with draft.open("xb") as file:
                file.write(data)
            if target.exists():
                shutil.copymode(target, draft)
        for target, draft in drafts.items():
            draft.replace(target)
    finally:
        for draft in drafts.values():
            draft.unlink(missing_ok=True)
