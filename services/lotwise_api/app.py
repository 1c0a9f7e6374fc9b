"""The Flask application."""

from collections.abc import Callable
from importlib.metadata import version
from typing import Any

from flask import Flask, Response
from flask.typing import ResponseReturnValue
from flask_smorest import Api
from flask_swagger_ui import get_swaggerui_blueprint

from lotwise_api.access import identify_caller
from lotwise_api.aside import GoAside
from lotwise_api.aside.replies import Replies
from lotwise_api.bodies import discard_body
from lotwise_api.capacity import Capacity
from lotwise_api.context import Service, service
from lotwise_api.errors import install_error_handlers
from lotwise_api.messages import RESULTS, ErrorSchema
from lotwise_api.page import page
from lotwise_api.request_log import begin_request, finish_request
from lotwise_api.routes import cycle, events, files, health, jobs, problems, studies
from lotwise_jobs.settings import Settings
from lotwise_jobs.store import Store

_DESCRIPTION = """Plans preventive maintenance, production lots and sales together.

Send a problem to `POST /v1/plans`, wait with `GET /v1/jobs/{id}?wait=60`, and read the plan at
`GET /v1/jobs/{id}/result`. Expect new fields and new `code` values in later releases."""

# The browser itself then holds /docs to loading nothing from elsewhere.
_DOCS_POLICY = "default-src 'self' 'unsafe-inline' data:; frame-ancestors 'none'"

# Other results hold these, and a schema must be registered before one that refers to it.
_NESTED = ("Result", "Simulation")


class _Api(Api):  # type: ignore[misc]
    ERROR_SCHEMA = ErrorSchema
    DEFAULT_ERROR_RESPONSE_NAME = None


class _App(Flask):
    def dispatch_request(self) -> ResponseReturnValue:
        try:
            return super().dispatch_request()
        except GoAside as large:
            keep_as = large.keep_as  # What the view holds is freed with the exception.
        if reply := service().replies.kept(keep_as):
            return reply
        with service().capacity.in_line():
            return service().replies.make(keep_as)


def create_app(
    settings: Settings, store: Store, replies: Replies, is_draining: Callable[[], bool]
) -> Flask:
    app = _App(__name__, static_folder=None)
    app.url_map.merge_slashes = False
    app.extensions["lotwise"] = Service(settings, store, Capacity(is_draining), replies)
    app.before_request(begin_request)
    app.before_request(identify_caller)
    app.after_request(finish_request)
    app.teardown_request(discard_body)
    _add_routes(app, needs_key=bool(settings.api_keys))
    _add_docs(app)
    app.register_blueprint(page)
    install_error_handlers(app)
    return app


def _add_routes(app: Flask, *, needs_key: bool) -> None:
    app.config.update(OPENAPI_URL_PREFIX="/", OPENAPI_JSON_PATH="openapi.json")
    specification = {
        "title": "Lotwise",
        "version": version("lotwise"),
        "openapi_version": "3.1.0",
        "info": {"description": _DESCRIPTION},
        "security": [{"key": []}] if needs_key else [],
    }
    api = _Api(app, spec_kwargs=specification)
    api.ma_plugin.converter.add_attribute_function(_plain_default)
    api.spec.components.security_scheme("key", {"type": "http", "scheme": "bearer"})
    api.spec.components.schemas.pop("PaginationMetadata", None)  # flask-smorest's own; not used
    for name, schema in sorted(RESULTS.items(), key=lambda item: item[0] not in _NESTED):
        api.spec.components.schema(name, schema=schema)
    for module in (problems, studies, jobs, cycle, files, events, health):
        api.register_blueprint(module.routes)


def _plain_default(_converter: object, field: Any, **_: object) -> dict[str, Any]:
    """apispec shows a default as its field writes it, and some fields write nothing at theirs."""
    is_plain = isinstance(field.load_default, str | int | float)
    return {"default": field.load_default} if is_plain else {}


def _add_docs(app: Flask) -> None:
    options = {"app_name": "Lotwise", "layout": "BaseLayout", "validatorUrl": None}
    docs = get_swaggerui_blueprint("/docs", "/openapi.json", options)
    docs.after_request(_keep_to_this_host)
    app.register_blueprint(docs)
    app.add_url_rule("/docs", "swagger_ui.show")


def _keep_to_this_host(response: Response) -> Response:
    response.headers["Content-Security-Policy"] = _DOCS_POLICY
    return response
