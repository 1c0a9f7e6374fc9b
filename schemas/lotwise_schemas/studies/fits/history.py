"""A maintenance history: a row for each unit, or for each stretch between two breakdowns."""

from collections.abc import Iterator
from typing import Any

from lotwise.studies.fits.data import Observation
from lotwise_schemas.faults import Fault, InvalidInput
from lotwise_schemas.fields import Number, Value, Whole, wrong_type
from lotwise_schemas.record import Draft, Record, Table
from lotwise_schemas.studies.limits import MAX_COUNT, MAX_HISTORY_ROWS
from lotwise_schemas.wording import show


class _Event(Value):
    def __init__(self, description: str) -> None:
        forms = [{"type": "boolean"}, {"type": "integer", "enum": [0, 1]}]
        super().__init__(description, {"oneOf": forms})

    def read(self, value: Any, subject: str) -> bool:
        if type(value) not in (bool, int, float) or value not in (0, 1):
            raise wrong_type(subject, "1 (it failed) or 0 (still running)", value)
        return bool(value)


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
        elif entry > time or (entry == time and draft["event"]):
            detail = (
                f"entry is the age at which observation began, so it must be below the time of "
                f"{show(time)}: it is {show(entry)}."
            )
            yield Fault("out_of_range", "/entry", detail)


class History(Table):
    def __init__(self) -> None:
        description = "What was observed. It needs at least one failure."
        super().__init__(description, ObservationSchema, filled=True, required=True)

    def read(self, value: Any, subject: str) -> tuple[Observation, ...]:
        if isinstance(value, tuple) and value and isinstance(value[0], Observation):
            return value  # It has been read already, from a table.
        if isinstance(value, list) and len(value) > MAX_HISTORY_ROWS:
            detail = f"{subject} has {len(value):,} rows; the limit is {MAX_HISTORY_ROWS:,}."
            raise InvalidInput.because("limit_exceeded", detail)
        rows = super().read(value, subject)
        if not any(row.event and row.count for row in rows):
            detail = (
                f"{subject} has no failures, so no distribution can be fitted: units that are "
                "still running (event 0) show only that lives are longer. Add the rows of those "
                "that failed, with event 1."
            )
            raise InvalidInput.because("no_failures", detail)
        return rows


def load_history(data: object) -> tuple[Observation, ...]:
    return History().read(data, "The history")
