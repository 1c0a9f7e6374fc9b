"""The gauges: the whole service as Redis has it, the same from every API process."""

import json
from collections.abc import Iterator, Mapping
from contextlib import suppress

from prometheus_client.core import GaugeMetricFamily
from prometheus_client.registry import Collector
from redis import RedisError

from lotwise_jobs.database import Database


class Gauges(Collector):
    def __init__(self, database: Database) -> None:
        self._database = database

    def collect(self) -> Iterator[GaugeMetricFamily]:
        """While Redis is away the others are left out, as a 0 would be untrue."""
        census = None
        with suppress(RedisError):
            census = json.loads(self._database.run("census"))
        yield _gauge("redis_up", "Whether Redis answered this scrape.", int(census is not None))
        if census is None:
            return
        yield _by_state("jobs", "Jobs in the store.", census["jobs"])
        yield _by_state("chunks", "Unfinished tasks: chunks, prepare and reduce.", census["tasks"])
        yield _gauge(
            "workers", "Live worker processes, which run a task each.", census["processes"]
        )
        yield _gauge(
            "oldest_queued_seconds",
            "Age of the oldest job that no worker has started, or 0.",
            census["oldest_queued"] / 1000,
        )
        if "used_bytes" in census:
            yield _gauge("redis_used_bytes", "Memory that Redis uses.", census["used_bytes"])
            yield _gauge("redis_max_bytes", "Redis's maxmemory, or 0.", census["max_bytes"])


def _gauge(name: str, meaning: str, value: float) -> GaugeMetricFamily:
    return GaugeMetricFamily(f"lotwise_{name}", meaning, value)


def _by_state(name: str, meaning: str, counts: Mapping[str, int]) -> GaugeMetricFamily:
    family = GaugeMetricFamily(f"lotwise_{name}", meaning, labels=["state"])
    for state, count in sorted(counts.items()):
        family.add_metric([state], count)
    return family
