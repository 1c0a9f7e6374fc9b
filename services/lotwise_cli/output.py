"""Where a command's answer goes: tables for people, JSON, a workbook or CSV files."""

import json
import re
from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from typing import Any, TypeVar

import click
import orjson

from lotwise import Notice, Problem, Result
from lotwise.checks.inputs.wording import listed
from lotwise_cli.errors import NO_PLAN, BadInput, Failure
from lotwise_cli.files import STDOUT, Output, check_output, write_whole
from lotwise_cli.report import brief_report, report
from lotwise_cli.terminal import tell
from lotwise_schemas import InvalidInput, dump_result
from lotwise_schemas.limits import MAX_BYTES
from lotwise_schemas.sheets import (
    Sheet,
    problem_sheets,
    result_sheets,
    write_csv,
    write_workbook,
    write_zip,
)
from lotwise_schemas.sheets.documents.problem_in import is_problem_file

_Command = TypeVar("_Command", bound=Callable[..., Any])

_WARNINGS_OF_A_KIND = 5
_NOT_ASCII = re.compile(r"[^\x00-\x7f]+")


def output_options(command: _Command) -> _Command:
    """Give a command the parameters `as_json` and `output`."""
    as_json = click.option("--json", "as_json", is_flag=True, help="Print JSON instead of tables.")
    output = click.option(
        "-o",
        "--output",
        type=click.Path(readable=False),
        metavar="FILE",
        callback=check_output,
        help="Write the answer to a .json or .xlsx file, or as CSV files to a folder/ or a .zip.",
    )
    return as_json(output(command))


def emit_result(
    result: Result,
    *,
    as_json: bool,
    output: Output | None,
    full: bool = False,
    told: Sequence[Notice] = (),
    problem: Problem | None = None,
) -> None:
    """Hand over a result, and its warnings but those `told`. Exit status 3 if it has no plan."""
    emit(
        lambda: json_text(dump_result(result)),
        lambda: brief_report(result) if output and not full else report(result, full=full),
        lambda: result_sheets(result, problem),
        as_json=as_json,
        output=output,
    )
    warn([warning for warning in result.warnings if warning not in told])
    if result.status in ("infeasible", "no_solution"):
        raise click.exceptions.Exit(NO_PLAN)


def emit(
    as_text: Callable[[], str],
    as_lines: Callable[[], Iterable[str]],
    as_sheets: Callable[[], Sequence[Sheet]],
    *,
    as_json: bool,
    output: Output | None,
) -> None:
    """Write the JSON text or the sheets to any `output`, and print the JSON text or the lines."""
    if output and output != STDOUT:
        try:
            _save(output, as_text, as_sheets)
        except (OSError, InvalidInput) as error:
            # The answer may have taken hours.
            click.echo(as_text(), nl=False)
            cause = f"{error.strerror}." if isinstance(error, OSError) else error
            raise Failure(
                f"Cannot write {output}: {cause} The answer went to standard output instead."
            ) from None
        tell(f"Wrote {output}")
    if as_json or output == STDOUT:
        click.echo(as_text(), nl=False)
    elif lines := list(as_lines()):
        click.echo("\n".join(lines))


def _save(
    output: Output, as_text: Callable[[], str], as_sheets: Callable[[], Sequence[Sheet]]
) -> None:
    match output.form:
        case "json":
            write_whole({output.path: as_text().encode()})
        case "xlsx":
            write_whole({output.path: write_workbook(as_sheets())})
        case "zip":
            write_whole({output.path: write_zip(as_sheets())})
        case "folder":
            files = write_csv(as_sheets())
            output.path.mkdir(exist_ok=True)
            write_whole({output.path / name: data for name, data in files.items()})


def problem_tables(problem: Problem, output: Output | None) -> list[Sheet]:
    """The problem's sheets, unless files already in the folder would be read as part of it."""
    sheets = problem_sheets(problem)
    if output and output.path.is_dir():
        present = {path.name for path in output.path.iterdir() if is_problem_file(path.name)}
        if others := sorted(present - {f"{sheet.name}.csv" for sheet in sheets}):
            raise BadInput(
                f"{output} holds {listed(others, 'and')}, which would become part of this "
                "problem. Write to another folder, or clear this one."
            )
    return sheets


def json_text(data: object) -> str:
    """In ASCII, which every terminal can print. Not indented if it nears what Lotwise reads."""
    try:
        # Python's own encoder takes seconds to indent a large plan.
        text = orjson.dumps(data, option=orjson.OPT_INDENT_2 | orjson.OPT_APPEND_NEWLINE).decode()
        if len(text) > MAX_BYTES // 2:
            text = orjson.dumps(data, option=orjson.OPT_APPEND_NEWLINE).decode()
    except orjson.JSONEncodeError:  # such as a caller's metadata with a number beyond 64 bits
        return json.dumps(data, indent=2) + "\n"
    return text if text.isascii() else _NOT_ASCII.sub(lambda run: json.dumps(run[0])[1:-1], text)


def warn(warnings: Sequence[Notice]) -> None:
    seen: Counter[str] = Counter()
    for warning in warnings:
        seen[warning.code] += 1
        if seen[warning.code] <= _WARNINGS_OF_A_KIND:
            tell(f"Warning: {warning.message} [{warning.code}]")
    for code, count in seen.items():
        if count > _WARNINGS_OF_A_KIND:
            tell(f"Warning: {count - _WARNINGS_OF_A_KIND:,} more, listed in the JSON. [{code}]")
