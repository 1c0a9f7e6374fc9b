"""flask-smorest's blueprint, with this service's way to read a query and to list its errors."""

from collections.abc import Callable
from typing import Any, NoReturn, Protocol, TypeVar, cast

import flask_smorest
from marshmallow import RAISE, Schema, ValidationError
from webargs.flaskparser import FlaskParser

from lotwise_api.errors import PROBLEM_JSON
from lotwise_api.messages import ErrorSchema
from lotwise_api.refusal import ApiError
from lotwise_schemas import Fault
from lotwise_schemas.faults import pointer_to

_View = TypeVar("_View", bound=Callable[..., Any])

_MEANINGS = {
    400: "The body cannot be read as what its `Content-Type` says.",
    401: "No valid API key.",
    403: "A service without keys was asked from another host or site.",
    404: "There is no such thing, or it is another caller's.",
    409: "The job has no result or plan, or none yet.",
    410: "Events after this cursor have expired.",
    413: "The body is too large, or would be once unpacked.",
    414: "The URL is longer than about 8,000 bytes.",
    415: "This route does not take that `Content-Type`.",
    422: "The input has faults, which `errors` lists.",
    429: "A quota is used up, or the service is busy.",
    503: "The job store is away or full.",
}
_RETRY_AFTER = {"description": "Seconds to wait.", "required": True, "schema": {"type": "integer"}}


class _Decorating(Protocol):
    def __call__(self, *args: Any, **kwargs: Any) -> Callable[[_View], _View]: ...


class _QueryParser(FlaskParser):
    def handle_error(self, error: ValidationError, *_: Any, **__: Any) -> NoReturn:
        complaints = cast("dict[str, dict[str, list[str]]]", error.messages)["query"]
        faults = [
            Fault("invalid_parameter", pointer_to(name), f"{name}: {details[0]}")
            for name, details in complaints.items()
        ]
        raise ApiError(422, "invalid_parameter", " ".join(each.detail for each in faults), faults)


class Blueprint(flask_smorest.Blueprint):  # type: ignore[misc]
    ARGUMENTS_PARSER = _QueryParser()

    # flask-smorest has no annotations.
    arguments: _Decorating
    doc: _Decorating
    response: _Decorating
    route: _Decorating

    def query(self, schema: type[Schema]) -> Callable[[_View], _View]:
        """Pass the view its query as keywords. A misspelt parameter is refused, not ignored."""
        return self.arguments(schema, location="query", as_kwargs=True, unknown=RAISE)

    def refuses(self, *statuses: int) -> Callable[[_View], _View]:
        """Document the view's errors, with those that any route can give."""
        common = (401, 403, 414) if self.url_prefix else (403,)
        responses = {str(status): _documented(status) for status in sorted({*statuses, *common})}
        if self.url_prefix:
            return self.doc(responses=responses)
        return self.doc(responses=responses, security=[])


def _documented(status: int) -> dict[str, Any]:
    content = {PROBLEM_JSON: {"schema": ErrorSchema}}
    headers = {"headers": {"Retry-After": _RETRY_AFTER}} if status in (429, 503) else {}
    return {"description": _MEANINGS[status], "content": content, **headers}
