"""Reading a request's body, and sending JSON or a workbook back."""

import io
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, nullcontext
from typing import Any

from flask import Response, request, send_file

from lotwise import Problem
from lotwise_api.context import service
from lotwise_api.refusal import ApiError
from lotwise_schemas import TooLarge, read_problem
from lotwise_schemas.limits import MAX_BYTES
from lotwise_schemas.sheets import Loaded, Sheet, read_problem_sheets, write_workbook
from lotwise_schemas.sheets.formats.book import is_packed
from lotwise_schemas.wording import listed

JSON = "application/json"
CSV = "text/csv"
XLSX = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"
_ZIP = "application/zip"
# With what browsers and Windows call the same files. An old .xls is let in to be told what it is.
SHEETS = (
    XLSX,
    _ZIP,
    "application/x-zip-compressed",
    "application/vnd.ms-excel.sheet.macroenabled.12",
    "application/vnd.ms-excel",
)

_BINARY = {"schema": {"type": "string", "format": "binary"}}
_LIGHT_BYTES = 2**20
_STALLED_SECONDS = 30


@contextmanager
def posted(*media_types: str) -> Iterator[bytes]:
    """The request's body. Large ones take turns for as long as they are in memory."""
    if request.mimetype not in media_types:
        usual = (f"`{each}`" for each in (JSON, XLSX, _ZIP, CSV) if each in media_types)
        detail = f"The `Content-Type` must be {listed(usual, 'or')}."
        raise ApiError(415, "unsupported_media_type", detail)
    if (request.content_length or 0) > MAX_BYTES:
        detail = f"The request is larger than the limit of {MAX_BYTES // 2**20} MiB."
        raise TooLarge.because("too_large", detail)
    if connection := request.environ.get("gunicorn.socket"):
        connection.settimeout(_STALLED_SECONDS)  # Or a stalled upload would keep its turn for ever.
    start = _read(_LIGHT_BYTES)
    # A small archive may be large once it is unpacked.
    is_heavy = len(start) == _LIGHT_BYTES or is_packed(start)
    with service().capacity.heavy() if is_heavy else nullcontext():
        yield start + _read(MAX_BYTES + 1 - len(start))


@contextmanager
def posted_problem() -> Iterator[Loaded[Problem]]:
    with posted(JSON, *SHEETS) as body:
        yield Loaded(read_problem(body)) if request.mimetype == JSON else read_problem_sheets(body)


def sheet_bodies() -> dict[str, Any]:
    """A workbook or a zip of CSV files, as the content of an OpenAPI request body."""
    return {XLSX: {**_BINARY}, _ZIP: {**_BINARY}}


def json_or_workbook(schema: object) -> dict[str, Any]:
    """The OpenAPI responses of a route that takes `?format=xlsx`."""
    content = {JSON: {"schema": schema}, XLSX: {**_BINARY}}
    return {"200": {"description": "JSON, or with `format=xlsx` a workbook.", "content": content}}


def json_reply(body: bytes) -> Response:
    """For JSON that is already encoded, such as a stored result of many megabytes."""
    return Response(body, content_type=JSON)


def workbook_reply(sheets: Sequence[Sheet], name: str) -> Response:
    file = io.BytesIO(write_workbook(sheets))
    return send_file(
        file, XLSX, as_attachment=True, download_name=f"{name}.xlsx", conditional=False
    )


def _read(most: int) -> bytes:
    data = bytearray()
    try:
        while len(data) < most and (part := request.stream.read(min(most - len(data), 2**16))):
            data += part
    except OSError:
        raise ApiError(400, "unreadable", "The request's body broke off.") from None
    return bytes(data)
