"""Schemas whose rules are the engine's: they add only what each field is called and means."""

from collections.abc import Iterable
from typing import Any, ClassVar

from marshmallow import fields
from marshmallow.schema import SchemaMeta

from lotwise.checks.inputs import lists, values
from lotwise.checks.inputs.form import Draft, Form, Rows
from lotwise_schemas.faults import Fault
from lotwise_schemas.fields import Checked, Id, Value
from lotwise_schemas.lists import ListOf, OneOrMore, PerPeriod
from lotwise_schemas.record import Part, Record, Table


class About(fields.Field[Any]):
    """Stands for a field of the schema's `form`. A table or a part names its own `schema` too."""

    def __init__(self, description: str, schema: type[Record] | None = None, **kwargs: Any) -> None:
        super().__init__()
        self.description, self.schema, self.options = description, schema, kwargs

    def field_of(self, form: Form, name: str) -> Value:
        rule, options = form.rules[name], {"required": name in form.required, **self.options}
        if self.schema is None:
            return _field_for(rule, self.description, **options)
        if isinstance(rule, Rows):
            return Table(
                self.description, self.schema, filled=rule.filled, most=rule.most, **options
            )
        return Part(self.description, self.schema, **options)


def _field_for(rule: values.Rule, description: str = "", **options: Any) -> Value:
    match rule:
        case lists.PerPeriod():
            return PerPeriod(description, rule, **options)
        case lists.ListOf():
            kind = OneOrMore if isinstance(rule, lists.OneOrMore) else ListOf
            field = kind(description, _field_for(rule.entry), longest=rule.longest, **options)
            field.rule = type(rule)(field.entry, longest=rule.longest)
            return field
        case values.Id():
            return Id(description, **options)
    return Checked(description, rule, **options)


class _FromForm(SchemaMeta):
    @classmethod
    def get_declared_fields(mcs, klass: Any, *args: Any, **kwargs: Any) -> dict[str, Any]:  # noqa: N804
        declared = super().get_declared_fields(klass, *args, **kwargs)
        return {
            name: field.field_of(klass.form, name) if isinstance(field, About) else field
            for name, field in declared.items()
        }


class Described(Record, metaclass=_FromForm):
    form: ClassVar[Form]

    def __init_subclass__(cls) -> None:
        if form := getattr(cls, "form", None):
            cls.model, cls.noun, cls.named_by = form.model, form.noun, form.named_by

    def check(self, draft: Draft) -> Iterable[Fault]:
        return self.form.check(draft)
