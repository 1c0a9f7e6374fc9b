"""The webhooks that are still owed. They are kept in Redis, so their retries outlast a restart."""

from dataclasses import dataclass

from lotwise_jobs.database import Database


@dataclass(frozen=True)
class Webhook:
    url: str
    format: str = "json"


@dataclass(frozen=True)
class Delivery:
    job_id: str
    attempt: int
    webhook: Webhook
    caller: str
    cursor: str


class Outbox:
    def __init__(self, database: Database) -> None:
        self._database = database

    def take(self, *, seconds: float) -> Delivery | None:
        """One delivery that is due. Unless it is settled in time, it comes due again."""
        taken = self._database.run("take_webhook", round(seconds * 1000))
        if taken is None:
            return None
        job_id, attempt, url, caller, cursor, format = taken
        webhook = Webhook(url.decode(), (format or b"json").decode())
        return Delivery(job_id.decode(), attempt, webhook, caller.decode(), cursor.decode())

    def retry(self, delivery: Delivery, *, seconds: float) -> None:
        self._database.run("settle_webhook", delivery.job_id, round(seconds * 1000))

    def forget(self, delivery: Delivery) -> None:
        self._database.run("settle_webhook", delivery.job_id, "")
