"""The parts of the store, wired to one Redis. Nothing connects until it is used."""

from functools import cached_property
from typing import TYPE_CHECKING

from lotwise_jobs.broker import create_celery
from lotwise_jobs.database import Database
from lotwise_jobs.events import Events
from lotwise_jobs.jobs import Jobs
from lotwise_jobs.metrics import Metrics
from lotwise_jobs.outbox import Outbox
from lotwise_jobs.scheduler import Scheduler
from lotwise_jobs.settings import Settings

if TYPE_CHECKING:
    from lotwise_jobs.studies import Studies
    from lotwise_jobs.work import Work


class Store:
    def __init__(self, settings: Settings, *, counted_as: str | None = None) -> None:
        self.database = Database(settings.require_redis())
        self.celery = create_celery(self.database.address)
        self.metrics = Metrics(counted_as)
        self.jobs = Jobs(self.database, settings, self.metrics)
        self.events = Events(self.database)
        self.outbox = Outbox(self.database)
        self.scheduler = Scheduler(self.database, self.celery, self.metrics, settings.lease_seconds)

    @cached_property
    def work(self) -> "Work":
        """It brings in the engine, which only a worker process needs in order to start."""
        from lotwise_jobs.work import Work

        return Work(self.database)

    @cached_property
    def studies(self) -> "Studies":
        from lotwise_jobs.studies import Studies

        return Studies(self.database, self.jobs)
