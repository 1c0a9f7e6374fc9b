"""Fields for lists of plain values."""

from typing import Any

from lotwise.checks.inputs import lists
from lotwise_schemas.fields import Checked, Value, read_by


class ListOf(Value):
    """A list of at most `longest` values."""

    rule: lists.ListOf

    def __init__(self, description: str, entry: Value, *, longest: int, **kwargs: Any) -> None:
        self.entry, self.rule = entry, self.rule_for(entry, longest)
        super().__init__(description, self.shape_of(entry.shape), **kwargs)

    def rule_for(self, entry: Any, longest: int) -> lists.ListOf:
        return lists.ListOf(entry, longest=longest)

    def shape_of(self, entry: dict[str, Any]) -> dict[str, Any]:
        return {"type": "array", "items": entry, "maxItems": self.rule.longest}

    def read(self, value: Any, subject: str) -> Any:
        return read_by(self.rule, value, subject)

    def write(self, value: Any) -> Any:
        return [self.entry.write(entry) for entry in value]


class OneOrMore(ListOf):
    """One value, or a list of them that is not empty."""

    def rule_for(self, entry: Any, longest: int) -> lists.ListOf:
        return lists.OneOrMore(entry, longest=longest)

    def shape_of(self, entry: dict[str, Any]) -> dict[str, Any]:
        return {"oneOf": [entry, {**super().shape_of(entry), "minItems": 1}]}

    def write(self, value: Any) -> Any:
        # A NumPy array is a list here, and a NumPy number is not.
        is_list = isinstance(value, list | tuple) or getattr(value, "ndim", 0) > 0
        return super().write(value) if is_list else self.entry.write(value)


class PerPeriod(OneOrMore):
    """One number for all periods, or a list with one for each."""

    FORMS = " One number, or a list with one for each period."

    def __init__(self, description: str, rule: lists.PerPeriod, **kwargs: Any) -> None:
        self.rule = rule
        entry = Checked("", rule.entry)
        super().__init__(description + self.FORMS, entry, longest=rule.longest, **kwargs)

    def rule_for(self, entry: Any, longest: int) -> lists.ListOf:
        return self.rule
