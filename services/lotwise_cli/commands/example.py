"""`lotwise example`."""

import click

from lotwise.checks.inputs.wording import did_you_mean, quote
from lotwise_cli.errors import BadInput
from lotwise_cli.files import Output
from lotwise_cli.output import emit, json_text, output_options, problem_tables
from lotwise_cli.terminal import paragraph, tell
from lotwise_schemas import read_problem
from lotwise_schemas.examples import EXAMPLES, example_text
from lotwise_schemas.sheets import Column, Sheet

# Whoever takes this one without reading the list must still hear what the list says of it.
_OVERPROMISING = "paper-1"


@click.command()
@click.argument("name", required=False)
@output_options
def example(name: str | None, as_json: bool, output: Output | None) -> None:
    """List the built-in examples, or print the one called NAME as a problem to edit.

    With -o plant.xlsx it is a template, which explains every column. Start from presses.
    """
    if name is None:
        listed = [{"name": each, "description": about} for each, about in EXAMPLES.items()]
        columns = [Column("name", "text"), Column("description", "text")]
        emit(
            lambda: json_text({"examples": listed}),
            _listing,
            lambda: [Sheet("examples", columns, list(EXAMPLES.items()))],
            as_json=as_json,
            output=output,
        )
    elif name in EXAMPLES:
        emit(
            lambda: example_text(name),
            list,
            lambda: problem_tables(read_problem(example_text(name).encode()), output),
            as_json=as_json or not output,
            output=output,
        )
        if name == _OVERPROMISING:
            tell(EXAMPLES[name])
    else:
        hint = did_you_mean(name, EXAMPLES)
        raise BadInput(f"There is no example {quote(name)}.{hint} Examples: {', '.join(EXAMPLES)}.")


def _listing() -> list[str]:
    width = max(map(len, EXAMPLES)) + 2
    return [
        line
        for name, description in EXAMPLES.items()
        for line in paragraph(description, first=name.ljust(width), rest=" " * width)
    ]
