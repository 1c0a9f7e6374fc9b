"""One HTTP request to a Lotwise server, and its failures in plain words."""

import ipaddress
import json
from collections.abc import Mapping
from http.client import HTTPException
from typing import Any
from urllib import request
from urllib.error import HTTPError
from urllib.parse import urlsplit

from lotwise_cli.errors import BadInput, Failure

# Advancing a large problem may take a minute.
_TIMEOUT_SECONDS = 120


class Unreachable(Failure):
    """No reply. From a server that has never answered, that is most likely a wrong address."""

    retry_after = 0.0

    def __init__(self, message: str, *, may_pass: bool) -> None:
        super().__init__(message)
        self.may_pass = may_pass


class Refused(Failure):
    """A reply that is an error."""

    def __init__(self, reply: HTTPError) -> None:
        self.status = reply.code
        self.body = _json_object(reply.read()) or {}
        self.may_pass = self.status in (429, 502, 503, 504)
        wait = reply.headers.get("Retry-After", "")
        self.retry_after = float(wait) if wait.isdecimal() else 0.0
        words = [f"The server answered {self.status} {reply.reason}.", self.body.get("detail")]
        if self.status == 401:
            words.append("Set LOTWISE_API_KEY to one of its keys.")
        if location := reply.headers.get("Location"):
            words.append(f"It has moved to {location}")
        super().__init__(" ".join(str(each) for each in words if each))


class _NoRedirects(request.HTTPRedirectHandler):
    """Following one would hand the key to another host, and turn a POST into a GET."""

    def redirect_request(self, *args: Any, **kwargs: Any) -> None:
        return None


class Transport:
    def __init__(self, url: str, key: str | None) -> None:
        self.url = url.rstrip("/")
        # A proxy cannot reach this machine's own loopback.
        proxies = request.ProxyHandler({} if _is_loopback(_host(url)) else None)
        self._opener = request.build_opener(proxies, _NoRedirects)
        self._headers = {"Accept": "application/json"}
        self._has_answered = False
        if key := (key or "").strip():
            if not (key.isascii() and key.isprintable()):
                raise BadInput("LOTWISE_API_KEY has characters that a key cannot have.")
            self._headers["Authorization"] = f"Bearer {key}"

    def send(
        self, method: str, path: str, body: bytes | None, headers: Mapping[str, str]
    ) -> dict[str, Any]:
        asked = request.Request(self.url + path, body, {**self._headers, **headers}, method=method)
        try:
            content = self._exchange(asked)
        except (OSError, HTTPException) as error:
            cause = getattr(error, "reason", error)
            message = f"Cannot reach {self.url}: {getattr(cause, 'strerror', None) or cause}."
            raise Unreachable(message, may_pass=self._has_answered) from None
        if (reply := _json_object(content)) is None:
            raise self.stranger()
        self._has_answered = True
        return reply

    def _exchange(self, asked: request.Request) -> bytes:
        try:
            with self._opener.open(asked, timeout=_TIMEOUT_SECONDS) as reply:
                return bytes(reply.read())
        except HTTPError as reply:
            with reply:
                raise Refused(reply) from None

    def stranger(self) -> Failure:
        return Failure(f"{self.url} does not answer like a Lotwise server.")


def _host(url: str) -> str:
    try:
        parts = urlsplit(url)
        plain = url.isascii() and url.isprintable() and not set(url) & set(" @?#")
        if plain and parts.scheme in ("http", "https") and parts.hostname and parts.port != 0:
            return parts.hostname.encode("idna").decode()
    except ValueError:
        pass
    raise BadInput("--server must be a plain URL, such as http://127.0.0.1:8000.")


def _is_loopback(host: str) -> bool:
    try:
        return ipaddress.ip_address(host).is_loopback
    except ValueError:
        return host == "localhost"


def _json_object(content: bytes) -> dict[str, Any] | None:
    try:
        value = json.loads(content)
    except (ValueError, RecursionError):
        return None
    return value if isinstance(value, dict) else None
