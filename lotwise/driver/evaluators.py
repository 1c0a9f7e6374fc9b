"""Evaluating chunks from several threads at once.

The bound and the dives are many short NumPy calls, which threads can only take in turns. So while
one thread evaluates in this process, the others use child processes. No chunk waits for a child:
loading one takes longer than many a whole solve.
"""

import threading
import traceback
from collections.abc import Callable
from dataclasses import dataclass
from typing import IO

from lotwise.driver import pipeline
from lotwise.driver.pipeline import Brief, Chunk, Outcome, Prepared
from lotwise.runtime.children import (
    Child,
    SolverError,
    borrow_if_ready,
    open_replies,
    requests,
    send,
)
from lotwise.runtime.cores import available_cores
from lotwise.runtime.deadline import Deadline

_MODULE = "lotwise.driver.evaluators"
_threads_here: set[int] = set()


@dataclass(frozen=True)
class _Order:
    chunk: Chunk | None = None  # None: stop the one that is running
    brief: Brief | None = None
    seconds_left: float = 0.0
    prepared: Prepared | None = None  # None: the same as last time


@dataclass(frozen=True)
class _Reply:
    outcome: Outcome | None = None
    bug: str | None = None


def load_one() -> None:
    """Have a child process load meanwhile."""
    with borrow_if_ready(_MODULE, most=1):
        pass


def evaluate(prepared: Prepared, chunk: Chunk, brief: Brief, deadline: Deadline) -> Outcome | None:
    """As `pipeline.evaluate`; None if a process crashed or memory ran out."""
    thread = threading.get_ident()
    _threads_here.add(thread)
    try:
        if len(_threads_here) > 1:
            with borrow_if_ready(_MODULE, most=max(1, available_cores() - 1)) as child:
                if child:
                    _threads_here.discard(thread)
                    return _evaluate_in(child, prepared, chunk, brief, deadline)
        return _evaluate_here(prepared, chunk, brief, deadline)
    except SolverError:
        return None
    finally:
        _threads_here.discard(thread)


def _evaluate_here(
    prepared: Prepared, chunk: Chunk, brief: Brief, deadline: Deadline
) -> Outcome | None:
    left = deadline.seconds_left
    try:
        return pipeline.evaluate(prepared, chunk, brief, seconds_left=left, stop=deadline.stop)
    except (SolverError, MemoryError):
        return None


def _evaluate_in(
    child: Child, prepared: Prepared, chunk: Chunk, brief: Brief, deadline: Deadline
) -> Outcome | None:
    news = None if child.remembers is prepared else prepared
    child.send(_Order(chunk, brief, 0.0 if deadline() else deadline.seconds_left, news))
    child.remembers = prepared
    if not child.await_reply(deadline.stop):
        child.send(_Order())
    reply = child.reply(_Reply)
    if reply.bug:
        raise RuntimeError(f"A chunk failed in a child process:\n{reply.bug}")
    return reply.outcome


def _serve() -> None:
    pipeline.warm_up()
    replies, prepared, stopped = open_replies(), None, threading.Event()
    for order in requests(_Order):
        if order.chunk is None:
            stopped.set()
            continue
        prepared, stopped = order.prepared or prepared, threading.Event()
        arguments = prepared, order, stopped.is_set, replies
        threading.Thread(target=_answer, args=arguments, daemon=True).start()


def _answer(
    prepared: Prepared, order: _Order, stop: Callable[[], bool], replies: IO[bytes]
) -> None:
    assert order.chunk is not None
    assert order.brief is not None
    deadline = Deadline.after(order.seconds_left, stop)
    try:
        send(replies, _Reply(_evaluate_here(prepared, order.chunk, order.brief, deadline)))
    except Exception:
        send(replies, _Reply(bug=traceback.format_exc()))


if __name__ == "__main__":
    _serve()
