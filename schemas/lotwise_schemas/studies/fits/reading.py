"""A history from a file."""

from typing import Any

from lotwise.studies.fits.data import Observation
from lotwise_schemas.faults import Fault, InvalidInput
from lotwise_schemas.json_text import read_json
from lotwise_schemas.sheets import Column, Loaded, Source, is_json, read_table
from lotwise_schemas.studies.fits.history import load_history
from lotwise_schemas.studies.limits import MAX_HISTORY_ROWS

# With the names that other tools use: skipping one would count running units as failed.
_HISTORY = (
    Column("time", required=True, aliases=("age", "lifetime")),
    Column("event", "flag", aliases=("failed", "status")),
    Column("censored", "flag", aliases=("suspended",)),
    Column("entry"),
    Column("count", aliases=("quantity",)),
)


def read_history(source: Source) -> Loaded[tuple[Observation, ...]]:
    """From a CSV file, a workbook, or a JSON list of rows."""
    if isinstance(source, bytes) and is_json(source):
        return Loaded(read_json(source, load_history), ())
    return read_table(source, _HISTORY, _load_rows, name="history", most_rows=MAX_HISTORY_ROWS)


def _load_rows(rows: list[dict[str, Any]]) -> tuple[Observation, ...]:
    """`censored` is the reverse of `event`."""
    plain = []
    for position, given in enumerate(rows):
        row = dict(given)
        censored = row.pop("censored", None)
        if isinstance(censored, bool) and row.setdefault("event", not censored) == censored:
            detail = "censored means still running, so it must be the reverse of event."
            raise InvalidInput([Fault("conflicting_fields", f"/{position}/censored", detail)])
        plain.append(row)
    return load_history(plain)
