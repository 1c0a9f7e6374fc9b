"""`lotwise worker`."""

import click

from lotwise.runtime.cores import available_cores
from lotwise_cli.stack.options import bind, load_settings
from lotwise_workers.worker import run_worker


@click.command()
@click.option(
    "--concurrency",
    type=click.IntRange(1, 1024),
    metavar="N",
    help="Run this many tasks at a time, each in its own process. Default: one for each core.",
)
@click.option(
    "--metrics-port",
    type=click.IntRange(1, 65535),
    metavar="P",
    help="Serve /metrics and /healthz on this port.",
)
@click.option(
    "--metrics-host",
    default="127.0.0.1",
    show_default=True,
    metavar="H",
    help="Serve them on this address; in a container, 0.0.0.0.",
)
def worker(concurrency: int | None, metrics_port: int | None, metrics_host: str) -> None:
    """Run one worker, on the Redis in LOTWISE_REDIS_URL.

    On Ctrl-C or SIGTERM it hands its work back and exits within seconds.
    """
    settings = load_settings(needs_redis=True)
    listener = bind(metrics_host, metrics_port) if metrics_port else None
    run_worker(settings, concurrency or available_cores(), listener)
