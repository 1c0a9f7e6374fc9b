"""Writing figures into docs/benchmarks.md, between the marks that name them."""

import math
import re
from collections.abc import Iterable, Sequence

from benchmarks.problems import ROOT

_PAGE = ROOT / "docs/benchmarks.md"


def write_table(name: str, header: Sequence[str], rows: Iterable[Sequence[str]]) -> None:
    lines = [_line(header), _line(["---"] + ["---:"] * (len(header) - 1)), *map(_line, rows)]
    table = "\n".join([f"<!-- {name} -->", *lines, f"<!-- /{name} -->"])
    page = _PAGE.read_text(encoding="utf-8")
    page, found = re.subn(f"<!-- {name} -->.*<!-- /{name} -->", lambda _: table, page, flags=re.S)
    if not found:
        raise LookupError(f"{_PAGE} has no mark for {name}.")
    _PAGE.write_text(page, encoding="utf-8")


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
