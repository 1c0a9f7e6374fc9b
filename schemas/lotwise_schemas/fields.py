"""Fields for single values: the engine's rules, each with a description and its JSON Schema."""

from collections.abc import Mapping
from typing import Any

from marshmallow import fields, missing

from lotwise.checks.inputs import dates, values
from lotwise.checks.inputs.faults import Refusal
from lotwise.checks.inputs.limits import MAX_NUMBER, MAX_TEXT_LENGTH
from lotwise.checks.inputs.values import LARGEST_FLOAT as LARGEST_FLOAT
from lotwise.checks.inputs.values import Rule
from lotwise_schemas.faults import InvalidInput

wrong_type = InvalidInput.of_type


class Value(fields.Field[Any]):
    """A described field. Null is the same as leaving it out.

    An optional field that is `None` is left out of a dump, and a `nullable` one is dumped as null.
    `shape` is the JSON Schema of a value that is not null.

    A `sparse` field is left out at its default too. A job's idempotency digest is taken from the
    dump, so a field must not show in the dump of a stored problem that does not use it.
    """

    default_value: Any = None

    def __init__(
        self,
        description: str,
        shape: Mapping[str, Any],
        *,
        required: bool = False,
        nullable: bool = False,
        sparse: bool = False,
        **kwargs: Any,
    ) -> None:
        self.shape = dict(shape)
        self.sparse = sparse
        self.shows_null = required or nullable
        allow_none = nullable or not required
        metadata = {"description": description, **shape}
        # apispec adds null to a `type` by itself, but not to these.
        for keyword, null in (("oneOf", {"type": "null"}), ("enum", None)):
            if allow_none and keyword in shape:
                metadata[keyword] = [*shape[keyword], null]
        super().__init__(required=required, allow_none=allow_none, metadata=metadata, **kwargs)

    def read(self, value: Any, subject: str) -> Any:
        """The value as the engine takes it, or `InvalidInput` with details about `subject`."""
        raise NotImplementedError

    def write(self, value: Any) -> Any:
        """JSON data for a value that is not `None`."""
        return value

    def is_unused(self, value: Any) -> bool:
        if not self.sparse or value is None:
            return False
        is_list = isinstance(self.default_value, tuple)
        return bool((tuple(value) if is_list else value) == self.default_value)

    def _deserialize(self, value: Any, attr: str | None, data: Any, **kwargs: Any) -> Any:
        return self.read(value, attr or "The value")

    def _serialize(self, value: Any, attr: str | None, obj: Any, **kwargs: Any) -> Any:
        if value is None:
            return None if self.shows_null else missing
        return self.write(value)


def read_by(rule: Rule, value: Any, subject: str) -> Any:
    """`rule.read`, with its refusal as an `InvalidInput`."""
    try:
        return rule.read(value, subject)
    except Refusal as error:
        raise InvalidInput(error.faults, error.valid_data) from None


def read_text(value: Any, subject: str, longest: int | None = MAX_TEXT_LENGTH) -> str:
    return str(read_by(values.Text(longest=longest), value, subject))


class Checked(Value):
    """A single value that one of the engine's rules reads."""

    def __init__(self, description: str, rule: Rule, **kwargs: Any) -> None:
        self.rule = rule
        self._written_as = _WRITTEN_AS.get(shape_of(rule).get("type"))
        super().__init__(description, shape_of(rule), **kwargs)

    def read(self, value: Any, subject: str) -> Any:
        return read_by(self.rule, value, subject)

    def write(self, value: Any) -> Any:
        if isinstance(self.rule, dates.Day):
            return self.rule.read(value, "The date").isoformat()
        return self._written_as(value) if self._written_as else value


# So that NumPy's numbers, in an object built in Python, become JSON's.
_WRITTEN_AS: dict[str | None, type] = {"number": float, "integer": int, "boolean": bool}


def shape_of(rule: Rule) -> dict[str, Any]:
    """The JSON Schema of the values that a rule takes."""
    match rule:
        case values.Number():
            lower = "exclusiveMinimum" if rule.positive and rule.least == 0 else "minimum"
            bounds = {lower: rule.least, "maximum": rule.most}
            return {"type": "number", **{k: v for k, v in bounds.items() if abs(v) < 1e308}}
        case values.Whole():
            return {"type": "integer", "minimum": 0, "maximum": rule.most}
        case values.Flag():
            return {"type": "boolean"}
        case values.Text():
            return {"type": "string", **({"maxLength": rule.longest} if rule.longest else {})}
        case dates.Day():
            return {"type": "string", "format": "date"}
        case values.Id():
            text = {"type": "string", "minLength": 1, "maxLength": MAX_TEXT_LENGTH}
            return {"oneOf": [text, {"type": "integer"}]}
        case values.Choice():
            return {"type": "string", "enum": list(rule.words)}
        case values.Version():
            return {"type": "integer", "enum": [1]}
    raise TypeError(f"{type(rule).__name__} is not a rule for a single value.")


class Number(Checked):
    def __init__(
        self,
        description: str = "",
        *,
        least: float = 0,
        most: float = MAX_NUMBER,
        positive: bool = False,
        **kwargs: Any,
    ) -> None:
        rule = values.Number(least=least, most=most, positive=positive)
        super().__init__(description, rule, **kwargs)


class Whole(Checked):
    def __init__(self, description: str = "", *, most: int, **kwargs: Any) -> None:
        super().__init__(description, values.Whole(most=most), **kwargs)

    def read(self, value: Any, subject: str) -> int:
        return int(super().read(value, subject))


class Flag(Checked):
    def __init__(self, description: str, **kwargs: Any) -> None:
        super().__init__(description, values.Flag(), **kwargs)


class Text(Checked):
    def __init__(
        self, description: str = "", *, longest: int | None = MAX_TEXT_LENGTH, **kwargs: Any
    ) -> None:
        super().__init__(description, values.Text(longest=longest), **kwargs)


class Id(Checked):
    """Text that is not empty, or a whole number, which is read as its text."""

    def __init__(self, description: str = "", *, required: bool = True, **kwargs: Any) -> None:
        super().__init__(description, values.Id(), required=required, **kwargs)

    def read(self, value: Any, subject: str) -> str:
        return str(read_by(self.rule, value, subject))


class Choice(Checked):
    """One of the words of a `Literal` type."""

    def __init__(self, description: str, words: Any, **kwargs: Any) -> None:
        super().__init__(description, values.Choice(words), **kwargs)
