"""The shapes of queries and replies, from which `/openapi.json` is made."""

from collections.abc import Mapping
from typing import Any, get_args

from marshmallow import EXCLUDE, Schema, ValidationError, fields, post_load, pre_load, validate

from lotwise.data.result import Status
from lotwise_api.webhooks import MEDIA_TYPES
from lotwise_jobs.job import KINDS, State
from lotwise_jobs.outbox import Webhook
from lotwise_schemas.problem import ProblemSchema
from lotwise_schemas.result import NoticeSchema, ProgressSchema
from lotwise_schemas.studies.kinds import KINDS as STUDIES

JOB_ID = r"^[0-9a-f]{32}$"
ID_IN_PATH = [{"name": "id", "in": "path", "schema": {"type": "string", "pattern": JOB_ID}}]

# By their names in the specification. An evaluation's result is a plan's.
RESULTS = {kind.answer.__name__.removesuffix("Schema"): kind.answer for kind in STUDIES.values()}
ANY_RESULT = {"anyOf": [{"$ref": f"#/components/schemas/{name}"} for name in RESULTS]}


def _about(description: str, **more: Any) -> dict[str, Any]:
    return {"metadata": {"description": description, **more}}


def _wait(until: str) -> fields.Float:
    return fields.Float(
        load_default=0,
        validate=validate.Range(0, 60),
        **_about(f"Hold the reply for up to this many seconds, until {until}."),
    )


def _limit(rows: str) -> fields.Integer:
    return fields.Integer(
        load_default=100, validate=validate.Range(1, 1000), **_about(f"The most {rows} in a page.")
    )


def _cursor(pattern: str) -> fields.String:
    def check(cursor: str) -> None:
        if cursor != cursor.strip() or not cursor.isascii():
            raise ValidationError(complaint)

    complaint = "Must be the `next` of an earlier page."
    return fields.String(
        validate=[validate.Regexp(pattern, error=complaint), check],
        **_about("The `next` of the page before."),
    )


def _time(description: str, *, nullable: bool = True) -> fields.String:
    return fields.String(
        required=True, allow_none=nullable, **_about(description, format="date-time")
    )


class BodyQuery(Schema):
    encoding = fields.String(
        **_about("Of CSV files that are not Unicode, such as `windows-1250`."),
    )

    columns: fields.Field[Any] = fields.List(
        fields.String(),
        data_key="column",
        **_about(
            "`HEADER=NAME`, repeated: which field one of your headers stands for, or `ignore`."
        ),
    )

    of_the_body: tuple[str, ...] = ("encoding", "columns")

    @post_load
    def _leave_to_the_body(self, query: dict[str, Any], **_: Any) -> dict[str, Any]:
        """What reads the body takes these from the request."""
        return {name: value for name, value in query.items() if name not in self.of_the_body}


class SubmitQuery(BodyQuery):
    webhook = fields.String(
        validate=validate.Length(max=2000),
        **_about("A URL to call with the job's event. The operator must have allowed its host."),
    )
    webhook_format = fields.String(
        validate=validate.OneOf(list(MEDIA_TYPES)),
        **_about(
            "The call's `Content-Type`: `application/json` by default, or with `cloudevents`, "
            "`application/cloudevents+json`."
        ),
    )

    @post_load
    def _join(self, query: dict[str, Any], **_: Any) -> dict[str, Any]:
        format = query.pop("webhook_format", None)
        if "webhook" in query:
            return query | {"webhook": Webhook(query["webhook"], format or "json")}
        if format:
            raise ValidationError("Give the webhook's URL too.", "webhook_format")
        return query


class FormatQuery(Schema):
    format = fields.String(
        load_default="json",
        validate=validate.OneOf(["json", "xlsx"]),
        **_about("JSON, or a workbook."),
    )


class ResultQuery(FormatQuery):
    interim = fields.Boolean(
        data_key="partial",
        load_default=False,
        **_about("While the job runs, give its best plan so far."),
    )


class JobQuery(Schema):
    wait = _wait("the job ends")


class _PageQuery(Schema):
    @pre_load
    def _skip_empty(self, query: Mapping[str, str], **_: Any) -> dict[str, str]:
        """A caller that has no cursor yet sends `?after=`."""
        return {name: query[name] for name in query if query[name] != ""}


