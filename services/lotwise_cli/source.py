"""Reading the problem that a command is given."""

from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path

import click

from lotwise import Problem
from lotwise_cli.errors import BadInput
from lotwise_schemas import InvalidInput, read_problem
from lotwise_schemas.examples import EXAMPLES
from lotwise_schemas.limits import MAX_BYTES

problem_argument = click.argument(
    "source", metavar="PROBLEM", type=click.Path(allow_dash=True, readable=False)
)


def open_problem(source: str, options: Mapping[str, object] | None = None) -> Problem:
    """The problem in this file, or on standard input for `-`. `options` come from flags."""
    try:
        return read_problem(_read_bytes(source), options=options)
    except InvalidInput as error:
        flags = {f"/options/{name}": "--" + name.replace("_", "-") for name in options or ()}
        faults = [replace(f, pointer=flags.get(f.pointer, f.pointer)) for f in error.faults]
        from_flags = any(fault.pointer in flags for fault in error.faults)
        name = "The input" if source == "-" or from_flags else source
        raise BadInput.listing(name, faults) from None


def _read_bytes(source: str) -> bytes:
    try:
        with click.open_file(source, "rb") as file:
            # One byte past the limit is enough to refuse it.
            return bytes(file.read(MAX_BYTES + 1))
    except OSError as error:
        hint = ""
        if (name := Path(source).stem) in EXAMPLES:
            hint = f" For the built-in example, first run: lotwise example {name} -o {name}.json"
        raise BadInput(f"Cannot read {source}: {error.strerror}.{hint}") from None
