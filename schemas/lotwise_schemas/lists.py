"""Fields for lists of plain values."""

from collections.abc import Sequence
from typing import Any

from lotwise_schemas.faults import Fault, InvalidInput
from lotwise_schemas.fields import Number, Value, wrong_type
from lotwise_schemas.limits import MAX_NUMBER, MAX_PERIODS


class ListOf(Value):
    """A list of at most `longest` values."""

    def __init__(self, description: str, entry: Value, *, longest: int, **kwargs: Any) -> None:
        self.entry, self.longest = entry, longest
        super().__init__(description, self.shape_of(entry.shape), **kwargs)

    def shape_of(self, entry: dict[str, Any]) -> dict[str, Any]:
        return {"type": "array", "items": entry, "maxItems": self.longest}

    def read(self, value: Any, subject: str) -> Any:
        if not isinstance(value, list | tuple):
            raise wrong_type(subject, "a list", value)
        if len(value) > self.longest:
            detail = f"{subject} has {len(value):,} entries; the limit is {self.longest:,}."
            raise InvalidInput.because("limit_exceeded", detail)
        return self.read_entries(value, subject)

    def read_entries(self, values: Sequence[Any], subject: str) -> tuple[Any, ...]:
        entries: list[Any] = []
        faults: list[Fault] = []
        for position, value in enumerate(values):
            try:
                entries.append(self.entry.read(value, f"entry {position + 1} of {subject}"))
            except InvalidInput as error:
                entries.append(None)
                faults += (fault.under(position) for fault in error.faults)
        if faults:
            raise InvalidInput(faults, valid_data=tuple(entries))
        return tuple(entries)

    def write(self, value: Any) -> Any:
        return [self.entry.write(entry) for entry in value]


class OneOrMore(ListOf):
    """One value, or a list of them that is not empty."""

    def shape_of(self, entry: dict[str, Any]) -> dict[str, Any]:
        return {"oneOf": [entry, {**super().shape_of(entry), "minItems": 1}]}

    def read(self, value: Any, subject: str) -> Any:
        if not isinstance(value, list | tuple):
            return self.entry.read(value, subject)
        if not value:
            raise InvalidInput.because("empty", f"{subject} must not be an empty list.")
        return super().read(value, subject)

    def write(self, value: Any) -> Any:
        return super().write(value) if isinstance(value, list | tuple) else self.entry.write(value)


class PerPeriod(OneOrMore):
    """One number for all periods, or a list with one for each."""

    entry: Number

    FORMS = " One number, or a list with one for each period."

    def __init__(self, description: str, *, signed: bool = False, **kwargs: Any) -> None:
        description += self.FORMS
        entry = Number(least=-MAX_NUMBER if signed else 0)
        super().__init__(description, entry, longest=MAX_PERIODS, **kwargs)

    def read_entries(self, values: Sequence[Any], subject: str) -> tuple[Any, ...]:
        # These lists are nearly all of a large problem, so a sound one is checked as a whole.
        if set(map(type, values)) <= {int, float}:
            least, most = self.entry.least, self.entry.most
            if all([least <= value <= most for value in values]):  # noqa: C419
                return tuple(map(float, values))
        return super().read_entries(values, subject)
