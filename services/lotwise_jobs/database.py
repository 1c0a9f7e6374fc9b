"""The connection to Redis, and the Lua scripts through which all writing goes."""

import functools
from importlib.resources import files
from typing import Any

import redis
from redis.backoff import NoBackoff
from redis.retry import Retry

from lotwise_jobs.connections import Connection, TlsConnection
from lotwise_jobs.redis_url import RedisAddress, read_redis_url

# Scripts may write to a full Redis, so that accepted jobs still end. `submit` refuses new ones.
_SHEBANG = "#!lua flags=allow-oom\n"


class Database:
    def __init__(self, url: str | RedisAddress) -> None:
        self.address = address = read_redis_url(url) if isinstance(url, str) else url
        self._pool = redis.ConnectionPool(
            connection_class=TlsConnection if address.tls else Connection,
            on_lost=self._reconnect_all,
            host=address.host,
            port=address.port,
            db=address.db,
            username=address.username,
            password=address.password,
            protocol=2,
            # One more try replaces a connection that a restart or a failover has closed.
            retry=Retry(NoBackoff(), 1, supported_errors=(redis.ConnectionError,)),
            **{"max_connections": 1024, **address.options, **(address.tls or {})},
        )
        # redis-py types each reply as "this or an awaitable of it", which checks nothing.
        self.redis: Any = redis.Redis(connection_pool=self._pool)

    def run(self, script: str, *arguments: bytes | str | float) -> Any:
        return run_script(self.redis, script, *arguments)

    def microseconds(self) -> int:
        """The time by Redis's clock, the only one that the service goes by."""
        seconds, microseconds = self.redis.time()
        return int(seconds * 1_000_000 + microseconds)

    def try_write(self) -> None:
        """Raises what any write would."""
        self.run("probe")

    def is_writable(self) -> bool:
        try:
            self.try_write()
        except redis.RedisError:
            return False
        return True

    def _reconnect_all(self) -> None:
        """A connection that only reads would never find out, and serve the old primary's data."""
        self._pool.update_active_connections_for_reconnect()
        self._pool.disconnect(inuse_connections=False)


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
