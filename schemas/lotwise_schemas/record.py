"""Schemas that load a JSON object into one of the engine's dataclasses, and tables of them."""

import dataclasses
from collections.abc import Iterable, Mapping, Sequence
from functools import cached_property
from typing import Any, ClassVar

from marshmallow import EXCLUDE, Schema, fields, missing

from lotwise.checks.inputs.form import Draft as Draft
from lotwise.checks.inputs.form import Rows, missing_field, read_into, row_label
from lotwise.checks.inputs.limits import MAX_FAULTS
from lotwise.checks.inputs.wording import did_you_mean, quote, show
from lotwise_schemas.faults import Fault, InvalidInput, pointer_to
from lotwise_schemas.fields import Value, read_by, wrong_type


class Record(Schema):
    """Loads to a `model`, or raises `InvalidInput` whose `valid_data` is a `Draft`.

    `load` visits only the keys that are there. marshmallow's own visits every field of every
    row, several times slower on a large table, and its errors have no codes.
    """

    model: ClassVar[type[Any]]
    noun: ClassVar[str]
    """What a planner calls one of these."""
    named_by: ClassVar[tuple[str, ...]] = ("id",)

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
                    faults += read_into(draft, field.name, field, key, value)
            elif self.unknown != EXCLUDE and len(faults) <= MAX_FAULTS:
                faults.append(Fault("unknown_field", pointer_to(key), self.explain_unknown(key)))
        for key in self._required:
            if data.get(key) is None:
                faults.append(missing_field(key))
        faults += self.check(draft)
        if faults:
            raise InvalidInput(faults, valid_data=draft)
        return self.build(draft)

    def write(self, record: Any) -> dict[str, Any]:
        """`dump`, for a `model` only, and quick enough for every row of a large table."""
        data: dict[str, Any] = {}
        for key, field in self._fields_by_key.items():
            value = None if field.load_only else getattr(record, field.name)
            if value is None:
                if field.shows_null:
                    data[key] = None
            elif not field.is_unused(value):
                data[key] = field.write(value)
        return data

    def write_all(self, records: Sequence[Any]) -> list[dict[str, Any]]:
        return list(map(self.write, records))

    def get_attribute(self, obj: Any, attr: str, default: Any) -> Any:
        value = super().get_attribute(obj, attr, default)
        field: Any = self.fields[attr]
        return missing if value is missing or field.is_unused(value) else value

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
        return row_label(self.noun, self.named_by, data, position)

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
        self,
        description: str,
        schema: type[Record],
        *,
        filled: bool = False,
        most: int | None = None,
        **kwargs: Any,
    ) -> None:
        self.filled, self.most = filled, most
        shape = ({"minItems": 1} if filled else {}) | ({"maxItems": most} if most else {})
        row = Part(f"One {schema.noun}.", schema, required=True)
        super().__init__(description, shape, cls_or_instance=row, **kwargs)

    def read(self, value: Any, subject: str) -> tuple[Any, ...]:
        rows = Rows(self.inner.schema, filled=self.filled, most=self.most)
        return tuple(read_by(rows, value, subject))

    def write(self, value: Any) -> Any:
        return self.inner.schema.write_all(tuple(value))
