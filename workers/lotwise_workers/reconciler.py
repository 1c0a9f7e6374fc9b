"""The loop, run by every worker, that finds lost messages and expired leases."""

import logging
import time

from redis import RedisError

from lotwise_jobs.store import Store

log = logging.getLogger(__name__)

_ROUND_SECONDS = 0.25

# After an outage every lease looks expired. Its holder gets this long to renew it.
_SETTLING_SECONDS = 2


class Reconciler:
    def __init__(self, store: Store) -> None:
        self._store = store
        self._connected_at: float | None = None
        self._has_warned = False

    def keep_reconciling(self) -> None:
        while True:
            try:
                self._reconcile()
            except RedisError as error:
                if not self._has_warned:
                    log.warning("Redis is away", extra={"cause": str(error)})
                self._connected_at, self._has_warned = None, True
            time.sleep(_ROUND_SECONDS)

    def _reconcile(self) -> None:
        if self._connected_at is None:
            for risk in self._store.database.risky_settings():
                log.warning("Redis can lose jobs", extra={"cause": risk})
            self._connected_at = time.monotonic()
        settled = time.monotonic() - self._connected_at > _SETTLING_SECONDS
        self._store.scheduler.reconcile(expire_leases=settled)
        if self._has_warned:
            log.info("Redis is back")
            self._has_warned = False
