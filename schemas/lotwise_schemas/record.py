"""Schemas that load a JSON object into one of the engine's dataclasses, and tables of them."""

import dataclasses
from collections.abc import Iterable, Mapping
from functools import cached_property
from typing import Any, ClassVar

from marshmallow import EXCLUDE, Schema, fields

from lotwise_schemas.faults import Fault, InvalidInput, pointer_to
from lotwise_schemas.fields import Value, wrong_type
from lotwise_schemas.limits import MAX_FAULTS
from lotwise_schemas.wording import did_you_mean, quote, show

Draft = dict[str, Any]
"""What could be read of an object, with defaults filled in. A field at fault is absent."""


class Record(Schema):
    """Loads to a `model`, or raises `InvalidInput` whose `valid_data` is a `Draft`.

    `load` visits only the keys that are there. marshmallow's own visits every field of every
    row, several times slower on a large table, and its errors have no codes.
    """

    model: ClassVar[type[Any]]
    noun: ClassVar[str]
    """What a planner calls one of these."""
    named_by: ClassVar[tuple[str, ...]] = ("id",)
    unique: ClassVar[bool] = True
    """Whether a table has at most one row of each name."""

    def load(self, data: Any, *, many: bool | None = None, **_: Any) -> Any:
        if self.many if many is None else many:
            return list(Table("", type(self)).read(data, "The input"))
        return self.read(data, f"The {self.noun}")

    def validate(self, data: Any, *, many: bool | None = None, **_: Any) -> dict[str, list[str]]:
        details: dict[str, list[str]] = {}
        try:
            self.load(data, many=many)
        except InvalidInput as error:
            for fault in error.faults:
                details.setdefault(fault.pointer, []).append(fault.detail)
        return details

    def read(self, data: Any, subject: str) -> Any:
        if type(data) is not dict and not isinstance(data, Mapping):
            raise wrong_type(subject, "an object with named fields", data)
        draft = self._defaults.copy()
        faults: list[Fault] = []
        for key, value in data.items():
            if field := self._fields_by_key.get(key):
                if value is not None:
                    faults += _read_into(draft, field, key, value)
            elif self.unknown != EXCLUDE and len(faults) <= MAX_FAULTS:
                faults.append(Fault("unknown_field", pointer_to(key), self.explain_unknown(key)))
        for key in self._required:
            if data.get(key) is None:
                faults.append(Fault("missing_field", pointer_to(key), f"{key} is required."))
        faults += self.check(draft)
        if faults:
            raise InvalidInput(faults, valid_data=draft)
        return self.build(draft)

    def write(self, record: Any) -> dict[str, Any]:
        """`dump`, for a `model` only, and quick enough for every row of a large table."""
        data = {}
        for key, field in self._fields_by_key.items():
            value = getattr(record, field.name)
            if value is None:
                if field.shows_null:
                    data[key] = None
            elif not (field.sparse and field.is_default(value)):
                data[key] = field.write(value)
        return data

    def check(self, draft: Draft) -> Iterable[Fault]:
        """Faults between fields. Runs even if some fields are at fault."""
        return ()

    def build(self, draft: Draft) -> Any:
        return self.model(**draft)

    def explain_unknown(self, key: object) -> str:
        name = quote(key) if isinstance(key, str) else show(key)
        hint = did_you_mean(str(key), self._fields_by_key)
        known = f" The fields are {', '.join(self._fields_by_key)}."
        return f"{name} is not a known field.{hint or known}"

    def label(self, data: Any, position: int) -> str:
        """How a planner knows this row: `Product "A"`, or failing that `Product 3`."""
        noun = self.noun[0].upper() + self.noun[1:]
        names = [data.get(key) for key in self.named_by] if isinstance(data, Mapping) else []
        if names and all(name and isinstance(name, str) for name in names):
            return f"{noun} {' / '.join(quote(str(name)) for name in names)}"
        return f"{noun} in row {position + 1}"

    def on_bind_field(self, field_name: str, field_obj: Any) -> None:
        # The dataclass is the one home of each default; this shows it in the OpenAPI document.
        default = field_obj.default_value = getattr(self.model, field_name, None)
        if isinstance(default, str | int | float) and not field_obj.required:
            field_obj.load_default = default

    @cached_property
    def _fields_by_key(self) -> dict[str, Any]:
        return {field.data_key or name: field for name, field in self.load_fields.items()}

    @cached_property
    def _required(self) -> list[str]:
        return [key for key, field in self._fields_by_key.items() if not field.allow_none]

    @cached_property
    def _defaults(self) -> Draft:
        nullable = {name: None for name, field in self.load_fields.items() if field.allow_none}
        return nullable | {
            field.name: field.default
            for field in dataclasses.fields(self.model)
            if field.default is not dataclasses.MISSING and field.name in nullable
        }


def _read_into(draft: Draft, field: Any, key: str, value: object) -> Iterable[Fault]:
    try:
        draft[field.name] = field.read(value, key)
    except InvalidInput as error:
        if error.valid_data is None:
            draft.pop(field.name, None)
        else:
            draft[field.name] = error.valid_data
        return [fault.under(key) for fault in error.faults]
    return ()


class Part(Value, fields.Nested):  # type: ignore[misc]
    """One object inside another."""

    schema: Record

    def __init__(self, description: str, schema: type[Record], **kwargs: Any) -> None:
        super().__init__(description, {}, nested=schema, **kwargs)

    def read(self, value: Any, subject: str) -> Any:
        return self.schema.read(value, subject)

    def write(self, value: Any) -> Any:
        return self.schema.dump(value)


class Table(Value, fields.List[Any]):
    """A list of objects. If some are at fault, `valid_data` has a `Draft` in their place."""

    inner: Part

    def __init__(
        self, description: str, schema: type[Record], *, filled: bool = False, **kwargs: Any
    ) -> None:
        self.filled = filled
        shape = {"minItems": 1} if filled else {}
        row = Part(f"One {schema.noun}.", schema, required=True)
        super().__init__(description, shape, cls_or_instance=row, **kwargs)

    def read(self, value: Any, subject: str) -> tuple[Any, ...]:
        if not isinstance(value, list | tuple):
            raise wrong_type(subject, "a list of rows", value)
        if self.filled and not value:
            raise InvalidInput.because("empty", f"{subject} needs at least one row.")
        schema = self.inner.schema
        rows: list[Any] = []
        faults: list[Fault] = []
        for position, data in enumerate(value):
            try:
                rows.append(schema.read(data, "the row"))
            except InvalidInput as error:
                rows.append(error.valid_data or {})
                label = schema.label(rows[-1], position)
                faults += (fault.under(position, label) for fault in error.faults)
                if len(faults) > MAX_FAULTS:
                    raise InvalidInput(faults) from None
        if faults:
            raise InvalidInput(faults, valid_data=rows)
        return tuple(rows)

    def write(self, value: Any) -> Any:
        return list(map(self.inner.schema.write, value))


def drafts(table: Iterable[Any] | None) -> list[Draft]:
    """The rows of a table in a `Draft`, sound or not, all in one form."""
    return [row if isinstance(row, dict) else vars(row) for row in table or ()]
