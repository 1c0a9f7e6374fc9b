"""The pipeline on this machine's cores."""

import time
from collections.abc import Callable
from concurrent.futures import FIRST_COMPLETED, Future, ThreadPoolExecutor, wait
from threading import Event

from threadpoolctl import threadpool_limits

from lotwise.data.problem import Problem
from lotwise.data.result import Progress, Result, StoppedBy
from lotwise.driver import evaluators, pipeline
from lotwise.formulation.catalogue import Imposed
from lotwise.runtime.cores import local_workers
from lotwise.runtime.deadline import Deadline, search_seconds

_POLL_SECONDS = 0.1


def run_on_pool(
    problem: Problem,
    workers: int | None,
    on_progress: Callable[[Progress], None],
    stop: Callable[[], bool],
    *,
    since: float | None = None,
    patterns: Imposed | None = None,
) -> Result:
    """The time limit counts from `since` on the monotonic clock, or else from this call."""
    since = time.monotonic() if since is None else since
    if workers is not None and workers < 1:
        raise ValueError(f"workers must be at least 1, not {workers}.")
    workers = local_workers(workers)
    if workers > 1:
        evaluators.load_one()
    pipeline.warm_up()
    # The arrays are small: BLAS threads would only take cores from the solvers.
    with threadpool_limits(limits=1, user_api="blas"):
        started = time.monotonic()
        prepared = pipeline.prepare(problem, stop=stop, patterns=patterns)
        run = _Run(prepared, workers, started + search_seconds(problem, started - since), stop)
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
        self._running: dict[Future[pipeline.Outcome | None], int] = {}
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
            if outcome := future.result():
                outcomes.append(outcome)
            else:
                crashed.append(chunk_id)
        left = 0.0 if self._stopping() else self._end - time.monotonic()
        prepared, search, deadline = (
            self._prepared,
            self.search,
            Deadline(self._end, self._stopping),
        )
        for chunk in pipeline.reduce(
            prepared, search, outcomes, given_up=crashed, workers=self._workers, seconds_left=left
        ):
            future = threads.submit(evaluators.evaluate, prepared, chunk, search.brief, deadline)
            self._running[future] = chunk.id
