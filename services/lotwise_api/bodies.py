"""Reading a problem from a request, and sending JSON back."""

from collections.abc import Iterator
from contextlib import contextmanager, nullcontext

from flask import Response, request

from lotwise import Problem
from lotwise_api.context import service
from lotwise_api.errors import ApiError
from lotwise_schemas import TooLarge, read_problem
from lotwise_schemas.limits import MAX_BYTES

_LIGHT_BYTES = 2**20
_STALLED_SECONDS = 30


@contextmanager
def posted_problem() -> Iterator[Problem]:
    """The request's problem. Large ones take turns for as long as they are in memory."""
    if request.mimetype != "application/json":
        detail = "Send the problem as JSON, with `Content-Type: application/json`."
        raise ApiError(415, "unsupported_media_type", detail)
    if (request.content_length or 0) > MAX_BYTES:
        detail = f"The request is larger than the limit of {MAX_BYTES // 2**20} MiB."
        raise TooLarge.because("too_large", detail)
    if connection := request.environ.get("gunicorn.socket"):
        connection.settimeout(_STALLED_SECONDS)  # Or a stalled upload would keep its turn for ever.
    start = _read(_LIGHT_BYTES)
    with service().capacity.heavy() if len(start) == _LIGHT_BYTES else nullcontext():
        yield read_problem(start + _read(MAX_BYTES + 1 - len(start)))


def json_reply(body: bytes) -> Response:
    """For JSON that is already encoded, such as a stored result of many megabytes."""
    return Response(body, content_type="application/json")


def _read(most: int) -> bytes:
    data = bytearray()
    try:
        while len(data) < most and (part := request.stream.read(min(most - len(data), 2**16))):
            data += part
    except OSError:
        raise ApiError(400, "unreadable", "The request's body broke off.") from None
    return bytes(data)
