"""A running solve's profit, bound and gap, on standard error."""

import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from rich import progress as rich_progress
from rich.console import Console

from lotwise import Progress
from lotwise_cli.figures import gap_text, money_format
from lotwise_cli.terminal import tell

_SECONDS_BETWEEN_LINES = 2.0


def _describe(progress: Progress) -> str:
    amounts = {"profit": progress.profit, "bound": progress.bound}
    known = {name: amount for name, amount in amounts.items() if amount is not None}
    spell = money_format(known.values())
    parts = [f"{name} {spell(amount)}" for name, amount in known.items()]
    if progress.profit is None:
        parts.insert(0, "looking for a first plan")
    if progress.gap is not None:
        parts.append(f"gap {gap_text(progress.gap)}")
    return "  ".join(parts)


@contextmanager
def live_progress(
    describe: Callable[[Progress], str] = _describe,
) -> Iterator[Callable[[Progress], None]]:
    """Yields what to call with each new `Progress`.

    A terminal gets one line that changes in place and is gone at the end; a log gets a new line
    now and then.
    """
    console = Console(stderr=True)
    if not (sys.stderr.isatty() and console.is_interactive):
        yield _Log(describe).show
        return
    columns = (
        rich_progress.SpinnerColumn("dots" if console.encoding.startswith("utf") else "line"),
        rich_progress.TimeElapsedColumn(),
        rich_progress.TextColumn("{task.description}"),
    )
    with rich_progress.Progress(
        *columns, console=console, transient=True, redirect_stdout=False, refresh_per_second=5
    ) as line:
        task = line.add_task(describe(Progress()), total=None)
        yield lambda progress: line.update(task, description=describe(progress))


class _Log:
    def __init__(self, describe: Callable[[Progress], str]) -> None:
        self.describe = describe
        self.started = time.monotonic()
        self.next_line_at = self.started
        self.shown = describe(Progress())

    def show(self, progress: Progress) -> None:
        now, text = time.monotonic(), self.describe(progress)
        if text != self.shown and now >= self.next_line_at:
            elapsed = now - self.started
            tell(f"{elapsed:6.1f} s  {text}")
            # Ever further apart, so that a day's solve fills a page and not a disk.
            self.next_line_at = now + max(_SECONDS_BETWEEN_LINES, elapsed / 10)
            self.shown = text
