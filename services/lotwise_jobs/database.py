"""The connection to Redis, and the Lua scripts through which all writing goes."""

import functools
from importlib.resources import files
from typing import Any

import redis
from redis.backoff import NoBackoff
from redis.retry import Retry

TIMEOUT_SECONDS = 5.0

# What Redis raises while it is down, loading its data or failing over.
OUTAGES = (redis.ConnectionError, redis.TimeoutError, redis.ReadOnlyError)

# Scripts may write to a full Redis, so that accepted jobs still end. `submit` refuses new ones.
_SHEBANG = "#!lua flags=allow-oom\n"


class Database:
    def __init__(self, url: str) -> None:
        # redis-py types each reply as "this or an awaitable of it", which checks nothing.
        self.redis: Any = redis.Redis.from_url(
            url,
            protocol=2,
            socket_timeout=TIMEOUT_SECONDS,
            socket_connect_timeout=TIMEOUT_SECONDS,
            socket_keepalive=True,
            max_connections=1024,
            # One more try replaces a connection that a restart has closed.
            retry=Retry(NoBackoff(), 1, supported_errors=(redis.ConnectionError,)),
        )

    def run(self, script: str, *arguments: bytes | str | float) -> Any:
        return run_script(self.redis, script, *arguments)

    def microseconds(self) -> int:
        """The time by Redis's clock, the only one that the service goes by."""
        seconds, microseconds = self.redis.time()
        return int(seconds * 1_000_000 + microseconds)

    def is_reachable(self) -> bool:
        try:
            return bool(self.redis.ping())
        except redis.RedisError:
            return False

    def risky_settings(self) -> list[str]:
        """The server's settings that can lose an accepted job, as far as it tells."""
        safe = {"appendonly": "yes", "appendfsync": "always", "maxmemory-policy": "noeviction"}
        try:
            actual = self.redis.config_get(*safe)
        except redis.ResponseError:
            return []
        return [
            f"{name} is {actual[name]}, not {value}"
            for name, value in safe.items()
            if actual.get(name, value) != value
        ]


def run_script(client: redis.Redis, name: str, *arguments: bytes | str | float) -> Any:
    return client.register_script(_source(name))(args=arguments)


@functools.cache
def _source(name: str) -> str:
    parts = ("lib/basics", "lib/tasks", name)
    folder = files("lotwise_jobs") / "lua"
    return _SHEBANG + "".join((folder / f"{part}.lua").read_text("utf-8") for part in parts)


def job_key(job_id: str, *part: str) -> str:
    return ":".join(("lotwise:job", job_id, *part))


def caller_key(caller: str, *part: str) -> str:
    return ":".join(("lotwise:caller", caller, *part))
