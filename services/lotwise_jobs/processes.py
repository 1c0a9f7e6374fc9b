"""Child processes that never outlive their parent."""

import os
import signal
import subprocess
import sys
import threading
import time
from collections.abc import Callable, Iterable, Sequence
from typing import Any

from lotwise_jobs import tethered

Process = subprocess.Popen[bytes]


def spawn(command: Sequence[str], **options: Any) -> Process:
    """Start a child that is killed when this thread ends, so call it from one that outlasts it."""
    options = {"stdin": subprocess.DEVNULL, "stdout": subprocess.DEVNULL} | options
    tether = [sys.executable, "-I", "-S", tethered.__file__, str(os.getpid())]
    return subprocess.Popen([*tether, *command], **options)


def python(*arguments: str) -> list[str]:
    """A command for this interpreter, which imports nothing from the current folder."""
    return [sys.executable, "-P", *arguments]


def stop_all(processes: Iterable[Process], *, seconds: float) -> None:
    """Ask processes to end, and kill those that have not in time."""
    processes = list(processes)
    deadline = time.monotonic() + seconds
    for process in processes:
        process.terminate()
    for process in processes:
        try:
            process.wait(max(0, deadline - time.monotonic()))
        except subprocess.TimeoutExpired:
            process.kill()
            process.wait()


def describe_exit(status: int) -> str:
    return f"was killed by signal {-status}" if status < 0 else f"exited with status {status}"


class StopSignal:
    """Notes Ctrl-C, SIGTERM and a closed terminal, for a main loop that polls."""

    def __init__(self) -> None:
        self.received = False
        for number in (signal.SIGINT, signal.SIGTERM, signal.SIGHUP):
            if number != signal.SIGHUP or signal.getsignal(number) != signal.SIG_IGN:  # nohup
                signal.signal(number, self._receive)

    def _receive(self, *_: object) -> None:
        self.received = True


def in_background(target: Callable[[], object]) -> None:
    threading.Thread(target=target, daemon=True).start()
