"""The rows of a history as JSON data: lifetimes, or the entries of a maintenance log."""

import datetime
from collections.abc import Iterator
from typing import Any

from lotwise.checks.inputs.wording import show
from lotwise.studies.fits.data import LogEntry, Observation
from lotwise_schemas.faults import Fault
from lotwise_schemas.fields import Id, Number, Value, Whole, wrong_type
from lotwise_schemas.record import Draft, Record, Table
from lotwise_schemas.studies.limits import MAX_COUNT

Row = dict[str, Any]
History = tuple[Observation, ...] | tuple[LogEntry, ...]


class _Event(Value):
    def __init__(self, description: str) -> None:
        forms = [{"type": "boolean"}, {"type": "integer", "enum": [0, 1]}]
        super().__init__(description, {"oneOf": forms})

    def read(self, value: Any, subject: str) -> bool:
        if type(value) not in (bool, int, float) or value not in (0, 1):
            raise wrong_type(subject, "1 (it failed) or 0 (still running)", value)
        return bool(value)


class Moment(Value):
    """An ISO date, with or without the time of day."""

    def __init__(self, description: str) -> None:
        super().__init__(description, {"type": "string", "examples": ["2026-03-17"]})

    def read(self, value: Any, subject: str) -> datetime.date:
        if isinstance(value, datetime.date):
            return value
        try:
            kind = datetime.date if len(value) <= len("2026-03-17") else datetime.datetime
            return kind.fromisoformat(value)
        except (TypeError, ValueError):
            raise wrong_type(subject, "a date such as 2026-03-17", value) from None

    def write(self, value: Any) -> str:
        return str(value.isoformat())


class ObservationSchema(Record):
    model = Observation
    noun = "observation"
    named_by = ()

    time = Number("The age at the failure, or at the end of observation.", required=True)
    event = _Event("1 if it failed at that age, 0 if it was still running.")
    entry = Number("The age at which observation began.")
    count = Whole("How many units this row stands for.", most=MAX_COUNT)

    def check(self, draft: Draft) -> Iterator[Fault]:
        if not {"time", "event", "entry"} <= draft.keys() or draft["time"] is None:
            return
        time, entry = draft["time"], draft["entry"]
        if time == entry == 0 and draft["event"]:
            yield Fault("out_of_range", "/time", "time must be above 0 for a failure.")
        elif entry > time:
            detail = (
                f"entry is the age at which observation began, so it must not be above the time "
                f"of {show(time)}: it is {show(entry)}."
            )
            yield Fault("out_of_range", "/entry", detail)


class LogEntrySchema(Record):
    model = LogEntry
    noun = "log entry"
    named_by = ()

    machine = Id("The machine's id. It may be left out if there is only one.", required=False)
    time = Number("The machine's working time so far. Give this or `date`.")
    date = Moment("When it happened, with or without the time of day.")
    event = Id("`breakdown`, `shift`, `start`, `end`, `ignore`, or the name of a PM level.")

    def check(self, draft: Draft) -> Iterator[Fault]:
        if all(draft.get(name, "at fault") is None for name in ("time", "date")):
            yield Fault("missing_field", "/time", "time or date is required.")


def load_rows(rows: object, *, is_log: bool) -> History:
    schema = LogEntrySchema if is_log else ObservationSchema
    return Table("", schema, filled=True).read(rows, "The history")


def dump_rows(history: History) -> list[Row]:
    schema = LogEntrySchema() if isinstance(history[0], LogEntry) else ObservationSchema()
    return list(map(schema.write, history))
