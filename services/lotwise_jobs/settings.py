"""The service's settings, read from `LOTWISE_*` variables and checked before anything starts."""

import base64
import ipaddress
import math
import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from urllib.parse import urlsplit

from lotwise_jobs.redis_url import RedisUrlError, read_redis_url

LOCAL_CALLER = "local"
EMBEDDED_DATA_VARIABLE = "LOTWISE_EMBEDDED_DATA"

_NAME = re.compile(r"[A-Za-z0-9_.@-]{1,64}")
_SECRET = re.compile(r"[!-~]+")


class SettingError(Exception):
    """A setting cannot be used. The message names it, and never repeats a secret."""


@dataclass(frozen=True, kw_only=True)
class Settings:
    redis_url: str | None = field(repr=False)
    api_keys: tuple[tuple[str, str], ...] = field(repr=False)
    webhook_secrets: tuple[tuple[str, bytes], ...] = field(repr=False)
    webhook_hosts: frozenset[tuple[str, int]]
    public_url: str
    retention_days: float
    lease_seconds: float
    max_queued: int
    max_stored_mb: float
    embedded_data: str | None
    """The embedded Valkey's folder, which `serve` tells its API."""

    def require_redis(self) -> str:
        if self.redis_url is None:
            raise SettingError(
                "Set LOTWISE_REDIS_URL to the Redis that the API and the workers share, "
                "or run `lotwise serve`, which brings its own."
            )
        return self.redis_url


def read_settings(environ: Mapping[str, str]) -> Settings:
    """An empty variable counts as one that is not set."""
    given = {name: value.strip() for name, value in environ.items() if value.strip()}
    settings = Settings(
        redis_url=_redis_url(given),
        api_keys=_api_keys(given),
        webhook_secrets=_webhook_secrets(given),
        webhook_hosts=frozenset(map(_host_and_port, _items(given, "LOTWISE_WEBHOOK_HOSTS"))),
        public_url=_public_url(given),
        retention_days=_number(given, "LOTWISE_RETENTION_DAYS", 30),
        lease_seconds=_number(given, "LOTWISE_LEASE_SECONDS", 30),
        max_queued=math.ceil(_number(given, "LOTWISE_MAX_QUEUED", 1000)),
        max_stored_mb=_number(given, "LOTWISE_MAX_STORED_MB", 2048),
        embedded_data=given.get(EMBEDDED_DATA_VARIABLE),
    )
    if settings.lease_seconds < 1:
        raise SettingError("LOTWISE_LEASE_SECONDS must be at least 1.")
    return settings


def is_loopback(host: str | None) -> bool:
    try:
        return ipaddress.ip_address(host or "").is_loopback
    except ValueError:
        return host == "localhost"


def _number(given: Mapping[str, str], variable: str, default: float) -> float:
    try:
        number = float(given.get(variable, default))
    except ValueError:
        number = math.nan
    if not 0 < number <= 1e9:
        raise SettingError(f"{variable} must be a number above 0, not {given[variable]!r}.")
    return number


def _redis_url(given: Mapping[str, str]) -> str | None:
    if url := given.get("LOTWISE_REDIS_URL"):
        try:
            read_redis_url(url)
        except RedisUrlError as error:
            raise SettingError(f"LOTWISE_REDIS_URL {error}") from None
    return url


def _public_url(given: Mapping[str, str]) -> str:
    if not (url := given.get("LOTWISE_PUBLIC_URL")):
        return ""
    try:
        parts = urlsplit(url)
        if parts.scheme in ("http", "https") and parts.hostname and parts.port != 0:
            return url.rstrip("/")
    except ValueError:
        pass
    raise SettingError("LOTWISE_PUBLIC_URL must be a URL that begins http:// or https://.")


def _items(given: Mapping[str, str], variable: str) -> list[str]:
    return [item.strip() for item in re.split(r"[,\n]", given.get(variable, "")) if item.strip()]


def _named_secrets(given: Mapping[str, str], variable: str) -> list[tuple[str, str]]:
    pairs = []
    for position, item in enumerate(_items(given, variable), 1):
        name, _, secret = (part.strip() for part in item.partition(":"))
        if not (_NAME.fullmatch(name) and _SECRET.fullmatch(secret)):
            raise SettingError(
                f"Entry {position} of {variable} must be name:secret, with a name of up to 64 "
                "letters, digits and _.@- and a secret of ASCII without spaces."
            )
        pairs.append((name, secret))
    if variable in given and not pairs:
        raise SettingError(f"{variable} has no entries.")
    return pairs


def _api_keys(given: Mapping[str, str]) -> tuple[tuple[str, str], ...]:
    keys = _named_secrets(given, "LOTWISE_API_KEYS")
    if path := given.get(variable := "LOTWISE_API_KEYS_FILE"):
        try:
            text = Path(path).read_text(encoding="utf-8-sig", errors="replace")
        except OSError as error:
            raise SettingError(f"{variable}: cannot read {path}: {error.strerror}.") from error
        keys += _named_secrets({variable: text}, variable)
    owners: dict[str, str] = {}
    for name, key in keys:
        if owners.setdefault(key, name) != name:
            raise SettingError(f"The callers {owners[key]} and {name} have the same API key.")
    return tuple(keys)


def _webhook_secrets(given: Mapping[str, str]) -> tuple[tuple[str, bytes], ...]:
    secrets = []
    for name, secret in _named_secrets(given, "LOTWISE_WEBHOOK_SECRETS"):
        encoded = secret.removeprefix("whsec_").rstrip("=")
        try:
            decoded = base64.b64decode(encoded + "=" * (-len(encoded) % 4), validate=True)
        except ValueError:
            decoded = b""
        if not decoded:
            raise SettingError(
                f"LOTWISE_WEBHOOK_SECRETS: the secret of {name} must be whsec_ and then base64, "
                "as `echo whsec_$(openssl rand -base64 32)` prints."
            )
        secrets.append((name, decoded))
    return tuple(secrets)


def _host_and_port(item: str) -> tuple[str, int]:
    try:
        parts = urlsplit(f"//{item}")
        if parts.netloc == item and parts.hostname and parts.port and "@" not in item:
            return parts.hostname, parts.port
    except ValueError:
        pass
    raise SettingError(f"LOTWISE_WEBHOOK_HOSTS: {item!r} must be host:port.")
