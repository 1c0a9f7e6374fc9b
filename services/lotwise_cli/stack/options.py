"""What the service's commands share: their settings and their address."""

import os
import socket
from collections.abc import Callable, Mapping
from typing import Any, TypeVar

import click

from lotwise_cli.errors import BadInput, Failure
from lotwise_jobs.database import Database
from lotwise_jobs.fitness import unfitness
from lotwise_jobs.settings import SettingError, Settings, is_loopback, read_settings

_Command = TypeVar("_Command", bound=Callable[..., Any])


def address_options(command: _Command) -> _Command:
    """Give a command the parameters `host` and `port`."""
    host = click.option(
        "--host",
        default="127.0.0.1",
        show_default=True,
        metavar="H",
        help="Listen here. Any address but loopback needs LOTWISE_API_KEYS.",
    )
    port = click.option(
        "--port",
        type=click.IntRange(0, 65535),
        default=8000,
        show_default=True,
        metavar="P",
        help="0 takes a free port.",
    )
    return host(port(command))


def load_settings(environ: Mapping[str, str] = os.environ, *, needs_redis: bool) -> Settings:
    try:
        settings = read_settings(environ)
        if needs_redis:
            settings.require_redis()
    except SettingError as error:
        raise BadInput(str(error)) from None
    # One that does not answer yet may be starting too, so only one that answers is refused.
    if settings.redis_url and (cause := unfitness(Database(settings.redis_url))):
        raise BadInput(f"LOTWISE_REDIS_URL cannot be used. {cause}")
    return settings


def listen(settings: Settings, host: str, port: int) -> socket.socket:
    if not settings.api_keys and not is_loopback(host):
        raise BadInput(
            f"Without API keys Lotwise listens only on loopback, not on {host!r}. "
            "Set LOTWISE_API_KEYS to name:key pairs."
        )
    return bind(host, port)


def bind(host: str, port: int) -> socket.socket:
    try:
        family = socket.AF_INET6 if ":" in host else socket.AF_INET
        return socket.create_server((host, port), family=family)
    except OSError as error:
        cause = os.strerror(error.errno) if error.errno and error.errno > 0 else "No such host"
        raise Failure(f"Cannot listen on {host}:{port}: {cause}.") from None
