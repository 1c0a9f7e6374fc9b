"""Whether a row's figures are the sums of the rows next to it."""

import math
from collections.abc import Iterable, Sequence
from functools import cache
from itertools import accumulate
from typing import NamedTuple

from lotwise_schemas.sheets.cells.grid import Grid, Row
from lotwise_schemas.sheets.cells.numbers import figure_in

# A CSV file holds what its cells showed, each rounded by itself.
_ROUNDING = 0.005


class Agreement(NamedTuple):
    """Of a row with some rows: in how many columns it is their sum or their mean, or neither."""

    is_whole: bool = False
    sums: int = 0
    means: int = 0
    summands: int = 0
    misses: int = 0


class Sums:
    def __init__(
        self, grid: Grid, rows: Sequence[Row], columns: Sequence[int], left_out: Iterable[int]
    ) -> None:
        self._grid, self._rows, self._columns = grid, rows, columns
        self._left_out = set(left_out)
        self._counted = [0, *accumulate(n not in self._left_out for n in range(len(rows)))]
        self._running = cache(self._accumulate)

    def _accumulate(self, column: int, mark: str) -> tuple[list[float], list[int]]:
        figures = [
            None if n in self._left_out else figure_in(row.at(column), self._grid, mark)
            for n, row in enumerate(self._rows)
        ]
        sums = [0.0, *accumulate(each or 0.0 for each in figures)]
        return sums, [0, *accumulate(each is not None for each in figures)]

    def best(self, index: int, spans: Iterable[tuple[int, int]]) -> Agreement:
        """Over each span of rows, with either decimal mark."""
        row, found = self._rows[index], [Agreement()]
        spans = [(start, end) for start, end in spans if self._counted[start] < self._counted[end]]
        for mark in ".,":
            read = {column: figure_in(row.at(column), self._grid, mark) for column in self._columns}
            figures = {column: each for column, each in read.items() if each}
            found += (self._agreement(figures, mark, *span) for span in spans if figures)
            if max(found).is_whole:
                break
        return max(found)

    def _agreement(self, figures: dict[int, float], mark: str, start: int, end: int) -> Agreement:
        sums = means = 0
        for column, figure in figures.items():
            totals, counts = self._running(column, mark)
            total, count = totals[end] - totals[start], counts[end] - counts[start]
            if _is_close(figure, total, count):
                sums += 1
            elif count and _is_close(figure, total / count, 1):
                means += 1
        misses = len(figures) - sums - means
        return Agreement(not misses, sums, means, self._counted[end] - self._counted[start], misses)


def _is_close(figure: float, exact: float, terms: int) -> bool:
    slack = min(_ROUNDING * (terms + 1), abs(figure) / 100)
    return math.isclose(figure, exact, rel_tol=1e-7, abs_tol=slack)
