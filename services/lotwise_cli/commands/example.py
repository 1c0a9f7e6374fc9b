"""`lotwise example`."""

from pathlib import Path

import click

from lotwise_cli.errors import BadInput
from lotwise_cli.output import emit, json_text, output_options
from lotwise_cli.terminal import paragraph
from lotwise_schemas.examples import EXAMPLES, example_text
from lotwise_schemas.wording import did_you_mean, quote


@click.command()
@click.argument("name", required=False)
@output_options
def example(name: str | None, as_json: bool, output: Path | None) -> None:
    """List the built-in examples, or print the one called NAME as a problem to edit."""
    if name is None:
        listed = [{"name": each, "description": about} for each, about in EXAMPLES.items()]
        emit(lambda: json_text({"examples": listed}), _listing, as_json=as_json, output=output)
    elif name in EXAMPLES:
        emit(lambda: example_text(name), list, as_json=as_json or not output, output=output)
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
