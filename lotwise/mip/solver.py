"""Solving in a child process.

HiGHS cannot be interrupted and overruns its time limit, and both solvers write to the standard
streams. A child process can be killed the moment that its answer is no longer wanted.
"""

import atexit
import contextlib
import os
import select
import subprocess
import sys
from collections import defaultdict
from dataclasses import replace

from lotwise.deadline import Deadline
from lotwise.mip.protocol import Request, Solution, receive, send

_OVERRUN_SECONDS = 1.0
_POLL_SECONDS = 0.05


class SolverError(RuntimeError):
    """The solver crashed, or gave up on a model."""


class _SolverProcess:
    def __init__(self) -> None:
        environment = {"PYTHONPATH": os.pathsep.join(sys.path), "OPENBLAS_NUM_THREADS": "1"}
        self._process = subprocess.Popen(
            [sys.executable, "-P", "-m", "lotwise.mip.backend"],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
            env=os.environ | environment,
            start_new_session=True,  # Ctrl-C is for the parent to handle
        )
        assert self._process.stdin
        assert self._process.stdout
        self._requests, self._replies = self._process.stdin, self._process.stdout
        self._ready = False

    @property
    def alive(self) -> bool:
        return self._process.poll() is None

    def await_ready(self) -> None:
        if not self._ready:
            self._reply()
            self._ready = True

    def solve(self, request: Request, deadline: Deadline) -> Solution | None:
        """None if the deadline came first; the process is then still busy."""
        self.await_ready()
        with contextlib.suppress(BrokenPipeError):  # reading the reply will say what happened
            send(self._requests, replace(request, seconds=deadline.seconds_left))
        replies = select.poll()
        replies.register(self._replies, select.POLLIN)
        while not replies.poll(1000 * _POLL_SECONDS):
            if deadline.stop() or deadline.seconds_left < -_OVERRUN_SECONDS:
                return None
        return self._reply()

    def close(self) -> None:
        self._process.kill()
        with contextlib.suppress(BrokenPipeError), self._process:
            pass

    def _reply(self) -> Solution:
        reply = receive(self._replies, Solution)
        if reply is None:
            raise SolverError(f"The solver process ended with status {self._process.wait()}.")
        return reply


# By the id of the process that owns them: a forked child must not share its parent's.
_idle: defaultdict[int, list[_SolverProcess]] = defaultdict(list)


def start_solvers(count: int) -> None:
    """Have this many solver processes loaded and waiting."""
    idle = _idle[os.getpid()]
    fresh = [_SolverProcess() for _ in range(count - len(idle))]
    for process in fresh:
        process.await_ready()
    idle.extend(fresh)


def solve(request: Request, deadline: Deadline) -> Solution:
    """The solver's answer by the deadline; an empty one if it has none by then."""
    if deadline():
        return Solution()
    process, solution = _take_process(), None
    try:
        solution = process.solve(request, deadline)
    finally:
        if solution is None:
            process.close()
    if solution is None:
        return Solution()
    _idle[os.getpid()].append(process)
    if solution.error:
        raise SolverError(solution.error)
    return solution


def _take_process() -> _SolverProcess:
    with contextlib.suppress(IndexError):
        while not (process := _idle[os.getpid()].pop()).alive:
            process.close()
        return process
    return _SolverProcess()


@atexit.register
def _close_idle() -> None:
    for process in _idle.pop(os.getpid(), []):
        process.close()
