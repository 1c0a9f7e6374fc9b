"""Refusing a history that has too many rows by counting them, which is far quicker than reading."""

import io
import re
import zipfile
import zlib
from collections.abc import Iterable
from contextlib import suppress
from functools import partial

from lotwise_schemas.faults import InvalidInput
from lotwise_schemas.limits import MAX_BYTES, MAX_UNPACKED_BYTES
from lotwise_schemas.sheets import Source, is_json
from lotwise_schemas.sheets.formats.book import CSV_SUFFIXES, is_packed
from lotwise_schemas.studies.limits import MAX_HISTORY_ROWS

_SHEET = re.compile(r"xl/worksheets/[^/]+\.xml|content\.xml")
_FILLED_ROW_ENDS = (
    b"</v></c></row>",
    b"</is></c></row>",
    b"p></table:table-cell></table:table-row>",
)
_PIECE = 2**22


def check_rows(rows: int) -> None:
    if rows > MAX_HISTORY_ROWS:
        detail = f"The history has more than the limit of {MAX_HISTORY_ROWS:,} rows."
        raise InvalidInput.because("limit_exceeded", detail)


def check_length(source: Source) -> None:
    """No count is too high. What one misses, and a damaged file, is left to the reader."""
    if not isinstance(source, bytes):
        for data in source.values():
            check_length(data)
    elif is_packed(source):
        with suppress(zipfile.BadZipFile, zlib.error, EOFError, OSError, RuntimeError, ValueError):
            _check_archive(zipfile.ZipFile(io.BytesIO(source)))
    elif len(source) <= MAX_BYTES:
        check_rows(_json_rows(source) if is_json(source) else _lines(source) - 1)


def _json_rows(data: bytes) -> int:
    return max(data.count(b'"time"'), data.count(b'"date"'))


def _lines(data: bytes) -> int:
    """Those with something in them, or a number that is within the limit."""
    if max(data.count(b"\n"), data.count(b"\r")) <= MAX_HISTORY_ROWS:
        return 0
    unquoted = b"x".join(data.split(b'"')[::2])
    return len(unquoted.translate(None, b",;|\t \0").split())


def _check_archive(archive: zipfile.ZipFile) -> None:
    members = archive.infolist()
    if sum(each.file_size for each in members) > MAX_UNPACKED_BYTES:
        return
    for member in members:
        is_usual = member.compress_type in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED)
        if not is_usual or member.file_size <= MAX_HISTORY_ROWS:
            continue
        with archive.open(member) as file:
            if _SHEET.fullmatch(member.filename):
                check_rows(_filled_rows(iter(partial(file.read, _PIECE), b"")) - 1)
            elif member.filename.lower().endswith(CSV_SUFFIXES):
                check_rows(_lines(file.read(MAX_BYTES)) - 1)


def _filled_rows(pieces: Iterable[bytes]) -> int:
    rows, tail = 0, b""
    for piece in pieces:
        text = tail + piece
        rows += sum(text.count(end) - tail.count(end) for end in _FILLED_ROW_ENDS)
        tail = text[-50:]
    return rows
