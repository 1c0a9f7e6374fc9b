"""What a fit is asked."""

import base64
from collections.abc import Mapping
from typing import Any, Literal

from lotwise import Problem
from lotwise.checks.inputs.wording import quote
from lotwise.studies.fits.choice import AnyFitStudy, fit_study
from lotwise.studies.fits.data import Family, Observation, UnfitInputError
from lotwise.studies.fits.log_study import LogFitStudy
from lotwise_schemas.faults import Fault, InvalidInput
from lotwise_schemas.fields import Choice, Id, Number, Value, read_text, wrong_type
from lotwise_schemas.problem import ProblemSchema
from lotwise_schemas.record import Draft, Part, Record, Table
from lotwise_schemas.result import NoticeSchema
from lotwise_schemas.sheets.words.units import unit_named
from lotwise_schemas.studies.fits.files import LoadedHistory, load_history, read_history
from lotwise_schemas.studies.fits.reading import HistoryFile
from lotwise_schemas.studies.fits.rows import LogEntrySchema, Moment, ObservationSchema, dump_rows
from lotwise_schemas.studies.requests import Request

ColumnName = Literal["time", "date", "machine", "event", "censored", "entry", "count", "ignore"]

_MOST_KEYS = 10_000
_ENCODED_FILE = {
    "type": "object",
    "properties": {"base64": {"type": "string"}},
    "required": ["base64"],
    "additionalProperties": False,
}


def _rows_of(schema: Record) -> dict[str, Any]:
    """Written out in place, because apispec cannot refer to schemas from an `anyOf`."""
    row = {
        "title": schema.model.__name__,
        "type": "object",
        "properties": {name: _or_null(field) for name, field in schema.fields.items()},
        "required": [name for name, field in schema.fields.items() if field.required],
        "additionalProperties": False,
    }
    return {"type": "array", "items": row, "minItems": 1}


def _or_null(field: Any) -> dict[str, Any]:
    is_nullable = field.allow_none and "type" in field.metadata
    return {**field.metadata, **({"type": [field.metadata["type"], "null"]} if is_nullable else {})}


class _History(Value):
    """It is read in `build`, once `events` and `columns` are known."""

    def __init__(self, description: str) -> None:
        forms = [_rows_of(ObservationSchema()), _rows_of(LogEntrySchema()), {"type": "string"}]
        super().__init__(description, {"anyOf": [*forms, _ENCODED_FILE]}, required=True)

    def read(self, value: Any, subject: str) -> Any:
        if isinstance(value, str):
            return HistoryFile(value.encode(errors="replace"))
        if isinstance(value, Mapping) and value.keys() == {"base64"}:
            try:
                return HistoryFile(
                    base64.b64decode("".join(value["base64"].split()), validate=True)
                )
            except (AttributeError, ValueError):
                detail = "base64 must be a file's bytes, encoded as in RFC 4648."
                raise InvalidInput([Fault("wrong_type", "/base64", detail)]) from None
        if not isinstance(value, list | HistoryFile):
            raise wrong_type(subject, "a list of rows, or the text of a CSV file", value)
        return value

    def write(self, value: Any) -> Any:
        return dump_rows(value)


class _Map(Value):
    """An object whose keys are the user's own."""

    def __init__(self, description: str, entry: Value) -> None:
        self._entry = entry
        shape = {"type": "object", "additionalProperties": entry.shape, "maxProperties": _MOST_KEYS}
        super().__init__(description, shape)

    def read(self, value: Any, subject: str) -> dict[str, Any]:
        if not isinstance(value, Mapping) or len(value) > _MOST_KEYS:
            raise wrong_type(subject, f"an object with at most {_MOST_KEYS:,} keys", value)
        found = {}
        for key, each in value.items():
            try:
                name = read_text(key, f"A key of {subject}")
                found[name] = self._entry.read(each, f"In {subject}, {quote(name)}")
            except InvalidInput as error:
                raise InvalidInput(fault.under(key) for fault in error.faults) from None
        return found

    def write(self, value: Any) -> dict[str, Any]:
        return dict(value)


class _Problem(Part):
    def read(self, value: Any, subject: str) -> Any:
        return value if isinstance(value, Problem) else super().read(value, subject)


class FitRequestSchema(Request):
    model = LogFitStudy

    history = _History(
        "Lifetimes or a maintenance log: its rows, its CSV text, or any file as `base64`."
    )
    distribution = Choice("Fit only this one. By default, all four.", Family)
    events = _Map(
        "What the history's own words stand for. In a log: `breakdown`, `shift`, `start`, `end`, "
        "`ignore` or a PM level. In lifetimes: `failed` or `running`.",
        Id(),
    )
    columns = _Map("What a table's own headers stand for.", Choice("", ColumnName))
    by = Choice("Fit each machine of a log alone.", Literal["machine"])
    time_per_week = Number("The working time in a week, for a log with dates.", positive=True)
    start_ages = _Map("Machines' ages when their watch begins. By default 0.", Number())
    until = Moment("The date up to which machines with no `end` were watched.")
    into = _Problem("A problem to write a log's best fit into.", ProblemSchema)
    warnings = Table("Those of whoever read the history, for the answer to repeat.", NoticeSchema)

    def build(self, draft: Draft) -> AnyFitStudy:
        loaded = _read(draft.pop("history"), draft["events"] or {}, draft.pop("columns") or {})
        if isinstance(loaded.value[0], Observation):
            del draft["events"]  # Its words have been read as failed or running.
        _check_unit(loaded.unit, draft)
        try:
            return fit_study(
                loaded.value, **draft | {"warnings": draft["warnings"] + loaded.warnings}
            )
        except UnfitInputError as error:
            raise InvalidInput([_as_fault(error, loaded)]) from None

    def write(self, record: Any) -> dict[str, Any]:
        """Only what is given, and what the study's kind has."""
        given = {name: getattr(record, name, None) for name in self.fields}
        fields: Mapping[str, Any] = self.fields
        return {name: fields[name].write(value) for name, value in given.items() if value}


def _read(history: object, events: Mapping[str, str], columns: Mapping[str, str]) -> LoadedHistory:
    try:
        if isinstance(history, HistoryFile):
            return read_history(history.source, events=events, columns=columns)
        return load_history(history, events)
    except InvalidInput as error:
        raise type(error)(fault.under("history") for fault in error.faults) from None


def _check_unit(unit: str | None, draft: Draft) -> None:
    theirs = unit_named(draft["into"].time_unit) if draft["into"] else None
    if unit and theirs and unit != theirs and not draft["time_per_week"]:
        detail = f"The log's times are in {unit}s, and the problem's in {theirs}s. Convert the log."
        raise InvalidInput([Fault("conflicting_units", "/into", detail)])


def _as_fault(error: UnfitInputError, loaded: LoadedHistory) -> Fault:
    if error.row is None:
        return Fault(error.code, f"/{error.field}", error.detail)
    fault = Fault(error.code, f"/{error.row}/{error.field}", error.detail)
    return loaded.locate(fault).under("history")
