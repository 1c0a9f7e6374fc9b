"""`lotwise serve`."""

import logging
import os
import time
from pathlib import Path

import click

from lotwise.runtime.cores import available_cores
from lotwise_cli.stack.options import address_options
from lotwise_cli.stack.stack import running_stack
from lotwise_jobs.logs import log_as_json
from lotwise_jobs.processes import StopSignal

log = logging.getLogger(__name__)


@click.command()
@address_options
@click.option(
    "--workers",
    type=click.IntRange(1, 1024),
    metavar="N",
    help="Run this many tasks at a time. Default: one for each core.",
)
@click.option(
    "--data",
    type=click.Path(file_okay=False, path_type=Path),
    metavar="DIR",
    help="Where the embedded Valkey keeps the jobs. Default: ~/.local/share/lotwise.",
)
def serve(host: str, port: int, workers: int | None, data: Path | None) -> None:
    """Run the API and its workers until interrupted.

    Without LOTWISE_REDIS_URL it also runs an embedded Valkey. Jobs outlast a restart.
    """
    if data and os.environ.get("LOTWISE_REDIS_URL", "").strip():
        raise click.UsageError("--data is for the embedded Valkey, but LOTWISE_REDIS_URL is set.")
    stop = StopSignal()
    log_as_json()
    with running_stack(
        os.environ,
        host=host,
        port=port,
        workers=workers or available_cores(),
        data=data or _default_data(),
    ) as stack:
        stack.wait_until_ready(lambda: stop.received)
        if not stop.received:
            click.echo(f"Lotwise is at {stack.url} (try {stack.url}/docs). Ctrl-C stops it.")
        while not stop.received:
            for cause in stack.revive():
                log.warning("process started again", extra={"cause": cause})
            time.sleep(0.1)


def _default_data() -> Path:
    return Path(os.environ.get("XDG_DATA_HOME") or Path.home() / ".local/share", "lotwise")
