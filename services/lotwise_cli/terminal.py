"""Text for a terminal, where users' words must stay words."""

import shutil
import sys
import textwrap
import unicodedata

import click

# Ordinary spelling in some scripts, though Python does not count them as printable.
_JOINERS = "\u200c\u200d"


def printable(text: str) -> str:
    """The text with anything that a terminal would obey, such as an escape code, spelt out."""
    if text.isprintable():
        return text
    return "".join(char if _is_harmless(char) else ascii(char)[1:-1] for char in text)


def _is_harmless(char: str) -> bool:
    return char.isprintable() or char in _JOINERS or unicodedata.category(char) == "Zs"


def page_width() -> int:
    return max(shutil.get_terminal_size().columns, 40)


def paragraph(text: str, *, first: str = "", rest: str = "") -> list[str]:
    """The text in lines that fit the page, broken only at spaces."""
    return textwrap.wrap(
        printable(text),
        page_width(),
        initial_indent=first,
        subsequent_indent=rest,
        break_long_words=False,
        break_on_hyphens=False,
    )


def tell(text: str, *, indent: str = "") -> None:
    """Say something on standard error. In a log it stays one line, to be searched for."""
    if sys.stderr.isatty():
        click.echo("\n".join(paragraph(text, first=indent, rest=indent + "  ")), err=True)
    else:
        click.echo(indent + printable(text), err=True)
