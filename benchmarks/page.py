"""Writing figures into docs/benchmarks.md, between the marks that name them."""

import math
import re
import sys
from collections.abc import Iterable, Sequence
from pathlib import Path

from benchmarks.problems import ROOT, asked

PAGE = ROOT / "docs/benchmarks.md"


def write_table(
    name: str, header: Sequence[str], rows: Iterable[Sequence[str]], page: Path = PAGE
) -> None:
    rows = list(rows)
    print(*map(_line, [header, *rows]), sep="\n", flush=True)
    _store(name, header, rows, page)


def write_row(name: str, header: Sequence[str], row: Sequence[str], page: Path = PAGE) -> None:
    """Replace the row that begins alike, and keep the others."""
    print(*(f"{title}: {cell}" for title, cell in zip(header, row, strict=True)), sep=" | ")
    sys.stdout.flush()
    lines = _parts(name, page)[1].strip().splitlines()
    old = [line.strip("| ").split(" | ") for line in lines[2:] if lines[0] == _line(header)]
    _store(name, header, ({each[0]: each for each in old} | {row[0]: row}).values(), page)


def has_mark(name: str, page: Path) -> bool:
    return f"<!-- {name} -->" in page.read_text(encoding="utf-8")


def _store(name: str, header: Sequence[str], rows: Iterable[Sequence[str]], page: Path) -> None:
    lines = [_line(header), _line(["---"] + ["---:"] * (len(header) - 1)), *map(_line, rows)]
    before, _, after = _parts(name, page)
    if not asked.is_trial:
        page.write_text("\n".join([before, *lines, after]), encoding="utf-8")


def _parts(name: str, page: Path) -> tuple[str, ...]:
    """The page up to a table, the table, and the rest."""
    marks = f"(.*<!-- {name} -->)(.*)(<!-- /{name} -->.*)"
    found = re.fullmatch(marks, page.read_text(encoding="utf-8"), flags=re.S)
    if not found:
        raise LookupError(f"{page} has no mark for {name}.")
    return found.groups()


def _line(row: Sequence[str]) -> str:
    return f"| {' | '.join(row)} |"


def money(profit: float | None) -> str:
    if profit is None:
        return "no plan"
    return f"{profit:,.{2 if abs(profit) < 1e7 else 0}f}".replace("-", "−")


def percent(gap: float | None) -> str:
    if gap is None:
        return "–"
    return f"{gap:,.0%}" if gap >= 0.1 or gap == 0 else f"{gap:.3%}"


def gap_in_money(profit: float | None, bound: float | None) -> str:
    return "–" if profit is None or bound is None else f"{max(bound - profit, 0):,.0f}"


def target(gap: float | None) -> str:
    return "–" if gap is None else f"{100 * gap:.2g}%"


def memory(megabytes: float) -> str:
    return f"{megabytes:,.0f} MB" if megabytes else "–"


def duration(seconds: float | None) -> str:
    if seconds is None or seconds == math.inf:
        return "–"
    return (
        f"{seconds:.{3 if seconds < 0.1 else 2 if seconds < 1 else 1 if seconds < 100 else 0}f} s"
    )
