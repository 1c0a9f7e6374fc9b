"""A history from a file, or from JSON data."""

from collections import Counter
from collections.abc import Callable, Mapping
from dataclasses import dataclass

from lotwise import Notice
from lotwise.studies.fits.words import word_key
from lotwise_schemas.faults import Fault, InvalidInput
from lotwise_schemas.json_text import read_json
from lotwise_schemas.sheets import Source, is_json
from lotwise_schemas.sheets.formats.book import open_book
from lotwise_schemas.sheets.tables.reading import Reading
from lotwise_schemas.studies.fits.headers import header_unit
from lotwise_schemas.studies.fits.layout import Layout
from lotwise_schemas.studies.fits.length import check_length, check_rows
from lotwise_schemas.studies.fits.rows import History, Row, load_rows
from lotwise_schemas.studies.fits.states import Events, ask_about
from lotwise_schemas.studies.fits.tables import find_layout, lifetime_rows, log_rows


@dataclass(frozen=True)
class LoadedHistory:
    """Lifetimes or a log, and what the reader skipped or assumed.

    `unit` is the unit of time that the header states. `locate` gives a row's fault its cell.
    """

    value: History
    warnings: tuple[Notice, ...] = ()
    unit: str | None = None
    locate: Callable[[Fault], Fault] = lambda fault: fault


def read_history(
    source: Source,
    *,
    events: Mapping[str, str] | None = None,
    columns: Mapping[str, str] | None = None,
) -> LoadedHistory:
    """Read lifetimes or a maintenance log from the bytes of a CSV file, a workbook or JSON.

    Args:
        source: The file's bytes.
        events: What its own words stand for. A log keeps its words, so give `fit` these too.
        columns: What its own headers stand for, such as `{"Tag no.": "machine"}`.

    Raises:
        InvalidInput: With the cell and the cause of each fault.
    """
    check_length(source)
    if isinstance(source, bytes) and is_json(source):
        return read_json(source, lambda data: load_history(data, events or {}))
    layouts: list[Layout] = []

    def gather(reading: Reading) -> list[Row]:
        layouts[:] = [layout := find_layout(reading, events or {}, columns or {})]
        return log_rows(layout) if layout.is_log else lifetime_rows(layout)

    reading = Reading(open_book(source, "history"))
    loaded = reading.run(gather, lambda rows: load_rows(rows, is_log=layouts[0].is_log))
    time = layouts[0].at.get("time")
    unit = None if time is None else header_unit(layouts[0].headers[time])
    return LoadedHistory(loaded.value, loaded.warnings, unit, reading.places.locate)


def load_history(data: object, events: Mapping[str, str]) -> LoadedHistory:
    """From JSON data: a list of rows."""
    rows = data if isinstance(data, list) else []
    check_rows(len(rows))
    objects = [row for row in rows if isinstance(row, dict)]
    words = Events.of(
        [row["event"] for row in objects if isinstance(row.get("event"), str)], events
    )
    keys = Counter(key for row in objects for key in row)
    is_log = "date" in keys or "machine" in keys or words.is_log(machines_repeat=False)
    if keys["machine"] not in (0, len(objects)):
        row = next(
            n for n, row in enumerate(rows) if isinstance(row, dict) and "machine" not in row
        )
        detail = "machine is required, since other rows have one."
        raise InvalidInput([Fault("missing_field", f"/{row}/machine", detail)])
    if words.counts and not is_log:
        states = words.states()
        data = [_with_state(position, row, states) for position, row in enumerate(rows)]
    return LoadedHistory(load_rows(data, is_log=is_log))


def _with_state(position: int, row: object, states: Mapping[str, bool]) -> object:
    if not isinstance(row, dict) or not isinstance(word := row.get("event", ""), str):
        return row
    if word_key(word) not in states:
        raise InvalidInput(
            [Fault("unknown_event", f"/{position}/event", ask_about(word_key(word)))]
        )
    return row | {"event": states[word_key(word)]}
