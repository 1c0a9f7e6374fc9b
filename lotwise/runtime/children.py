"""Child processes that answer one request at a time, and are kept for the next."""

import atexit
import contextlib
import os
import select
import subprocess
import sys
import threading
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from typing import IO, TypeVar

from lotwise.runtime import records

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

    def has_loaded(self) -> bool:
        """Without waiting. One that crashed while it loaded never has."""
        if not self._loaded and self._has_replied(0):
            self._loaded = bool(self._replies.read(1))
        return self._loaded

    def await_loading(self, give_up: Callable[[], bool] = lambda: False) -> bool:
        """Returns whether it has loaded."""
        if not self._loaded and self.await_reply(give_up) and not self.has_loaded():
            raise self._crash()
        return self._loaded

    def send(self, request: object) -> None:
        self.busy = True
        with contextlib.suppress(BrokenPipeError):  # reading the reply will say what happened
            send(self._requests, request)

    def await_reply(self, give_up: Callable[[], bool]) -> bool:
        """Returns whether one has come."""
        while not self._has_replied(_POLL_SECONDS):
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

    def _has_replied(self, within_seconds: float) -> bool:
        replies = select.poll()
        replies.register(self._replies, select.POLLIN)
        return bool(replies.poll(1000 * within_seconds))

    def _crash(self) -> SolverError:
        return SolverError(f"The solver process ended with status {self._process.wait()}.")


@dataclass
class _Family:
    """The children that run one module."""

    idle: list[Child] = field(default_factory=list)
    lent: list[Child] = field(default_factory=list)
    lock: threading.Lock = field(default_factory=threading.Lock)

    def drop_the_dead(self) -> None:
        for child in [child for child in self.idle if not child.alive]:
            self.idle.remove(child)
            child.close()

    def take_back(self, child: Child) -> None:
        with self.lock:
            self.lent.remove(child)
            if child.busy or not child.alive:
                child.close()
            else:
                self.idle.append(child)


_families: dict[tuple[int, str], _Family] = {}


def _family(module: str) -> _Family:
    # By process too, as a forked one must not share its parent's children.
    return _families.setdefault((os.getpid(), module), _Family())


@contextlib.contextmanager
def borrow(module: str) -> Iterator[Child]:
    """An idle child, or a new one. If it is left busy, it is killed."""
    family = _family(module)
    with family.lock:
        family.drop_the_dead()
        child = family.idle.pop() if family.idle else Child(module)
        family.lent.append(child)
    try:
        yield child
    finally:
        family.take_back(child)


@contextlib.contextmanager
def borrow_if_ready(module: str, most: int) -> Iterator[Child | None]:
    """An idle child that has loaded. Failing that, one more starts for later, up to `most`."""
    family = _family(module)
    with family.lock:
        family.drop_the_dead()
        if child := next(filter(Child.has_loaded, family.idle), None):
            family.idle.remove(child)
            family.lent.append(child)
        elif len(family.idle) + len(family.lent) < most:
            family.idle.append(Child(module))
    try:
        yield child
    finally:
        if child:
            family.take_back(child)


@atexit.register
def _close_idle() -> None:
    for (owner, _), family in list(_families.items()):
        while owner == os.getpid() and family.idle:
            family.idle.pop().close()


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
    data = records.dump(message)
    stream.write(len(data).to_bytes(8) + data)
    stream.flush()


def _receive(stream: IO[bytes], cls: type[_T]) -> _T | None:
    """None once the other side has gone."""
    length = int.from_bytes(stream.read(8))
    data = stream.read(length)
    return records.load(cls, data) if length and len(data) == length else None
