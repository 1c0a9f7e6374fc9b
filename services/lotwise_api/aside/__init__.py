"""Requests that are too large for a thread of the API, and are answered by a process of their own.

A large plan takes a gigabyte and a minute to convert. In a thread that would slow every other
request, and the memory would stay with the process. So a view that finds its work large calls
`go_aside`, and a child process runs the same view on the same request. The children of one
`lotwise api` take turns, which bounds its memory, and each reply is streamed from a file.
"""

from flask import g


class GoAside(Exception):  # noqa: N818
    def __init__(self, keep_as: str | None) -> None:
        super().__init__(keep_as)
        self.keep_as = keep_as


def go_aside(*, keep_as: str | None = None) -> None:
    """Leave the view, unless this is the child. What it has done so far must be safe to repeat.

    A reply that can never change is kept for a while under `keep_as`, which begins with its job's
    id. So it is made once for all who ask, and for one who gave up waiting and asks again.
    """
    if not g.get("is_aside"):
        raise GoAside(keep_as)
