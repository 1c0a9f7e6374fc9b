"""The loop, run by every worker, that finds lost messages and expired leases."""

import logging
import time

from redis import RedisError

from lotwise_jobs.fitness import risky_settings, unfitness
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
        self._risks: list[str] = []

    def keep_reconciling(self) -> None:
        while True:
            try:
                self._reconcile()
            except RedisError as error:
                if not self._has_warned:
                    cause = unfitness(self._store.database) or str(error)
                    log.warning("Redis is away", extra={"cause": cause})
                self._connected_at, self._has_warned = None, True
            time.sleep(_ROUND_SECONDS)

    def _reconcile(self) -> None:
        since = self._connected_at
        settled = since is not None and time.monotonic() - since > _SETTLING_SECONDS
        self._store.scheduler.reconcile(expire_leases=settled)
        if self._has_warned:
            log.info("Redis is back")
            self._has_warned = False
        if since is None:
            self._warn_of_risks()
            self._connected_at = time.monotonic()

    def _warn_of_risks(self) -> None:
        """After an outage it may be another server, with other settings."""
        known, self._risks = self._risks, risky_settings(self._store.database)
        for risk in self._risks:
            if risk not in known:
                log.warning("Redis can lose jobs", extra={"cause": risk})
