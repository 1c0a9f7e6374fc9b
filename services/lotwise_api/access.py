"""Who may ask: the holder of a key, or with no keys, a program on this machine."""

import hashlib
import hmac
from urllib.parse import urlsplit

from flask import g, request

from lotwise_api.context import service
from lotwise_api.refusal import ApiError
from lotwise_jobs.settings import LOCAL_CALLER, is_loopback


def identify_caller() -> None:
    keys = service().settings.api_keys
    if not keys:
        _refuse_strangers()
        g.caller = LOCAL_CALLER
    elif request.path.startswith("/v1/"):
        g.caller = _owner_of_key(keys)


def _owner_of_key(keys: tuple[tuple[str, str], ...]) -> str:
    scheme, _, offered = request.headers.get("Authorization", "").partition(" ")
    # Digests have one length, and every key is compared, so the time tells nothing.
    digest = _digest(offered.strip())
    owners = [name for name, key in keys if hmac.compare_digest(digest, _digest(key))]
    if scheme.lower() != "bearer" or not owners:
        detail = "Send a valid API key as `Authorization: Bearer KEY`."
        raise ApiError(401, "unauthorized", detail, headers={"WWW-Authenticate": "Bearer"})
    return owners[0]


def _digest(key: str) -> bytes:
    return hashlib.sha256(key.encode()).digest()


def _refuse_strangers() -> None:
    """A web page can send requests to loopback, but cannot forge its Origin or the Host."""
    host = request.headers.get("Host", "")
    if not (is_loopback(request.remote_addr) and is_loopback(_host_name(host))):
        detail = "Without API keys, Lotwise answers only at localhost. Set LOTWISE_API_KEYS."
        raise ApiError(403, "foreign_host", detail)
    if request.headers.get("Origin") not in (None, f"http://{host}"):
        detail = "Without API keys, Lotwise does not answer another site's page."
        raise ApiError(403, "foreign_origin", detail)


def _host_name(host: str) -> str | None:
    try:
        parts = urlsplit(f"//{host}")
    except ValueError:
        return None
    return parts.hostname if parts.netloc == host and "@" not in host else None
