"""Serves the page's files. They hold no plan data, so they need no key."""

from pathlib import PurePosixPath

from flask import Blueprint, Response, request

_POLICY = "; ".join(
    [
        "default-src 'none'",
        "script-src 'self'",
        "style-src 'self'",
        "img-src 'self'",
        "connect-src 'self'",
        "base-uri 'none'",
        "form-action 'none'",
        "frame-ancestors 'none'",
        # With no policy allowed either, the browser refuses to turn any string into markup.
        "require-trusted-types-for 'script'",
        "trusted-types 'none'",
    ]
)

page = Blueprint("page", __name__, static_folder="static", static_url_path="/page")


@page.get("/")
def show() -> Response:
    return page.send_static_file("index.html")


@page.after_request
def _add_headers(response: Response) -> Response:
    response.headers["Content-Security-Policy"] = _POLICY
    response.headers["X-Content-Type-Options"] = "nosniff"
    # Browsers refuse a module of another type, and some systems' tables call it plain text.
    if response.status_code == 200 and PurePosixPath(request.path).suffix == ".js":
        response.mimetype = "text/javascript"
    return response
