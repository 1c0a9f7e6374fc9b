"""What a Redis says of itself: whether Lotwise can run on it, and whether it can lose jobs."""

import shutil
from contextlib import suppress
from dataclasses import replace
from typing import Any

from redis import RedisError, ResponseError

from lotwise_jobs.database import Database
from lotwise_jobs.settings import Settings

_OLDEST_RELEASE = 7  # The first whose scripts take flags. Valkey calls itself Redis 7.2.
_SAFE = {"appendonly": "yes", "appendfsync": "always", "maxmemory-policy": "noeviction"}
_NEEDED = f"Lotwise needs Valkey, or Redis {_OLDEST_RELEASE} or later, as a single primary."
_LEAST_FREE_BYTES = 2**20
_NO_SUCH_DATABASE = ("DB index is out of range", "SELECT is not allowed")


def unfitness(database: Database) -> str | None:
    """Why the service cannot run on this server. None if it can, or if the server does not say."""
    try:
        info = database.redis.info()
    except RedisError as error:  # The database is chosen as each connection is made.
        if database.address.db and any(words in str(error) for words in _NO_SUCH_DATABASE):
            first = Database(replace(database.address, db=0))
            return unfitness(first) or f"The server has no database {database.address.db}."
        return None
    mode, version = info.get("server_mode", info.get("redis_mode")), info.get("redis_version")
    if info.get("cluster_enabled") or mode == "cluster":
        return f"The server is in cluster mode. {_NEEDED}"
    if mode == "sentinel":
        return f"The server is a Sentinel. {_NEEDED}"
    major = str(version).partition(".")[0]
    if major.isdecimal() and int(major) < _OLDEST_RELEASE:
        return f"The server is Redis {version}. {_NEEDED}"
    return None


def risky_settings(database: Database) -> list[str]:
    """The server's settings that can lose an accepted job, as far as it tells."""
    actual: dict[str, Any] = {}
    with suppress(ResponseError):
        info = database.redis.info()
        actual["appendonly"] = {0: "no", 1: "yes"}.get(info.get("aof_enabled"))
        actual["maxmemory-policy"] = info.get("maxmemory_policy")
    with suppress(ResponseError):  # Managed services disable CONFIG.
        actual |= database.redis.config_get(*_SAFE)
    return [
        f"{name} is {actual[name]}, not {safe}"
        for name, safe in _SAFE.items()
        if actual.get(name) not in (None, safe)
    ]


def embedded_disk_is_full(settings: Settings) -> bool:
    """With `appendfsync always` a server that cannot write exits, and tells no client why."""
    with suppress(OSError):
        if settings.embedded_data:
            return shutil.disk_usage(settings.embedded_data).free < _LEAST_FREE_BYTES
    return False
