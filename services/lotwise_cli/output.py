"""Where a command's answer goes: tables for people, or JSON to standard output or a file."""

import json
from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from pathlib import Path
from typing import Any, TypeVar

import click

from lotwise import Notice, Result
from lotwise_cli.errors import NO_PLAN, Failure
from lotwise_cli.files import STDOUT, check_output, write_whole
from lotwise_cli.report import brief_report, report
from lotwise_cli.terminal import tell
from lotwise_schemas import dump_result

_Command = TypeVar("_Command", bound=Callable[..., Any])

_WARNINGS_OF_A_KIND = 5


def output_options(command: _Command) -> _Command:
    """Give a command the parameters `as_json` and `output`."""
    as_json = click.option("--json", "as_json", is_flag=True, help="Print JSON instead of tables.")
    output = click.option(
        "-o",
        "--output",
        type=click.Path(dir_okay=False, readable=False, writable=True, path_type=Path),
        callback=check_output,
        help="Write the answer to this .json file.",
    )
    return as_json(output(command))


def emit_result(result: Result, *, as_json: bool, output: Path | None, full: bool = False) -> None:
    """Hand over a result and its warnings. Exits with status 3 if it has no plan."""
    emit(
        lambda: json_text(dump_result(result)),
        lambda: brief_report(result) if output and not full else report(result, full=full),
        as_json=as_json,
        output=output,
    )
    warn(result.warnings)
    if result.status in ("infeasible", "no_solution"):
        raise click.exceptions.Exit(NO_PLAN)


def emit(
    as_text: Callable[[], str],
    as_lines: Callable[[], Iterable[str]],
    *,
    as_json: bool,
    output: Path | None,
) -> None:
    """Write the JSON text to `output` if there is one, and print either it or the lines."""
    if output and output != STDOUT:
        _save(as_text(), output)
    if as_json or output == STDOUT:
        click.echo(as_text(), nl=False)
    elif lines := list(as_lines()):
        click.echo("\n".join(lines))


def _save(text: str, output: Path) -> None:
    try:
        write_whole(output, text)
    except OSError as error:
        # The answer may have taken hours.
        click.echo(text, nl=False)
        raise Failure(
            f"Cannot write {output}: {error.strerror}. The answer went to standard output instead."
        ) from None
    tell(f"Wrote {output}")


def json_text(data: object) -> str:
    return json.dumps(data, indent=2) + "\n"


def warn(warnings: Sequence[Notice]) -> None:
    seen: Counter[str] = Counter()
    for warning in warnings:
        seen[warning.code] += 1
        if seen[warning.code] <= _WARNINGS_OF_A_KIND:
            tell(f"Warning: {warning.message} [{warning.code}]")
    for code, count in seen.items():
        if count > _WARNINGS_OF_A_KIND:
            tell(f"Warning: {count - _WARNINGS_OF_A_KIND:,} more, listed in the JSON. [{code}]")
