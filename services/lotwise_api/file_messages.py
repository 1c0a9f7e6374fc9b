"""What the routes that read a planner's file answer."""

from marshmallow import fields

from lotwise_api.messages import Reply
from lotwise_schemas.cycle.inputs import ActualsSchema, AppendixSchema
from lotwise_schemas.result import NoticeSchema
from lotwise_schemas.studies.fits.outline import MOST_WORDS


def _about(description: str) -> dict[str, str]:
    return {"description": description}


class _ReadSchema(Reply):
    warnings = fields.List(
        fields.Nested(NoticeSchema), required=True, metadata=_about("What was skipped or assumed.")
    )


class ActualsReadSchema(_ReadSchema):
    actuals = fields.Nested(ActualsSchema, required=True)


class AppendixReadSchema(_ReadSchema):
    append = fields.Nested(AppendixSchema, required=True)


class ColumnOutlineSchema(Reply):
    header = fields.String(required=True)
    read_as = fields.String(
        required=True, allow_none=True, metadata=_about("What it is taken for, by the file alone.")
    )
    words = fields.Dict(
        fields.String(),
        fields.Integer(),
        required=True,
        allow_none=True,
        metadata=_about(f"How many rows have each word. Null if there are over {MOST_WORDS}."),
    )


class OutlineSchema(_ReadSchema):
    sheet = fields.String(
        required=True, allow_none=True, metadata=_about("Which is read, if there are several.")
    )
    rows = fields.Integer(required=True)
    columns = fields.List(fields.Nested(ColumnOutlineSchema), required=True)
