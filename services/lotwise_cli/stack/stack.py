"""Valkey, the API and a worker, started together, kept running and stopped together."""

import time
from collections.abc import Callable, Iterator, Mapping
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass
from functools import partial
from http.client import HTTPConnection, HTTPException
from pathlib import Path
from typing import IO

from lotwise_cli.errors import Failure
from lotwise_cli.stack.options import listen, load_settings
from lotwise_cli.stack.valkey import Valkey
from lotwise_jobs import processes
from lotwise_jobs.metrics import FOLDER_VARIABLE, metrics_folder
from lotwise_jobs.processes import Process
from lotwise_jobs.settings import EMBEDDED_DATA_VARIABLE

_STOP_SECONDS = 10
_RESTART_SECONDS = 1
_REDIS_SECONDS = 15  # For a Redis of the user's own. The embedded one may have much to load.
_ANY_ADDRESS = {"0.0.0.0": "127.0.0.1", "::": "::1", "": "127.0.0.1"}


class _Member:
    def __init__(self, name: str, start: Callable[[], Process], hint: str = "") -> None:
        self.name, self.hint, self._start = name, hint, start
        self.start()

    def start(self) -> None:
        self.process = self._start()
        self.started_at = time.monotonic()

    def describe_exit(self) -> str | None:
        status = self.process.poll()
        if status is None:
            return None
        return f"{self.name} {processes.describe_exit(status)}.{self.hint}"


@dataclass(frozen=True)
class Stack:
    host: str
    port: int
    redis_url: str
    is_embedded: bool
    members: list[_Member]

    @property
    def url(self) -> str:
        return f"http://{f'[{self.host}]' if ':' in self.host else self.host}:{self.port}"

    def wait_until_ready(self, stop: Callable[[], bool]) -> None:
        """Until the API answers and can write to Redis, or `stop` is true."""
        away_since = None
        while not stop() and (status := self._probe()) != 200:
            self.check()
            if status == 503 and not self.is_embedded:
                away_since = away_since or time.monotonic()
                if time.monotonic() - away_since > _REDIS_SECONDS:
                    raise Failure(
                        "The Redis in LOTWISE_REDIS_URL cannot be reached, or written to."
                    )
            time.sleep(0.02 if away_since is None else 1)

    def check(self) -> None:
        for member in self.members:
            if cause := member.describe_exit():
                raise Failure(cause)

    def revive(self) -> Iterator[str]:
        """Start again what has died, and say what that was."""
        for member in self.members:
            cause = member.describe_exit()
            if cause and time.monotonic() - member.started_at > _RESTART_SECONDS:
                member.start()
                yield cause

    def _probe(self) -> int | None:
        connection = HTTPConnection(self.host, self.port, timeout=10)
        try:
            connection.request("GET", "/readyz")
            return connection.getresponse().status
        except (OSError, HTTPException):
            return None
        finally:
            connection.close()


@contextmanager
def running_stack(
    environ: Mapping[str, str],
    *,
    host: str,
    port: int,
    workers: int,
    data: Path,
    log: IO[bytes] | None = None,
) -> Iterator[Stack]:
    settings = load_settings(environ, needs_redis=False)
    with listen(settings, host, port) as tried:
        port = tried.getsockname()[1]
    with ExitStack() as cleanup:
        # In one folder, so that the API's /metrics has the worker's counts too.
        counts = cleanup.enter_context(metrics_folder())
        redis_url, stores = settings.redis_url, []
        variables = {**environ, FOLDER_VARIABLE: counts}
        if redis_url is None:
            valkey = Valkey(data)
            redis_url, variables[EMBEDDED_DATA_VARIABLE] = valkey.url, str(data.resolve())
            stores = [_Member("Valkey", valkey.start, f" Its log is {valkey.log}.")]
            cleanup.callback(_stop, stores)

        def lotwise(*arguments: str) -> Callable[[], Process]:
            # In a session of its own, Ctrl-C reaches it only through us, and Valkey goes last.
            return partial(
                processes.spawn,
                processes.python("-m", "lotwise_cli.stack", *arguments),
                env=variables | {"LOTWISE_REDIS_URL": redis_url},
                stderr=log,
                start_new_session=True,
            )

        services = [
            _Member("The worker", lotwise("worker", f"--concurrency={workers}")),
            _Member("The API", lotwise("api", f"--host={host}", f"--port={port}")),
        ]
        cleanup.callback(_stop, services)
        yield Stack(_ANY_ADDRESS.get(host, host), port, redis_url, bool(stores), stores + services)


def _stop(members: list[_Member]) -> None:
    processes.stop_all((member.process for member in members), seconds=_STOP_SECONDS)
