"""Child processes that answer one request at a time, and are kept for the next."""

import atexit
import contextlib
import os
import select
import subprocess
import sys
from collections import defaultdict
from collections.abc import Callable, Iterator
from typing import IO, TypeVar

from lotwise import records

_T = TypeVar("_T")

_POLL_SECONDS = 0.05


class SolverError(RuntimeError):
    """A child process crashed, or its solver gave up on a model."""


class Child:
    """Runs a module, whose side of the talk is `requests` and `open_replies`."""

    def __init__(self, module: str) -> None:
        environment = {"PYTHONPATH": os.pathsep.join(sys.path), "OPENBLAS_NUM_THREADS": "1"}
        self._process = subprocess.Popen(
            [sys.executable, "-P", "-m", module],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
            env=os.environ | environment,
            start_new_session=True,  # Ctrl-C is for the parent to handle
        )
        assert self._process.stdin
        assert self._process.stdout
        self._requests, self._replies = self._process.stdin, self._process.stdout
        self._loaded = False
        self.busy = False  # it owes a reply
        self.remembers: object = None  # what it was last given to keep

    @property
    def alive(self) -> bool:
        return self._process.poll() is None

    def await_loading(self, give_up: Callable[[], bool] = lambda: False) -> bool:
        """Returns whether it has loaded."""
        if not self._loaded and self.await_reply(give_up):
            self._loaded = bool(self._replies.read(1))
            if not self._loaded:
                raise self._crash()
        return self._loaded

    def send(self, request: object) -> None:
        self.busy = True
        with contextlib.suppress(BrokenPipeError):  # reading the reply will say what happened
            send(self._requests, request)

    def await_reply(self, give_up: Callable[[], bool]) -> bool:
        """Returns whether one has come."""
        replies = select.poll()
        replies.register(self._replies, select.POLLIN)
        while not replies.poll(1000 * _POLL_SECONDS):
            if give_up():
                return False
        return True

    def reply(self, cls: type[_T]) -> _T:
        reply = _receive(self._replies, cls)
        if reply is None:
            raise self._crash()
        self.busy = False
        return reply

    def close(self) -> None:
        self._process.kill()
        with contextlib.suppress(BrokenPipeError), self._process:
            pass

    def _crash(self) -> SolverError:
        return SolverError(f"The solver process ended with status {self._process.wait()}.")


# By the id of the process that owns them, as a forked one must not share its parent's; then module.
_idle: defaultdict[int, defaultdict[str, list[Child]]] = defaultdict(lambda: defaultdict(list))


@contextlib.contextmanager
def borrow(module: str) -> Iterator[Child]:
    """An idle child, or a new one. If it is left busy, it is killed."""
    idle = _idle[os.getpid()][module]
    child = _take_living(idle) or Child(module)
    try:
        yield child
    finally:
        if child.busy or not child.alive:
            child.close()
        else:
            idle.append(child)


def _take_living(idle: list[Child]) -> Child | None:
    with contextlib.suppress(IndexError):
        while not (child := idle.pop()).alive:
            child.close()
        return child
    return None


@atexit.register
def _close_idle() -> None:
    for idle in _idle.pop(os.getpid(), {}).values():
        for child in idle:
            child.close()


def open_replies() -> IO[bytes]:
    """In the child: the stream to `send` on. Opening it tells the parent that loading is over."""
    # The solvers print to standard output, so replies need a descriptor of their own.
    replies = os.fdopen(os.dup(1), "wb")
    os.dup2(os.open(os.devnull, os.O_WRONLY), 1)
    replies.write(b".")
    replies.flush()
    return replies


def requests(cls: type[_T]) -> Iterator[_T]:
    """In the child. Answer each in a thread, so that the process can end as its parent does."""
    while request := _receive(sys.stdin.buffer, cls):
        yield request
    os._exit(0)


def send(stream: IO[bytes], message: object) -> None:
    data = records.dump(message, compress=False)
    stream.write(len(data).to_bytes(8) + data)
    stream.flush()


def _receive(stream: IO[bytes], cls: type[_T]) -> _T | None:
    """None once the other side has gone."""
    length = int.from_bytes(stream.read(8))
    data = stream.read(length)
    return records.load(cls, data) if length and len(data) == length else None
