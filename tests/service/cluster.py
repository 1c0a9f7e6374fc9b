"""A real service for tests: Valkey, `lotwise api` and `lotwise worker`, each its own process."""

import atexit
import itertools
import json
import os
import signal
import socket
import sys
import time
from contextlib import contextmanager, suppress
from functools import cache
from pathlib import Path

import psutil
import redis

from lotwise_cli.stack.valkey import Valkey
from lotwise_jobs.processes import spawn
from tests.service.caller import Caller

LOTWISE = str(Path(sys.executable).with_name("lotwise"))
PATIENCE = 90  # Seconds. Only a failing test waits this long.
_PORTS = range(22_000, 32_000)  # Below those that outgoing connections draw from.
_BLOCK = 200


def until(condition, seconds=PATIENCE):
    """The condition's first true value."""
    deadline = time.monotonic() + seconds
    while not (value := condition()):
        assert time.monotonic() < deadline, f"still false after {seconds} s"
        time.sleep(0.03)
    return value


@cache
def _own_ports():
    """A block for this process alone, also among other runs: it keeps the first port taken."""
    for first in _PORTS[::_BLOCK]:
        with suppress(OSError):
            atexit.register(socket.create_server(("127.0.0.1", first)).close)
            return itertools.cycle(range(first + 1, first + _BLOCK))
    raise AssertionError(f"No block of ports is free in {_PORTS}.")


def free_port():
    """A port that will still be free when a process that is yet to start listens on it."""
    for port in itertools.islice(_own_ports(), _BLOCK):
        with suppress(OSError), socket.create_server(("127.0.0.1", port)):
            return port
    raise AssertionError("All ports of this process's block are in use.")


def environment(**settings):
    inherited = {name: v for name, v in os.environ.items() if not name.startswith("LOTWISE_")}
    return inherited | {f"LOTWISE_{name.upper()}": str(v) for name, v in settings.items()}


def family(process):
    """A process and all that it has started."""
    parent = psutil.Process(process.pid)
    return [parent, *parent.children(recursive=True)]


def is_gone(process):
    try:
        return not process.is_running() or process.status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


@contextmanager
def frozen(process):
    """A process and its children stand still, as on a machine that has stalled."""

    def send(number):
        for member in members:
            with suppress(psutil.NoSuchProcess):
                member.send_signal(number)

    members = family(process)
    send(signal.SIGSTOP)
    try:
        yield
    finally:
        send(signal.SIGCONT)


def kill(process):
    process.kill()
    process.wait()


class Cluster:
    """Starts only Valkey. Settings are the variables' names in lower case, without LOTWISE_."""

    def __init__(self, folder, **settings):
        self.folder, self.processes = folder, []
        self.sabotage_folder = folder / "sabotage"
        self.sabotage_folder.mkdir()
        self.start_store()
        self.settings = {"redis_url": self.redis_url} | settings

    def __enter__(self):
        return self

    def __exit__(self, *_):
        for process in self.processes:
            kill(process)
        self.redis.close()

    def start_store(self):
        self._valkey = Valkey(self.folder)
        self.redis_url = self._valkey.url
        self.redis = redis.Redis.from_url(self.redis_url, decode_responses=True, protocol=2)
        self.start_valkey()

    def start_valkey(self):
        self.valkey = self._valkey.start()
        self.processes.append(self.valkey)
        until(self._answers)

    def start_api(self, port=None, prefix=(), **settings):
        """Returns a caller, whose `process` is the API."""
        port = port or free_port()
        caller = Caller(f"http://127.0.0.1:{port}")
        caller.process = self._start([*prefix, LOTWISE, "api", f"--port={port}"], settings)
        until(lambda: caller.is_answered() or caller.process.poll() is not None)
        assert caller.process.poll() is None, self.log()
        return caller

    def start_worker(self, *options, concurrency=1, **settings):
        path = [str(Path(__file__).with_name("sabotage")), os.environ.get("PYTHONPATH")]
        sabotage = {
            "PYTHONPATH": os.pathsep.join(filter(None, path)),
            "SABOTAGE": str(self.sabotage_folder),
        }
        command = [LOTWISE, "worker", f"--concurrency={concurrency}", *options]
        return self._start(command, settings, sabotage)

    def wait_for_processes(self, count):
        until(lambda: self.redis.zcount("lotwise:slots", time.time() * 1000, "+inf") == count)

    def sabotage(self, step, order):
        """See sabotage/sitecustomize.py for the orders."""
        (self.sabotage_folder / f"{step}.entered").unlink(missing_ok=True)
        (self.sabotage_folder / "order").write_text(order)
        (self.sabotage_folder / "order").replace(self.sabotage_folder / step)

    def stop_sabotage(self):
        for step in ("prepare", "evaluate", "reduce"):
            (self.sabotage_folder / step).unlink(missing_ok=True)

    def entered(self, step):
        """The process id of each entry into a step since it was sabotaged."""
        with suppress(FileNotFoundError):
            return list(map(int, (self.sabotage_folder / f"{step}.entered").read_text().split()))
        return []

    def events(self, job_id=None):
        events = [json.loads(entry["event"]) for _, entry in self.redis.xrange("lotwise:results")]
        return [event for event in events if job_id in (None, event["id"])]

    def leases_recovered(self):
        return int(self.redis.hget("lotwise:counters", "leases_recovered") or 0)

    def wait_until_idle(self):
        until(lambda: not self.redis.exists("lotwise:pending", "lotwise:leases", "lotwise:broker"))

    def log(self):
        return (self.folder / "service.log").read_text()

    def _start(self, command, settings, variables=None):
        env = environment(**self.settings | settings) | (variables or {})
        env["TMPDIR"] = str(self.folder)  # What is killed cannot clear up after itself.
        with (self.folder / "service.log").open("ab") as log:
            self.processes.append(spawn(command, env=env, stderr=log))
        return self.processes[-1]

    def _answers(self):
        with suppress(redis.ConnectionError):
            return self.redis.ping()
