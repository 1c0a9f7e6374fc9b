"""From the bytes of a CSV file, as people really save it, to cells."""

import codecs
import csv
import io
import re
from collections.abc import Iterator
from contextlib import suppress
from itertools import islice

from lotwise import Notice
from lotwise_schemas.faults import SheetFault, Unreadable
from lotwise_schemas.sheets.cells.grid import Grid, IsHeader, Row, Spot
from lotwise_schemas.sheets.cells.text import trim
from lotwise_schemas.wording import quote

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)
_DELIMITERS = ",;\t|"
_SEP_LINE = re.compile(r'"?sep=([^"\r\n])"?[,;\t ]*(?:\r\n?|\n)', re.IGNORECASE)
# Another alphabet, or a stretch of UTF-8.
_FOREIGN = re.compile(rb"[\xa1-\xff]{3,20}|[\xc2\xc3][\x80-\xbf]")
_SAVE_AS = "Save the file as CSV UTF-8."
_SAMPLE_CHARACTERS = 2**16
_SAMPLE_ROWS = 60


def read_csv(name: str, data: bytes, is_header: IsHeader) -> Grid:
    encoding = _encoding(data)
    text = _decode(name, data, encoding).lstrip("\ufeff")
    if declared := _SEP_LINE.match(text):
        # Excel hides this line, so the rows are numbered without it.
        text, delimiter = text[declared.end() :], declared[1]
    else:
        delimiter = _delimiter(text[:_SAMPLE_CHARACTERS], is_header)
    doubt = _doubt(data) if encoding == "windows-1252" else None
    notices = [Notice(code="doubtful_encoding", message=f"{name}: {doubt}")] if doubt else []
    return Grid(name, _rows(name, text, delimiter), delimiter, notices)


def _encoding(data: bytes) -> str:
    if marked := next((each for mark, each in _MARKS if data.startswith(mark)), None):
        return marked
    start = data[:1000]
    if start.count(0) > len(start) / 4:
        return "utf-16-le" if start[1::2].count(0) > start[::2].count(0) else "utf-16-be"
    try:
        data.decode("utf-8")
    except UnicodeDecodeError:
        return "windows-1252"
    return "utf-8"


def _decode(name: str, data: bytes, encoding: str) -> str:
    try:
        return data.decode(encoding)
    except UnicodeDecodeError as error:
        line = data[: error.start].count(b"\n") + 1
        detail = f"Line {line:,} is not text in UTF-8, UTF-16 or Windows-1252. {_SAVE_AS}"
        raise Unreadable([SheetFault("invalid_encoding", "", detail, name, f"A{line}")]) from None


def _doubt(data: bytes) -> str | None:
    """No file says which code page it is in, but Western text has few accents in a row."""
    if found := _FOREIGN.search(data):
        shown = quote(found[0].decode("windows-1252"))
        return f"it is read as Windows-1252, which gives {shown}. If that is garbled: {_SAVE_AS}"
    return None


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
