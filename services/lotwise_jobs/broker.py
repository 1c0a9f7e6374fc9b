"""Celery, set up to carry ids between the processes of one service."""

from typing import Any
from urllib.parse import quote

from celery import Celery
from kombu import Queue
from kombu.transport import redis as kombu_redis
from kombu.utils.json import dumps

from lotwise_jobs.connections import Connection, TlsConnection
from lotwise_jobs.database import run_script
from lotwise_jobs.redis_url import RedisAddress

QUEUE = "lotwise:broker"

PREPARE = "lotwise.prepare"
EVALUATE = "lotwise.evaluate"
REDUCE = "lotwise.reduce"


class Channel(kombu_redis.Channel):
    """The one place that reaches below kombu's public interface, which has no setting for either.

    Its connections must follow a failover. And it must push with a script, since a full Redis
    refuses a plain LPUSH and the jobs that fill it could then never end.
    """

    connection_class = Connection
    connection_class_ssl = TlsConnection

    def _put(self, queue: str, message: dict[str, Any], **_: object) -> None:
        with self.conn_or_acquire() as client:
            run_script(client, "push_message", dumps(message))


class Transport(kombu_redis.Transport):
    Channel = Channel


def create_celery(address: RedisAddress) -> Celery:
    app = Celery("lotwise", set_as_current=False)
    app.conf.update(
        broker_read_url=_bare_url(address),
        broker_write_url=_bare_url(address),
        broker_use_ssl=address.tls,
        broker_transport=f"{__name__}:Transport",
        broker_transport_options={
            "ack_emulation": False,  # leases do this, and better
            "priority_steps": [0],
            "health_check_interval": 5,
            "max_retries": 0,
            **address.options,
        },
        broker_connection_retry_on_startup=True,
        broker_connection_max_retries=None,
        broker_channel_error_retry=True,
        task_queues=[Queue(QUEUE, no_declare=True)],
        task_default_queue=QUEUE,
        task_publish_retry_policy={"max_retries": 1, "interval_start": 0},
        task_ignore_result=True,
        task_serializer="json",
        accept_content=["json"],
        worker_prefetch_multiplier=1,
        worker_enable_remote_control=False,
        worker_cancel_long_running_tasks_on_connection_loss=True,
    )
    return app


def _bare_url(address: RedisAddress) -> str:
    """With nothing in it that Celery could read in a way of its own."""
    login = ":".join(quote(part or "", safe="") for part in (address.username, address.password))
    host = f"[{address.host}]" if ":" in address.host else address.host
    return f"redis://{login}@{host}:{address.port}/{address.db}"
