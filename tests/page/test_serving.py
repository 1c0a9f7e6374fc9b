"""The page's files and their headers. These tests need no browser."""

import mimetypes

import pytest
from flask import Flask

from lotwise_api.page import page


@pytest.fixture
def client():
    app = Flask(__name__, static_folder=None)
    app.register_blueprint(page)
    return app.test_client()


def test_the_policy_allows_only_the_pages_own_files(client):
    with client.get("/") as reply:
        parts = map(str.split, reply.headers["Content-Security-Policy"].split(";"))
    policy = {name: sources for name, *sources in parts}
    assert policy.pop("require-trusted-types-for") == ["'script'"]
    assert policy["default-src"] == policy["frame-ancestors"] == ["'none'"]
    assert {source for sources in policy.values() for source in sources} == {"'self'", "'none'"}


def test_a_script_has_its_type_whatever_the_system_calls_it(client, monkeypatch):
    monkeypatch.setattr(mimetypes, "guess_type", lambda _: ("text/plain", None))
    with client.get("/page/scripts/main.js") as reply:
        assert reply.mimetype == "text/javascript"


def test_a_browser_asks_again_for_its_copy_so_that_an_upgrade_is_seen(client):
    with client.get("/page/scripts/main.js") as reply:
        assert reply.cache_control.no_cache
    again = client.get("/page/scripts/main.js", headers={"If-None-Match": reply.headers["ETag"]})
    assert again.status_code == 304
