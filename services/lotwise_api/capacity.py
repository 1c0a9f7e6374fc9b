"""How much one API process takes on at a time, so that it has a thread and memory for the rest."""

import threading
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager

from lotwise_api.refusal import ApiError

THREADS = 256

_WAITERS = 200
_UPLOADS = 16
_HEAVY_REQUESTS = 2
_IN_LINE = 16
_PATIENCE_SECONDS = 20
_BUSY = "Too many large problems at once."


class Capacity:
    def __init__(self, is_draining: Callable[[], bool]) -> None:
        self.is_draining = is_draining
        self._waiters = threading.Semaphore(_WAITERS)
        self._uploads = threading.Semaphore(_UPLOADS)
        self._heavy = threading.Semaphore(_HEAVY_REQUESTS)
        self._heaviest = threading.Lock()
        self._in_line = threading.Semaphore(_IN_LINE)

    def waiting(self) -> AbstractContextManager[None]:
        return _holding(self._waiters, 0, "Too many requests are waiting already.")

    def uploading(self) -> AbstractContextManager[None]:
        """For a body that is kept on disk until its turn."""
        return _holding(self._uploads, _PATIENCE_SECONDS, _BUSY)

    def heavy(self) -> AbstractContextManager[None]:
        """For work that takes some tens of megabytes."""
        return _holding(self._heavy, _PATIENCE_SECONDS, _BUSY)

    def heaviest(self) -> AbstractContextManager[object]:
        """For an upload that takes some hundreds. `uploading` keeps the line for it short."""
        return self._heaviest

    def in_line(self) -> AbstractContextManager[None]:
        """For a request that is answered aside."""
        return _holding(self._in_line, 0, "Too many requests for large plans are in line already.")


@contextmanager
def _holding(places: threading.Semaphore, patience: float, detail: str) -> Iterator[None]:
    if not places.acquire(timeout=patience):
        raise ApiError(429, "busy", detail)
    try:
        yield
    finally:
        places.release()
