"""`lotwise demo`."""

import json
import os
import secrets
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import click
from redis import RedisError

from lotwise.runtime.cores import available_cores
from lotwise_cli.client import Client
from lotwise_cli.errors import Failure
from lotwise_cli.files import Output
from lotwise_cli.output import emit_result, output_options
from lotwise_cli.stack.stack import Stack, running_stack
from lotwise_cli.terminal import tell
from lotwise_jobs.database import Database
from lotwise_jobs.events import TOPIC, Events
from lotwise_jobs.processes import StopSignal
from lotwise_schemas import load_problem, load_result
from lotwise_schemas.examples import example

_EXAMPLE = "presses"
_CALLER = "demo"
_MOST_WORKERS = 2  # More would take longer to start than the example takes to plan.
_LAST_LINES = 10


@click.command()
@output_options
def demo(as_json: bool, output: Output | None) -> None:
    """Start the whole service, plan an example through it, and stop.

    The example, presses, goes in over HTTP, and its plan is read from the results topic.
    """
    stop, key = StopSignal(), secrets.token_hex(16)
    with _demo_stack(key) as stack:
        stack.wait_until_ready(lambda: stop.received)
        if stop.received:
            raise click.Abort
        try:
            event = _plan_example(stack, key, stop)
        except RedisError as error:
            raise Failure(f"Redis went away: {error}") from None
        if job_error := event["data"]["job"]["error"]:
            raise Failure(job_error["detail"])
        tell(f"Read {event['type']} from {TOPIC}.")
        emit_result(load_result(event["data"]["result"]), as_json=as_json, output=output)


@contextmanager
def _demo_stack(key: str) -> Iterator[Stack]:
    """A stack that keeps nothing, and shows its log only if something goes wrong."""
    environ = os.environ | {"LOTWISE_API_KEYS": f"{_CALLER}:{key}", "LOTWISE_API_KEYS_FILE": ""}
    workers = min(available_cores(), _MOST_WORKERS)
    with tempfile.TemporaryDirectory(prefix="lotwise-") as data, tempfile.TemporaryFile() as log:
        try:
            with running_stack(
                environ, host="127.0.0.1", port=0, workers=workers, data=Path(data), log=log
            ) as stack:
                yield stack
        except Failure:
            log.seek(0)
            for line in log.read().decode(errors="replace").splitlines()[-_LAST_LINES:]:
                tell(line)
            raise


def _plan_example(stack: Stack, key: str, stop: StopSignal) -> dict[str, Any]:
    events = Events(Database(stack.redis_url))
    cursor = events.newest_cursor(_CALLER)
    job_id = Client(stack.url, key).submit(load_problem(example(_EXAMPLE)))
    tell(f"Sent {_EXAMPLE} to {stack.url}/v1/plans.")
    while not stop.received:
        stack.check()
        for entry in events.after(_CALLER, cursor, limit=1, wait=0.2):
            cursor = entry.cursor
            if entry.job_id == job_id:
                return dict(json.loads(events.bodies([cursor])[0]))
    raise click.Abort
