"""Celery, set up to carry ids between the processes of one service."""

from typing import Any
from urllib.parse import urlsplit

from celery import Celery
from kombu import Queue
from kombu.transport import redis as kombu_redis
from kombu.utils.json import dumps
from redis import ConnectionPool

from lotwise_jobs.database import TIMEOUT_SECONDS, run_script

QUEUE = "lotwise:broker"

PREPARE = "lotwise.prepare"
EVALUATE = "lotwise.evaluate"
REDUCE = "lotwise.reduce"


class Channel(kombu_redis.Channel):
    def _put(self, queue: str, message: dict[str, Any], **_: object) -> None:
        with self.conn_or_acquire() as client:
            run_script(client, "push_message", dumps(message))


class Transport(kombu_redis.Transport):
    Channel = Channel


def create_celery(redis_url: str) -> Celery:
    app = Celery("lotwise", set_as_current=False)
    # Celery reads a URL's options in its own way, and would not verify a certificate by default.
    address = urlsplit(redis_url)._replace(scheme="redis", query="").geturl()
    app.conf.update(
        broker_read_url=address,
        broker_write_url=address,
        broker_use_ssl=_tls_options(redis_url),
        broker_transport=f"{__name__}:Transport",
        broker_transport_options={
            "ack_emulation": False,  # leases do this, and better
            "priority_steps": [0],
            "socket_timeout": TIMEOUT_SECONDS,
            "socket_connect_timeout": TIMEOUT_SECONDS,
            "socket_keepalive": True,
            "health_check_interval": 5,
            "max_retries": 0,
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


def _tls_options(redis_url: str) -> dict[str, Any] | None:
    if not redis_url.startswith("rediss:"):
        return None
    options = ConnectionPool.from_url(redis_url).connection_kwargs
    given = {name: value for name, value in options.items() if name.startswith("ssl_")}
    return {"ssl_cert_reqs": "required"} | given
