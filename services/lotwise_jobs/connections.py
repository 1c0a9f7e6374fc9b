"""Connections to Redis that follow a failover, and that tell an outage from a fault of ours."""

from collections.abc import Callable
from typing import Any

import redis
from redis.exceptions import MasterDownError


class WritesRefusedError(redis.ResponseError):
    """Redis answers, but takes no writes for now."""


class DiskError(WritesRefusedError):
    """Redis cannot write to its disk."""


# What Redis raises while it is down, loading its data, failing over or out of disk.
OUTAGES = (redis.ConnectionError, redis.TimeoutError, WritesRefusedError)


class Connection(redis.Connection):
    """After a failover the address leads to the new primary, but open connections to the old one.

    That is now a replica, and may never hang up. So at its first refusal this connection hangs up
    itself, and raises what makes its client connect again. `on_lost` is for the client's others.
    """

    def __init__(self, *, on_lost: Callable[[], None] = lambda: None, **options: Any) -> None:
        self._on_lost = on_lost
        super().__init__(**options)  # type: ignore[no-untyped-call]

    def read_response(self, *args: Any, **kwargs: Any) -> Any:
        try:
            return super().read_response(*args, **kwargs)
        except redis.TimeoutError:  # A primary that has vanished would time each of them out.
            self._on_lost()
            raise
        except redis.ResponseError as error:
            if _is_from_replica(error):
                self.disconnect()  # type: ignore[no-untyped-call]
                self._on_lost()
                raise redis.ConnectionError(f"The server is a replica: {error}") from error
            if str(error).startswith("MISCONF"):
                raise DiskError(str(error)) from error
            if str(error).startswith(("NOREPLICAS", "BUSY ")):
                raise WritesRefusedError(str(error)) from error
            raise


class TlsConnection(Connection, redis.SSLConnection):
    """The same over TLS."""


def _is_from_replica(error: redis.ResponseError) -> bool:
    # A client that was blocked as its server became a replica is told UNBLOCKED.
    is_unblocked = str(error).startswith("UNBLOCKED")
    return is_unblocked or isinstance(error, redis.ReadOnlyError | MasterDownError)
