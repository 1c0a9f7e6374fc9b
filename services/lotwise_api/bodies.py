"""Reading a request's body, and sending JSON or a workbook back."""

import io
import zipfile
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, contextmanager, suppress
from tempfile import SpooledTemporaryFile
from typing import IO, Any

from flask import Response, g, request, send_file

from lotwise import Problem
from lotwise.checks.inputs.wording import listed
from lotwise_api.aside import go_aside
from lotwise_api.context import service
from lotwise_api.refusal import ApiError
from lotwise_schemas import InvalidInput, TooLarge, read_problem
from lotwise_schemas.limits import MAX_BYTES, MAX_FILES, MAX_UNPACKED_BYTES, check_size
from lotwise_schemas.notices import noted
from lotwise_schemas.sheets import Loaded, Sheet, csv_encoding, read_problem_sheets, write_workbook
from lotwise_schemas.sheets.documents.own_columns import load_columns, own_columns
from lotwise_schemas.sheets.formats.archives import ZIP_ERRORS
from lotwise_schemas.sheets.formats.book import is_packed
from lotwise_schemas.sheets.formats.encodings import known_encoding

JSON = "application/json"
CSV = "text/csv"
XLSX = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"
_ZIP = "application/zip"
_WORKBOOKS = (
    XLSX,
    "application/vnd.ms-excel",
    "application/vnd.ms-excel.sheet.binary.macroenabled.12",
    "application/vnd.oasis.opendocument.spreadsheet",
)
# With what browsers and Windows call the same files. Which one it is, is told by its bytes.
SHEETS = (
    *_WORKBOOKS,
    _ZIP,
    "application/x-zip-compressed",
    "application/vnd.ms-excel.sheet.macroenabled.12",
)

_BINARY = {"schema": {"type": "string", "format": "binary"}}
_LIGHT_BYTES = 2**20
_HEAVY_BYTES = 4 * 2**20
_STALLED_SECONDS = 30


@contextmanager
def posted(*media_types: str, glance: Callable[[bytes], None] | None = None) -> Iterator[bytes]:
    """The request's body. A large one waits on disk, and has its turn for as long as it is used.

    A `glance` may refuse it before it waits for that turn.
    """
    if request.mimetype not in media_types:
        usual = (f"`{each}`" for each in (JSON, XLSX, _ZIP, CSV) if each in media_types)
        detail = f"The `Content-Type` must be {listed(usual, 'or')}."
        raise ApiError(415, "unsupported_media_type", detail)
    _check_size(request.content_length or 0)
    if connection := request.environ.get("gunicorn.socket"):
        connection.settimeout(_STALLED_SECONDS)  # Or a stalled upload would keep its place.
    capacity = service().capacity
    # It outlives the view, which may leave it to a process of its own.
    g.body = body = SpooledTemporaryFile(_LIGHT_BYTES)  # noqa: SIM115
    with csv_encoding(_stated_encoding()), ExitStack() as turns:
        if (size := _receive(body, _LIGHT_BYTES)) == _LIGHT_BYTES:
            turns.enter_context(capacity.uploading())
            size = _receive(body, MAX_BYTES + 1)
        _check_size(size)
        body.seek(0)
        if glance and not g.get("is_aside"):
            glance(body.read())
            body.seek(0)
        packed = is_packed(body.read(8))
        if packed and _unpacks_to_much(body, size):
            go_aside()
        if size > _HEAVY_BYTES:
            turns.enter_context(capacity.heaviest())
        elif packed or size >= _LIGHT_BYTES:
            turns.enter_context(capacity.heavy())
        body.seek(0)
        yield body.read()


def _stated_encoding() -> str | None:
    if name := request.args.get("encoding"):
        try:
            return known_encoding(name)
        except InvalidInput as error:
            raise ApiError.of_parameter("encoding", "invalid_parameter", str(error)) from None
    # Clients add a `charset` unasked, such as `binary`, or `utf-8` whatever the file holds.
    with suppress(InvalidInput):
        if (name := known_encoding(request.mimetype_params.get("charset", ""))) != "utf-8":
            return name
    return None


def discard_body(_error: BaseException | None) -> None:
    if body := g.pop("body", None):
        body.close()


@contextmanager
def posted_sheets(*media_types: str) -> Iterator[bytes]:
    """As `posted`, where the readers know what the query says of the caller's own headers."""
    parts = [[p.strip() for p in pair.rpartition("=")] for pair in request.args.getlist("column")]
    if not all(map(all, parts)):
        raise ApiError.of_parameter("column", "invalid_parameter", "Write HEADER=NAME.")
    try:
        columns = load_columns({header: name for header, _, name in parts})
    except InvalidInput as error:
        raise ApiError.of_parameter("column", "invalid_parameter", error.faults[0].detail) from None
    with own_columns(columns), posted(*media_types) as body:
        yield body


@contextmanager
def posted_problem() -> Iterator[Loaded[Problem]]:
    with posted_sheets(JSON, *SHEETS) as body:
        yield noted(read_problem, body) if request.mimetype == JSON else read_problem_sheets(body)


def sheet_bodies() -> dict[str, Any]:
    """A workbook or a zip of CSV files, as the content of an OpenAPI request body."""
    return {media_type: {**_BINARY} for media_type in (*_WORKBOOKS, _ZIP)}


def json_or_workbook(schema: object) -> dict[str, Any]:
    """The OpenAPI responses of a route that takes `?format=xlsx`."""
    content = {JSON: {"schema": schema}, XLSX: {**_BINARY}}
    return {"200": {"description": "JSON, or with `format=xlsx` a workbook.", "content": content}}


def json_reply(body: bytes) -> Response:
    """For JSON that is already encoded."""
    return Response(body, content_type=JSON)


def workbook_reply(sheets: Sequence[Sheet], name: str) -> Response:
    file = io.BytesIO(write_workbook(sheets))
    return send_file(
        file, XLSX, as_attachment=True, download_name=f"{name}.xlsx", conditional=False
    )


def _check_size(size: int) -> None:
    if size > MAX_BYTES:
        detail = (
            f"The request is larger than the limit of {MAX_BYTES // 2**20} MiB. "
            "In a study's request, a job's id may stand for its problem and plan."
        )
        raise TooLarge.because("too_large", detail)


def _receive(body: IO[bytes], most: int) -> int:
    """Adds to `body` until it has `most` bytes or the request ends. Returns how many it has."""
    while (missing := most - body.tell()) > 0:
        try:
            part = request.stream.read(min(missing, 2**16))
        except OSError:
            raise ApiError(400, "unreadable", "The request's body broke off.") from None
        if not part:
            break
        body.write(part)
    return body.tell()


def _unpacks_to_much(body: IO[bytes], size: int) -> bool:
    """Not if it has too many files: the reader refuses that at once, with no wait."""
    try:
        sizes = [member.file_size for member in zipfile.ZipFile(body).infolist()]
    except ZIP_ERRORS:
        return size > _HEAVY_BYTES  # An .xls workbook is not packed.
    # The reader would allow a plan more, which a request has no need to hold.
    check_size(sum(sizes), MAX_UNPACKED_BYTES, "Unpacked, it is")
    return len(sizes) <= MAX_FILES and sum(sizes) > _HEAVY_BYTES
