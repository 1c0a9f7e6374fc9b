"""Which URLs may be called, and one call, signed as the Standard Webhooks specification says."""

import base64
import hmac
import socket
import threading
import time
from contextlib import closing, suppress
from dataclasses import dataclass
from datetime import UTC
from email.utils import parsedate_to_datetime
from http.client import HTTPConnection, HTTPSConnection
from urllib.parse import SplitResult, urlsplit

from lotwise_jobs.outbox import Delivery
from lotwise_jobs.settings import Settings

TIMEOUT_SECONDS = 10
LEAST_SECRET_BYTES = 24

# The body is the same. A CloudEvents receiver takes it for an event only under the second type.
MEDIA_TYPES = {"json": "application/json", "cloudevents": "application/cloudevents+json"}

_DEFAULT_PORTS = {"http": 80, "https": 443}


@dataclass(frozen=True)
class Reply:
    status: int
    retry_after: float
    """The seconds for which the receiver asks to be left alone."""


class WebhookRefusedError(Exception):
    """The operator's settings do not allow this webhook."""


def check_webhook(settings: Settings, caller: str, url: str) -> None:
    if not settings.webhook_hosts:
        raise WebhookRefusedError(
            "This service sends no webhooks: LOTWISE_WEBHOOK_HOSTS is not set."
        )
    if not _secrets(settings, caller):
        raise WebhookRefusedError(f"LOTWISE_WEBHOOK_SECRETS has no secret for the caller {caller}.")
    if _address(_parse(url)) not in settings.webhook_hosts:
        raise WebhookRefusedError("The webhook's host and port are not in LOTWISE_WEBHOOK_HOSTS.")


def call_webhook(settings: Settings, delivery: Delivery, event: bytes) -> Reply:
    """`http.client` follows no redirect and uses no proxy."""
    check_webhook(settings, delivery.caller, delivery.webhook.url)  # The settings may have changed.
    url, timestamp = _parse(delivery.webhook.url), str(int(time.time()))
    signed = f"{delivery.job_id}.{timestamp}.".encode() + event
    signatures = (hmac.digest(key, signed, "sha256") for key in _secrets(settings, delivery.caller))
    headers = {
        "Content-Type": MEDIA_TYPES[delivery.webhook.format],
        "User-Agent": "Lotwise",
        "webhook-id": delivery.job_id,
        "webhook-timestamp": timestamp,
        "webhook-signature": " ".join(f"v1,{base64.b64encode(s).decode()}" for s in signatures),
    }
    target = (url.path or "/") + (f"?{url.query}" if url.query else "")
    connect = HTTPSConnection if url.scheme == "https" else HTTPConnection
    with closing(connect(*_address(url), timeout=TIMEOUT_SECONDS)) as connection:
        # The socket's timeout is for each read, which a reply sent byte by byte never reaches.
        deadline = threading.Timer(TIMEOUT_SECONDS, _cut_off, [connection])
        deadline.daemon = True
        deadline.start()
        try:
            connection.request("POST", target, event, headers)
            reply = connection.getresponse()
            return Reply(reply.status, _seconds_until(reply.getheader("Retry-After", "")))
        finally:
            deadline.cancel()


def short_secrets(settings: Settings) -> set[str]:
    """The names that have a secret shorter than the specification allows."""
    return {name for name, secret in settings.webhook_secrets if len(secret) < LEAST_SECRET_BYTES}


def _seconds_until(retry_after: str) -> float:
    """The header has a number of seconds or a date. One that has neither asks for nothing."""
    with suppress(ValueError, OverflowError):
        if retry_after.strip().isdecimal():
            return float(retry_after)
        date = parsedate_to_datetime(retry_after)
        return date.replace(tzinfo=date.tzinfo or UTC).timestamp() - time.time()
    return 0


def _cut_off(connection: HTTPConnection) -> None:
    if line := connection.sock:
        with suppress(OSError):
            line.shutdown(socket.SHUT_RDWR)


def _secrets(settings: Settings, caller: str) -> list[bytes]:
    return [secret for name, secret in settings.webhook_secrets if name == caller]


def _parse(url: str) -> SplitResult:
    with suppress(ValueError):
        parts = urlsplit(url)
        plain = url.isascii() and url.isprintable() and not set(url) & set(" \\")
        if plain and parts.scheme in _DEFAULT_PORTS and parts.port != 0 and parts.username is None:
            return parts
    raise WebhookRefusedError(
        "A webhook is an http:// or https:// URL in ASCII, with no user name."
    )


def _address(url: SplitResult) -> tuple[str, int]:
    return url.hostname or "", url.port or _DEFAULT_PORTS[url.scheme]
