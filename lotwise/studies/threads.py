"""A study on this machine's cores."""

import math
from collections.abc import Callable
from concurrent.futures import FIRST_COMPLETED, Future, ThreadPoolExecutor, wait
from itertools import islice
from threading import Event
from typing import Any, TypeVar

from threadpoolctl import threadpool_limits

from lotwise.data.result import Progress
from lotwise.runtime.cores import local_workers
from lotwise.runtime.deadline import Deadline
from lotwise.studies.study import AnyStudy, Study

_Answer = TypeVar("_Answer")

_POLL_SECONDS = 0.1


def run_study(
    study: Study[Any, _Answer],
    *,
    workers: int | None = None,
    on_progress: Callable[[Progress], None] = lambda _: None,
    stop: Callable[[], bool] = lambda: False,
) -> _Answer | None:
    """The study's answer. Once `stop` is true: what there is of it, which may be nothing."""
    over = Event()
    run = _Run(study, local_workers(workers), lambda: over.is_set() or stop())
    with threadpool_limits(limits=1, user_api="blas"), ThreadPoolExecutor(run.workers) as threads:
        try:
            run.until_done(threads, on_progress)
        finally:
            over.set()
    return study.conclude(run.drafts, "cancel")


class _Run:
    def __init__(self, study: AnyStudy, workers: int, stop: Callable[[], bool]) -> None:
        self._study, self.workers, self._turn = study, workers, Deadline(math.inf, stop)
        self.drafts: dict[int, Any] = {}
        self._running: dict[int, Future[Any]] = {}
        self._ended: set[int] = set()

    def until_done(
        self, threads: ThreadPoolExecutor, on_progress: Callable[[Progress], None]
    ) -> None:
        self._start_parts(threads)
        while self._running:
            on_progress(Progress(chunks_done=len(self._ended), chunks_total=self._study.parts))
            wait(self._running.values(), _POLL_SECONDS, FIRST_COMPLETED)
            self._collect_drafts()
            self._start_parts(threads)

    def _start_parts(self, threads: ThreadPoolExecutor) -> None:
        waiting = (part for part in self._study.ready(self._ended) if part not in self._running)
        for part in islice(waiting, 0 if self._turn() else self.workers - len(self._running)):
            self._running[part] = threads.submit(
                self._study.advance, part, dict(self.drafts), self._turn
            )

    def _collect_drafts(self) -> None:
        for part in [part for part, future in self._running.items() if future.done()]:
            if draft := self._running.pop(part).result():
                self.drafts[part] = draft
                if draft.done:
                    self._ended.add(part)
