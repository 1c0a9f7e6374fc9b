"""The pipeline on this machine's cores. Threads suffice, as each solver is a process of its own."""

import time
from collections.abc import Callable
from concurrent.futures import FIRST_COMPLETED, Future, ThreadPoolExecutor, wait
from threading import Event

from threadpoolctl import threadpool_limits

from lotwise import pipeline
from lotwise.catalogue import Imposed
from lotwise.cores import available_cores
from lotwise.deadline import search_seconds
from lotwise.mip.solver import SolverError
from lotwise.problem import Problem
from lotwise.result import Progress, Result, StoppedBy

_POLL_SECONDS = 0.1


def run_on_pool(
    problem: Problem,
    workers: int | None,
    on_progress: Callable[[Progress], None],
    stop: Callable[[], bool],
    *,
    patterns: Imposed | None = None,
) -> Result:
    if workers is not None and workers < 1:
        raise ValueError(f"workers must be at least 1, not {workers}.")
    workers = workers or available_cores()
    pipeline.warm_up(min(workers, 2))
    # The arrays are small: BLAS threads would only take cores from the solvers.
    with threadpool_limits(limits=1, user_api="blas"):
        started = time.monotonic()
        prepared = pipeline.prepare(problem, stop=stop, patterns=patterns)
        run = _Run(prepared, workers, started + search_seconds(problem), stop)
        run.search_until_done(on_progress)
    cause: StoppedBy = "cancel" if stop() else "time_limit"
    seconds = time.monotonic() - started
    return pipeline.conclude(problem, prepared, run.search, stopped_by=cause, seconds=seconds)


class _Run:
    def __init__(
        self, prepared: pipeline.Prepared, workers: int, end: float, stop: Callable[[], bool]
    ) -> None:
        self._prepared, self._workers, self._end, self._stop = prepared, workers, end, stop
        self.search = pipeline.begin(prepared)
        self._running: dict[Future[pipeline.Outcome], int] = {}
        self._over = Event()

    def search_until_done(self, on_progress: Callable[[Progress], None]) -> None:
        with ThreadPoolExecutor(self._workers, thread_name_prefix="lotwise") as threads:
            try:
                self._reduce(threads)
                on_progress(self.search.progress)
                while self._running and not self.search.finished:
                    if wait(self._running, _POLL_SECONDS, FIRST_COMPLETED).done:
                        self._reduce(threads)
                        on_progress(self.search.progress)
            finally:
                self._over.set()

    def _stopping(self) -> bool:
        return self._over.is_set() or self._stop()

    def _reduce(self, threads: ThreadPoolExecutor) -> None:
        outcomes, crashed = [], []
        for future in [future for future in self._running if future.done()]:
            chunk_id = self._running.pop(future)
            try:
                outcomes.append(future.result())
            except (SolverError, MemoryError):
                crashed.append(chunk_id)
        left = 0.0 if self._stopping() else self._end - time.monotonic()
        prepared, search = self._prepared, self.search
        for chunk in pipeline.reduce(
            prepared, search, outcomes, given_up=crashed, workers=self._workers, seconds_left=left
        ):
            arguments = prepared, chunk, search.brief
            future = threads.submit(
                pipeline.evaluate, *arguments, seconds_left=left, stop=self._stopping
            )
            self._running[future] = chunk.id
