"""The one reading of LOTWISE_REDIS_URL, from which the store and the broker both connect.

redis-py and Celery each read a URL in a way of their own, and put off their complaints until they
connect. So neither is given the operator's.
"""

import math
import re
from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any
from urllib.parse import SplitResult, parse_qsl, unquote, urlsplit

_DEFAULT_PORT = 6379
_DEFAULT_OPTIONS: dict[str, Any] = {
    "socket_timeout": 5.0,
    "socket_connect_timeout": 5.0,
    "socket_keepalive": True,
}
_FLAGS = dict.fromkeys(("1", "t", "true", "y", "yes"), True)
_FLAGS |= dict.fromkeys(("0", "f", "false", "n", "no"), False)


class RedisUrlError(Exception):
    """The message follows the variable's name, and never repeats a part that may be secret."""


@dataclass(frozen=True, kw_only=True)
class RedisAddress:
    """`options` and `tls` go by redis-py's names. `tls` is None for a plain connection."""

    host: str
    port: int
    db: int
    username: str | None
    password: str | None = field(repr=False)
    options: Mapping[str, Any]
    tls: Mapping[str, Any] | None = field(repr=False)


def _whole(text: str) -> int | None:
    return int(text) if re.fullmatch(r"[0-9]{1,9}", text) else None


def _seconds(text: str) -> float | None:
    with suppress(ValueError):
        return seconds if 0 < (seconds := float(text)) < math.inf else None
    return None


def _one_of(*words: str) -> Callable[[str], str | None]:
    return lambda text: text if text in words else None


_WHOLE = _whole, "a whole number"
_SECONDS = _seconds, "a number of seconds above 0"
_FLAG = (lambda text: _FLAGS.get(text.lower())), "true or false"
_TEXT = str, "text"
_PATH = (lambda text: text if Path(text).exists() else None), "the path of a file that exists"

# How each option is read, giving None if it cannot be, and what it must be.
_OPTIONS: Mapping[str, tuple[Callable[[str], object], str]] = {
    "db": _WHOLE,
    "username": _TEXT,
    "password": _TEXT,
    "client_name": ((lambda text: text if re.fullmatch("[!-~]+", text) else None), "one word"),
    "health_check_interval": _WHOLE,
    "max_connections": ((lambda text: _whole(text) or None), "a whole number above 0"),
    "protocol": (_one_of("2"), "2"),
    "retry_on_timeout": _FLAG,
    "socket_connect_timeout": _SECONDS,
    "socket_keepalive": _FLAG,
    "socket_timeout": _SECONDS,
    "ssl_ca_certs": _PATH,
    "ssl_ca_data": _TEXT,
    "ssl_ca_path": _PATH,
    "ssl_cert_reqs": (_one_of("required", "optional", "none"), "required, optional or none"),
    "ssl_certfile": _PATH,
    "ssl_check_hostname": _FLAG,
    "ssl_ciphers": _TEXT,
    "ssl_keyfile": _PATH,
    "ssl_min_version": _WHOLE,
    "ssl_password": _TEXT,
}


def read_redis_url(url: str) -> RedisAddress:
    """Where a part is given twice, the same one counts as in redis-py, so no job goes missing."""
    parts = _split(url)
    options = _DEFAULT_OPTIONS | _options(parts.query)
    options.pop("protocol", None)  # The only one that it may name is the one that is spoken.
    db = _whole(parts.path.removeprefix("/") or "0")
    if db is None:
        raise RedisUrlError("may have only the database's number as its path, as in /0.")
    tls = {name: options.pop(name) for name in list(options) if name.startswith("ssl_")}
    if tls and parts.scheme != "rediss":
        raise RedisUrlError(f"has {next(iter(tls))}, so it must begin rediss://.")
    username, password = options.pop("username", None), options.pop("password", None)
    return RedisAddress(
        host=unquote(parts.hostname or ""),
        port=parts.port or _DEFAULT_PORT,
        db=options.pop("db", db),
        username=unquote(parts.username or "") or username,
        password=unquote(parts.password or "") or password,
        options=options,
        tls={"ssl_cert_reqs": "required"} | tls if parts.scheme == "rediss" else None,
    )


def _split(url: str) -> SplitResult:
    with suppress(ValueError):
        parts = urlsplit(url)
        is_whole = parts.hostname and parts.port != 0 and not parts.fragment
        if parts.scheme in ("redis", "rediss") and is_whole and "@" not in parts.path:
            return parts
    raise RedisUrlError(
        "must be a URL that begins redis:// or rediss://, as in redis://:password@host:6379/0. "
        "In a password, write / as %2F, ? as %3F and # as %23."
    )


def _options(query: str) -> dict[str, Any]:
    options: dict[str, Any] = {}
    for position, (name, text) in enumerate(parse_qsl(query), 1):
        if name not in _OPTIONS:
            raise RedisUrlError(_unknown(name, position, may_be_secret="@" in query))
        if name in options:
            raise RedisUrlError(f"gives {name} twice.")
        read, expected = _OPTIONS[name]
        if (value := read(text)) is None:
            raise RedisUrlError(f"must give {name} as {expected}.")
        options[name] = value
    return options


def _unknown(name: str, position: int, *, may_be_secret: bool) -> str:
    if name in ("ssl", "tls"):
        return f"cannot have the option {name}. For TLS, begin it with rediss://."
    which = f"number {position}" if may_be_secret else repr(name)
    return f"has an option, {which}, that Lotwise does not take. It takes {', '.join(_OPTIONS)}."
