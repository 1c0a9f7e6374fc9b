"""The four distributions, told apart by their `distribution` field."""

from collections.abc import Iterator, Mapping
from typing import Any, ClassVar, Literal

from lotwise.checks.inputs import machines, values
from lotwise.checks.inputs.faults import Refusal
from lotwise.checks.inputs.form import Draft, read_whole
from lotwise_schemas.described import About, Described
from lotwise_schemas.faults import Fault, InvalidInput
from lotwise_schemas.fields import Value, wrong_type

_TAG = "distribution"
_WEIBULL_FORMS = 'Give "scale", for H(a) = (a / scale)^shape, or "lambda", for lambda · a^shape.'


class _Parameters(Described):
    # For the parameter that other tools have and Lotwise does not.
    instead_of_rate: ClassVar[str] = ""

    def explain_unknown(self, key: object) -> str:
        if key == "rate" and self.instead_of_rate:
            return self.instead_of_rate
        return super().explain_unknown(key)

    def json_schema(self, name: str) -> dict[str, Any]:
        """Written out in place, because apispec cannot refer to schemas from a `oneOf`."""
        properties: dict[str, Any] = {_TAG: {"type": "string", "const": name}}
        for key, field in self._fields_by_key.items():
            nullable = {"type": ["number", "null"]} if field.allow_none else {}
            properties[key] = {**field.metadata, **nullable}
        return {
            "title": self.model.__name__,
            "type": "object",
            "properties": properties,
            "required": [_TAG, *self._required],
            "additionalProperties": False,
        }


class WeibullSchema(_Parameters):
    form = machines.WEIBULL
    instead_of_rate = f'Tools disagree on what a Weibull "rate" is. {_WEIBULL_FORMS}'

    shape = About("Above 1, the hazard rises with age.")
    scale = About("H(a) = (a / scale)^shape. Give this or lambda.")
    lambda_ = About("H(a) = lambda · a^shape.", data_key="lambda")

    def check(self, draft: Draft) -> Iterator[Fault]:
        absent = [draft.get(name, "at fault") is None for name in ("scale", "lambda_")]
        if all(absent):
            yield Fault("missing_field", "/scale", f"scale or lambda is required. {_WEIBULL_FORMS}")
        elif not any(absent):
            detail = f"scale and lambda are both given. {_WEIBULL_FORMS}"
            yield Fault("conflicting_fields", "/lambda", detail)

    def json_schema(self, name: str) -> dict[str, Any]:
        forms = [
            {"required": [key], "properties": {key: {"type": "number"}}}
            for key in ("scale", "lambda")
        ]
        return {**super().json_schema(name), "oneOf": forms}


class ExponentialSchema(_Parameters):
    form = machines.EXPONENTIAL
    instead_of_rate = '"rate" is not a known field. Give "mean", which is 1 / rate.'

    mean = About("H(a) = a / mean.")


class GammaSchema(_Parameters):
    form = machines.GAMMA
    instead_of_rate = '"rate" is not a known field. Give "scale", which is 1 / rate.'

    shape = About("Above 1, the hazard rises with age.")
    scale = About("The mean age is shape · scale.")


class LognormalSchema(_Parameters):
    form = machines.LOGNORMAL

    sigma = About("The standard deviation of log(age).")
    median = About("The median age.")


class Distribution(Value):
    _name = values.Choice(Literal["weibull", "exponential", "gamma", "lognormal"])

    def __init__(self, description: str) -> None:
        schemas = (WeibullSchema(), ExponentialSchema(), GammaSchema(), LognormalSchema())
        self.schemas = dict(zip(self._name.words, schemas, strict=True))
        forms = [schema.json_schema(name) for name, schema in self.schemas.items()]
        super().__init__(description, {"oneOf": forms})

    def read(self, value: Any, subject: str) -> Any:
        if not isinstance(value, Mapping):
            example = '{"distribution": "weibull", "shape": 3, "scale": 0.6}'
            raise wrong_type(subject, f"an object such as {example}", value)
        parameters = {key: each for key, each in value.items() if key != _TAG}
        schema = self._schema_for(value.get(_TAG), f"the distribution of {subject}")
        try:
            return read_whole(schema, parameters, subject)
        except Refusal as error:
            raise InvalidInput(error.faults) from None

    def _schema_for(self, name: object, subject: str) -> _Parameters:
        try:
            if name is None:
                detail = f"{subject} is required: one of {', '.join(self.schemas)}."
                raise InvalidInput.because("missing_field", detail)
            return self.schemas[self._name.read(name, subject)]
        except Refusal as error:
            raise InvalidInput(fault.under(_TAG) for fault in error.faults) from None

    def write(self, value: Any) -> dict[str, Any]:
        name = next(name for name, each in self.schemas.items() if isinstance(value, each.model))
        return {_TAG: name, **self.schemas[name].write(value)}
