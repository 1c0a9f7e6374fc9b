"""What the API does in the background: call webhooks, and expire old jobs and replies.

They are here and not in the workers because those may be scaled to none.
"""

import logging
import threading
import time
from contextlib import suppress
from dataclasses import dataclass
from functools import partial
from http.client import HTTPException

from redis import RedisError

from lotwise_api.aside.replies import Replies
from lotwise_api.webhooks import TIMEOUT_SECONDS, WebhookRefusedError, call_webhook
from lotwise_jobs.outbox import Delivery
from lotwise_jobs.processes import in_background
from lotwise_jobs.settings import Settings
from lotwise_jobs.store import Store

log = logging.getLogger(__name__)

_ROUND_SECONDS = 0.25
_SENDERS = 16

# The waits double from a second up to an hour, so these attempts span a day.
_ATTEMPTS = 36
_LONGEST_WAIT_SECONDS = 3600
_LONGEST_ASKED_WAIT_SECONDS = 86_400


@dataclass(frozen=True)
class _Failure:
    cause: str
    """In words that hold neither the URL nor the receiver's reply."""
    is_final: bool = False
    retry_after: float = 0


class Chores:
    def __init__(self, settings: Settings, store: Store, replies: Replies) -> None:
        self._settings = settings
        self._store = store
        self._replies = replies
        self._senders = threading.Semaphore(_SENDERS)

    def keep_going(self) -> None:
        while True:
            self._replies.expire()
            with suppress(RedisError):  # Requests and workers log an outage already.
                self._store.jobs.expire()
                while self._start_delivery():
                    pass
            time.sleep(_ROUND_SECONDS)

    def _start_delivery(self) -> bool:
        with self._senders:  # Take none until there is a sender for it.
            delivery = self._store.outbox.take(seconds=TIMEOUT_SECONDS + 5)
        if delivery:
            self._senders.acquire()
            in_background(partial(self._deliver, delivery))
        return delivery is not None

    def _deliver(self, delivery: Delivery) -> None:
        try:
            failure = self._attempt(delivery)
            if failure and not failure.is_final and delivery.attempt < _ATTEMPTS:
                wait = _wait(delivery.attempt, failure.retry_after)
                self._store.outbox.retry(delivery, seconds=wait)
                outcome = "retried"
            else:
                self._store.outbox.forget(delivery)
                outcome = "given_up" if failure else "delivered"
            self._store.metrics.webhooks.labels(outcome).inc()
            cause = failure and failure.cause
            about = {"job_id": delivery.job_id, "attempt": delivery.attempt, "cause": cause}
            level = logging.WARNING if failure else logging.INFO
            log.log(level, "webhook called", extra=about | {"outcome": outcome})
        except RedisError:
            pass  # It comes due again by itself.
        finally:
            self._senders.release()

    def _attempt(self, delivery: Delivery) -> _Failure | None:
        events = self._store.events.bodies([delivery.cursor])
        if not events:
            return _Failure("the event has left the topic")
        try:
            reply = call_webhook(self._settings, delivery, events[0])
        except WebhookRefusedError as error:
            return _Failure(str(error))
        except (OSError, HTTPException) as error:
            return _Failure(type(error).__name__)
        if 200 <= reply.status < 300:
            return None
        return _Failure(f"status {reply.status}", reply.status == 410, reply.retry_after)


def _wait(attempt: int, retry_after: float) -> float:
    backoff = min(2.0 ** (attempt - 1), _LONGEST_WAIT_SECONDS)
    return max(backoff, min(retry_after, _LONGEST_ASKED_WAIT_SECONDS))
