"""Running a method in a process of its own, and watching its memory."""

import contextlib
import multiprocessing
import re
import time
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from multiprocessing.connection import Connection
from pathlib import Path

import psutil

from lotwise import Maintenance, Problem

SAMPLE_SECONDS = 0.2
_START_UP_SECONDS = 20  # for loading, and for the audit


@dataclass(frozen=True)
class Run:
    profit: float | None = None
    bound: float | None = None
    gap: float | None = None
    seconds: float | None = None
    gaps: list[tuple[float, float]] = field(default_factory=list)  # with the time of each
    megabytes: float = 0.0  # of the largest process
    maintenance: tuple[Maintenance, ...] = ()

    def seconds_to(self, gap: float) -> float | None:
        return next((seconds for seconds, proven in self.gaps if proven <= gap), None)


Method = Callable[[Problem], Run]


def measure(method: Method, problem: Problem) -> Run:
    """A method that overruns its time limit by a quarter is ended, and has no plan."""
    answers, sender = multiprocessing.Pipe()
    context = multiprocessing.get_context("spawn")
    child = context.Process(target=_send, args=(method, problem, sender))
    child.start()
    end, peak = time.monotonic() + 1.25 * problem.options.time_limit + _START_UP_SECONDS, 0.0
    try:
        while not answers.poll(SAMPLE_SECONDS) and child.is_alive() and time.monotonic() < end:
            peak = max(peak, peak_megabytes(child.pid))
        peak = max(peak, peak_megabytes(child.pid))
        if child.exitcode and child.exitcode > 0:
            raise RuntimeError(f"{method} failed on {problem.name}.")
        return replace(answers.recv() if answers.poll() else Run(), megabytes=peak)
    finally:
        child.kill()
        child.join()


def _send(method: Method, problem: Problem, sender: Connection) -> None:
    sender.send(method(problem))


def peak_megabytes(pid: int | None) -> float:
    """Of the largest of a process and its descendants."""
    peak = 0
    with contextlib.suppress(psutil.Error):
        for member in [process := psutil.Process(pid), *process.children(recursive=True)]:
            peak = max(peak, member.memory_info().rss, _high_water_mark(member.pid))
    return peak / 1e6


def _high_water_mark(pid: int) -> int:
    """Linux keeps it, so a peak between two samples is not missed."""
    with contextlib.suppress(OSError):
        if found := re.search(r"VmHWM:\s*(\d+)", Path(f"/proc/{pid}/status").read_text()):
            return 1024 * int(found[1])
    return 0
