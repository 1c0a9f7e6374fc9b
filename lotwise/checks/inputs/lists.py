"""Rules for lists of plain values."""

from collections.abc import Sequence
from typing import Any

from lotwise.checks.inputs.faults import Fault, Refusal
from lotwise.checks.inputs.limits import MAX_NUMBER, MAX_PERIODS
from lotwise.checks.inputs.values import Number, Rule


class ListOf:
    """A list of at most `longest` values. If some are at fault, they are `None` in `valid_data`."""

    def __init__(self, entry: Rule, *, longest: int) -> None:
        self.entry, self.longest = entry, longest

    def read(self, value: Any, subject: str) -> Any:
        if not isinstance(value, list | tuple):
            raise Refusal.of_type(subject, "a list", value)
        if len(value) > self.longest:
            detail = f"{subject} has {len(value):,} entries; the limit is {self.longest:,}."
            raise Refusal.because("limit_exceeded", detail)
        return self.read_entries(value, subject)

    def read_entries(self, values: Sequence[Any], subject: str) -> tuple[Any, ...]:
        entries: list[Any] = []
        faults: list[Fault] = []
        for position, value in enumerate(values):
            try:
                entries.append(self.entry.read(value, f"entry {position + 1} of {subject}"))
            except Refusal as error:
                entries.append(None)
                faults += (fault.under(position) for fault in error.faults)
        if faults:
            raise Refusal(faults, valid_data=tuple(entries))
        return tuple(entries)


class OneOrMore(ListOf):
    """One value, or a list of them that is not empty."""

    def read(self, value: Any, subject: str) -> Any:
        if not isinstance(value, list | tuple):
            return self.entry.read(value, subject)
        if not value:
            raise Refusal.because("empty", f"{subject} must not be an empty list.")
        return super().read(value, subject)


class PerPeriod(OneOrMore):
    """One number for all periods, or a list with one for each."""

    entry: Number

    def __init__(self, *, signed: bool = False, if_negative: str = "") -> None:
        entry = Number(least=-MAX_NUMBER if signed else 0, if_negative=if_negative)
        super().__init__(entry, longest=MAX_PERIODS)

    def read_entries(self, values: Sequence[Any], subject: str) -> tuple[Any, ...]:
        # These lists are nearly all of a large problem, so a sound one is checked as a whole.
        if set(map(type, values)) <= {int, float}:
            least, most = self.entry.least, self.entry.most
            if all([least <= value <= most for value in values]):  # noqa: C419
                return tuple(map(float, values))
        return super().read_entries(values, subject)
