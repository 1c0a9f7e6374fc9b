"""The `lotwise` command."""

import gc
import io
import os
import sys
import time
from functools import cache
from importlib import import_module
from typing import Any

import click

# A command's module is imported only when it runs, so that help and the light commands do not
# wait for the solvers, Flask or Celery.
COMMANDS = {
    "demo": "Start the whole service, plan an example through it, and stop.",
    "solve": "Plan a problem, on this machine or through a server.",
    "check": "Check a problem, and say what was read.",
    "orders": "List a plan's maintenance and production orders.",
    "advance": "Make the next problem, from what really happened.",
    "diff": "Say what changed between two plans.",
    "compare": "Compare the integrated plan with each department's own.",
    "sweep": "Show how the best plan changes as one input varies.",
    "patterns": "List what each PM pattern costs and gives.",
    "evaluate": "Price your own plan, or list the rules that it breaks.",
    "simulate": "Play a plan against chance.",
    "fit": "Fit distributions to a maintenance history.",
    "figures": "Draw the figures of the paper that the model comes from.",
    "convert": "Convert a problem or a result between JSON, a workbook and CSV files.",
    "example": "List the built-in examples, or print one.",
    "serve": "Run the API and its workers until interrupted.",
    "api": "Run the API alone.",
    "worker": "Run one worker.",
}


@cache
def _load(name: str) -> click.Command:
    """BLAS's idle threads and the collector's passes would add a third to the time of this."""
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    gc.disable()
    try:
        command: click.Command = getattr(import_module(f"lotwise_cli.commands.{name}"), name)
    finally:
        gc.freeze()
        gc.enable()
    return command


class _LazyGroup(click.Group):
    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        for name, summary in COMMANDS.items():
            self.add_command(click.Command(name, short_help=summary))

    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(self.commands)

    def resolve_command(
        self, ctx: click.Context, args: list[str]
    ) -> tuple[str | None, click.Command | None, list[str]]:
        ctx.meta["started"] = time.monotonic()  # a time limit counts the loading too
        name, command, rest = super().resolve_command(ctx, args)
        if name:
            command = _load(name)
        return name, command, rest


@click.group(
    "lotwise",
    cls=_LazyGroup,
    context_settings={"help_option_names": ["-h", "--help"]},
    epilog="Exit status: 0 an answer, 2 bad input, 3 no plan, 1 anything else.",
)
@click.version_option(package_name="lotwise", message="%(prog)s %(version)s")
def main() -> None:
    """Plan preventive maintenance, production lots and sales together.

    \b
    To try it:
      lotwise example presses -o plant.json
      lotwise solve plant.json
    """
    # An id that the terminal's encoding lacks must not cost the user a finished plan.
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")
