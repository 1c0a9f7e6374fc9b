"""How a command ends when it has no answer."""

from collections.abc import Sequence
from typing import IO, Any

import click

from lotwise.checks.inputs.wording import counted
from lotwise_cli.terminal import tell
from lotwise_schemas import Fault

BAD_INPUT = 2
NO_PLAN = 3


class Failure(click.ClickException):
    """An error whose message may hold users' or a server's text. Exit status 1."""

    def show(self, file: IO[Any] | None = None) -> None:
        tell(f"Error: {self.message}")


class BadInput(Failure):
    """Input that cannot be used, with each fault and its place."""

    exit_code = BAD_INPUT

    def __init__(self, message: str, faults: Sequence[Fault] = ()) -> None:
        super().__init__(message)
        self.faults = faults

    @classmethod
    def listing(cls, source: str, faults: Sequence[Fault]) -> "BadInput":
        return cls(f"{source} has {counted(len(faults), 'fault')}.", faults)

    def show(self, file: IO[Any] | None = None) -> None:
        super().show(file)
        for fault in self.faults:
            place = f"{fault.place}: " if fault.place else ""
            tell(f"{place}{fault.detail} [{fault.code}]", indent="  ")
