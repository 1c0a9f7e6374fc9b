"""Writing figures into docs/benchmarks.md, between the marks that name them."""

import math
import re
from collections.abc import Iterable, Sequence

from benchmarks.problems import ROOT

_PAGE = ROOT / "docs/benchmarks.md"


def write_table(name: str, header: Sequence[str], rows: Iterable[Sequence[str]]) -> None:
    lines = [_line(header), _line(["---"] + ["---:"] * (len(header) - 1)), *map(_line, rows)]
    before, _, after = _parts(name)
    _PAGE.write_text("\n".join([before, *lines, after]), encoding="utf-8")


def update_table(name: str, header: Sequence[str], rows: Iterable[Sequence[str]]) -> None:
    """Replace the rows that begin alike, and keep the others."""
    fresh = {row[0]: row for row in rows}
    old = [line.strip("| ").split(" | ") for line in _parts(name)[1].strip().splitlines()[2:]]
    kept = {row[0]: row for row in old if len(row) == len(header)}
    write_table(name, header, (kept | fresh).values())


def _parts(name: str) -> tuple[str, ...]:
    """The page up to a table, the table, and the rest."""
    marks = f"(.*<!-- {name} -->)(.*)(<!-- /{name} -->.*)"
    found = re.fullmatch(marks, _PAGE.read_text(encoding="utf-8"), flags=re.S)
    if not found:
        raise LookupError(f"{_PAGE} has no mark for {name}.")
    return found.groups()


def _line(row: Sequence[str]) -> str:
    line = f"| {' | '.join(row)} |"
    print(line, flush=True)
    return line


def money(profit: float | None) -> str:
    if profit is None:
        return "no plan"
    return f"{profit:,.{2 if abs(profit) < 1e7 else 0}f}".replace("-", "−")


def percent(gap: float | None) -> str:
    if gap is None:
        return "–"
    return f"{gap:,.0%}" if gap >= 0.1 or gap == 0 else f"{gap:.3%}"


def duration(seconds: float | None) -> str:
    if seconds is None or seconds == math.inf:
        return "–"
    return (
        f"{seconds:.{3 if seconds < 0.1 else 2 if seconds < 1 else 1 if seconds < 100 else 0}f} s"
    )
