"""From the bytes of a CSV file, as people really save it, to cells."""

import csv
import io
import re
from collections.abc import Iterator
from contextlib import suppress
from itertools import islice

from lotwise_schemas.faults import Unreadable
from lotwise_schemas.sheets.cells.grid import Grid, IsHeader, Row, Spot
from lotwise_schemas.sheets.cells.text import trim
from lotwise_schemas.sheets.formats.encodings import decode

_DELIMITERS = ",;\t|"
_SEP_LINE = re.compile(r'"?sep=([^"\r\n])"?[,;\t ]*(?:\r\n?|\n)', re.IGNORECASE)
_SAMPLE_CHARACTERS = 2**16
_SAMPLE_ROWS = 60


def read_csv(name: str, data: bytes, encoding: str | None, is_header: IsHeader) -> Grid:
    text, notices = decode(name, data, encoding)
    if declared := _SEP_LINE.match(text):
        # Excel hides this line, so the rows are numbered without it.
        text, delimiter = text[declared.end() :], declared[1]
    else:
        delimiter = _delimiter(text[:_SAMPLE_CHARACTERS], is_header)
    return Grid(name, _rows(name, text, delimiter), delimiter, notices)


def _delimiter(sample: str, is_header: IsHeader) -> str:
    """The one that shows the most headers. Counting marks would be fooled by decimal commas."""

    def merit(delimiter: str) -> tuple[int, int]:
        rows: list[list[str]] = []
        with suppress(csv.Error):
            rows += islice(filter(None, _split(sample, delimiter)), _SAMPLE_ROWS)
        found = [(sum(is_header(trim(cell)) for cell in row[:50]), len(row)) for row in rows]
        most, width = max(found, key=lambda each: each[0], default=(0, 0))
        return most, width if most else max((width for _, width in found), default=0)

    merits = {delimiter: merit(delimiter) for delimiter in _DELIMITERS}
    best = max(merits, key=merits.__getitem__)
    return best if merits[best][1] > 1 else ""


def _split(text: str, delimiter: str) -> Iterator[list[str]]:
    lines = io.StringIO(text, newline="")
    return csv.reader(lines, delimiter=delimiter or "\t", skipinitialspace=True)


def _rows(name: str, text: str, delimiter: str) -> Iterator[Row]:
    # An unclosed quote swallows every later row. It shows by swallowing this one too.
    end = "\ufffe"
    number = 0
    try:
        for number, cells in enumerate(_split(f"{text}\n{end}", delimiter), 1):
            if cells == [end]:
                return
            yield Row(number, [trim(cell) or None for cell in cells])
    except csv.Error:
        number += 1
    detail = 'A quote (") opens in this row and is never closed, or the file is cut off.'
    raise Unreadable([Spot(name, number, 0).fault("invalid_csv", "", detail)])
