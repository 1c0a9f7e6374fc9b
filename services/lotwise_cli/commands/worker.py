"""`lotwise worker`."""

import click

from lotwise.cores import available_cores
from lotwise_cli.stack.options import load_settings
from lotwise_workers.worker import run_worker


@click.command()
@click.option(
    "--concurrency",
    type=click.IntRange(1, 1024),
    metavar="N",
    help="Run this many tasks at a time, each in its own process. Default: one for each core.",
)
def worker(concurrency: int | None) -> None:
    """Run one worker, on the Redis in LOTWISE_REDIS_URL.

    On Ctrl-C or SIGTERM it hands its work back and exits within seconds.
    """
    run_worker(load_settings(needs_redis=True), concurrency or available_cores())