class JobsQuery(_PageQuery):
    state = fields.String(validate=validate.OneOf(get_args(State)))
    limit = _limit("jobs")
    after = _cursor(JOB_ID)


class EventsQuery(_PageQuery):
    after = _cursor(r"^[0-9]{1,18}-[0-9]{1,18}$")
    limit = _limit("events")
    wait = _wait("there is an event")


class Reply(Schema):
    class Meta:
        # Or the specification would forbid the fields that later releases add.
        unknown = EXCLUDE


class JobErrorSchema(Reply):
    code = fields.String(required=True)
    detail = fields.String(required=True)


class JobSchema(Reply):
    id = fields.String(required=True)
    kind = fields.String(required=True, **_about(f"One of {', '.join(KINDS)}. More may be added."))
    name = fields.String(required=True, allow_none=True, **_about("The problem's name."))
    metadata = fields.Dict(required=True, allow_none=True, **_about("The problem's, unchanged."))
    state = fields.String(required=True, validate=validate.OneOf(get_args(State)))
    result_status = fields.String(
        required=True,
        allow_none=True,
        validate=validate.OneOf(get_args(Status)),
        **_about("The result's `status`, if it has one; of a comparison, the integrated plan's."),
    )
    created_at = _time("When the job was accepted.", nullable=False)
    started_at = _time("When a worker first took it.")
    finished_at = _time("When it ended.")
    progress = fields.Nested(ProgressSchema, required=True)
    error = fields.Nested(JobErrorSchema, required=True, allow_none=True)
    warnings = fields.List(
        fields.Nested(NoticeSchema),
        **_about("What was skipped or filled in, if anything, as its spreadsheet was read."),
    )


class JobPageSchema(Reply):
    jobs = fields.List(fields.Nested(JobSchema), required=True)
    next = fields.String(required=True, allow_none=True, **_about("Null on the last page."))


class EventDataSchema(Reply):
    job = fields.Nested(JobSchema, required=True)
    result_url = fields.String(required=True)
    result = fields.Raw(**_about("Left out above 256 KiB, or if the job has none.", **ANY_RESULT))


class EventSchema(Reply):
    specversion = fields.String(required=True, **_about("The version of CloudEvents, 1.0."))
    type = fields.String(
        required=True,
        validate=validate.OneOf(
            ["lotwise.job.completed", "lotwise.job.failed", "lotwise.job.cancelled"]
        ),
    )
    id = fields.String(required=True, **_about("The job's id: a job has exactly one event."))
    source = fields.String(required=True)
    subject = fields.String(required=True, **_about("The job's id."))
    time = _time("When the job ended.", nullable=False)
    datacontenttype = fields.String(required=True)
    caller = fields.String(required=True, **_about("The name of the key that sent the job."))
    data = fields.Nested(EventDataSchema, required=True)


class EventPageSchema(Reply):
    events = fields.List(fields.Nested(EventSchema), required=True)
    next = fields.String(required=True, **_about("Keep it, and send it as `after` next time."))


class CheckSchema(Reply):
    problem = fields.Nested(ProblemSchema, required=True)
    warnings = fields.List(fields.Nested(NoticeSchema), required=True)


class ExampleSchema(Reply):
    name = fields.String(required=True)
    description = fields.String(required=True)
    url = fields.String(required=True)


class ExamplesSchema(Reply):
    examples = fields.List(fields.Nested(ExampleSchema), required=True)


class HealthSchema(Reply):
    status = fields.String(required=True)


class FaultSchema(Reply):
    code = fields.String(required=True)
    pointer = fields.String(
        required=True, **_about("A JSON Pointer into the body, or `/name` for a parameter.")
    )
    detail = fields.String(required=True)
    sheet = fields.String(**_about("In a workbook or zip, the sheet, or the CSV file's stem."))
    cell = fields.String(**_about("The cell there, such as `B7`, if the fault has one."))


class ErrorSchema(Reply):
    type = fields.String(required=True)
    title = fields.String(required=True)
    status = fields.Integer(required=True)
    code = fields.String(required=True, **_about("Stable, for programs. New ones may be added."))
    detail = fields.String(required=True, **_about("The cause, for people."))
    request_id = fields.String(required=True, **_about("Finds this request in the service's log."))
    errors = fields.List(fields.Nested(FaultSchema), **_about("Every fault of a bad input."))
