"""How much one API process takes on at a time, so that it always has a thread for the rest."""

import threading
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager

from lotwise_api.refusal import ApiError

THREADS = 256

_WAITERS = 200
_HEAVY_REQUESTS = 2  # Each can take some hundreds of megabytes.
_HEAVY_PATIENCE_SECONDS = 20


class Capacity:
    def __init__(self, is_draining: Callable[[], bool]) -> None:
        self.is_draining = is_draining
        self._waiters = threading.Semaphore(_WAITERS)
        self._heavy = threading.Semaphore(_HEAVY_REQUESTS)

    def waiting(self) -> AbstractContextManager[None]:
        return _holding(self._waiters, 0, "Too many requests are waiting already.")

    def heavy(self) -> AbstractContextManager[None]:
        return _holding(self._heavy, _HEAVY_PATIENCE_SECONDS, "Too many large problems at once.")


@contextmanager
def _holding(places: threading.Semaphore, patience: float, detail: str) -> Iterator[None]:
    if not places.acquire(timeout=patience):
        raise ApiError(429, "busy", detail)
    try:
        yield
    finally:
        places.release()
