"""A history's columns and their words, for someone who has yet to say what they stand for."""

from collections import Counter
from collections.abc import Iterable, Mapping
from contextlib import suppress
from dataclasses import dataclass

from lotwise.studies.fits.words import MAX_LEVELS, usual_spellings
from lotwise_schemas.faults import InvalidInput
from lotwise_schemas.json_text import read_json
from lotwise_schemas.sheets import Loaded, is_json
from lotwise_schemas.sheets.cells.values import cell_text
from lotwise_schemas.sheets.formats.book import open_book
from lotwise_schemas.sheets.tables.reading import Reading
from lotwise_schemas.studies.fits.layout import WIDEST, Layout
from lotwise_schemas.studies.fits.length import check_length
from lotwise_schemas.studies.fits.tables import find_table

# A log may have so many PM levels, and a few words more for its other events.
MOST_WORDS = MAX_LEVELS + 10


@dataclass(frozen=True)
class ColumnOutline:
    """`words` counts the rows that have each, and is `None` if they are too many."""

    header: str
    read_as: str | None
    words: Mapping[str, int] | None


@dataclass(frozen=True)
class Outline:
    sheet: str | None
    rows: int
    columns: tuple[ColumnOutline, ...]


def outline_history(file: bytes) -> Loaded[Outline]:
    """Of the table that a fit would read. Raises `InvalidInput` only if there is none."""
    check_length(file)
    if is_json(file):
        return Loaded(read_json(file, _of_json))
    return Reading(open_book(file, "history")).run(_of_table, lambda outline: outline)


def _of_table(reading: Reading) -> Outline:
    table, names = find_table(reading, {}), dict[int, str]()
    if not table.rows:
        raise InvalidInput.because("empty", "The history needs at least one row.")
    with suppress(InvalidInput):  # What the reader would ask is what the caller has come to settle.
        names = {position: name for name, position in Layout(table, {}, {}).at.items()}
    columns = (
        ColumnOutline(
            cell_text(header, table.grid),
            names.get(position),
            _counted(cell_text(row.at(position), table.grid) for row in table.rows),
        )
        for position, header in enumerate(table.header.cells[:WIDEST])
        if header is not None
    )
    sheet = table.grid.name if reading.tabs[1:] else None
    return Outline(sheet, len(table.rows), tuple(columns))


def _of_json(rows: object) -> Outline:
    if not isinstance(rows, list) or not rows:
        raise InvalidInput.because("wrong_type", "A history in JSON is a list of one or more rows.")
    events = (row.get("event") for row in rows if isinstance(row, dict))
    words = _counted(event for event in events if isinstance(event, str))
    return Outline(None, len(rows), (ColumnOutline("event", "event", words),))


def _counted(texts: Iterable[str]) -> dict[str, int] | None:
    """The commonest first, each in its usual spelling."""
    spellings = Counter[str]()
    for text in filter(None, texts):
        spellings[text] += 1
        if len(spellings) > 10 * MOST_WORDS:
            return None
    usual = usual_spellings(spellings.elements())
    words = Counter(usual[text] for text in spellings.elements())
    return dict(words.most_common()) if len(words) <= MOST_WORDS else None
