"""The rows of a book that were taken for no data, until another sheet shows that they are."""

from collections.abc import Iterable

from lotwise_schemas.sheets.cells.grid import Grid
from lotwise_schemas.sheets.words.names import name_key

Line = tuple[str, int]
"""A sheet's name and a row's number."""


class SetAside:
    def __init__(self) -> None:
        self.kept: set[Line] = set()
        self.headers: set[Line] = set()
        self._rows: set[Line] = set()
        self._ids: dict[Line, tuple[str, bool]] = {}

    def add(self, line: Line, own_id: str = "", *, is_total: bool = False) -> None:
        """`own_id` is what the row would define, if it were data."""
        self._rows.add(line)
        if key := name_key(own_id):
            self._ids[line] = key, is_total

    def reconsider(self, grids: Iterable[Grid]) -> bool:
        """Keep the rows that other sheets refer to. True if the book must be read again."""
        sought = {key for key, _ in self._ids.values()}
        mentions = {
            (key, grid.name, (grid.name, row.number) in self.headers)
            for grid in (grids if sought else ())
            for row in grid.rows
            if (grid.name, row.number) not in self._rows
            and len(row.cells) - row.cells.count(None) > 1
            for cell in row.cells
            if isinstance(cell, str) and not cell.isdecimal() and (key := name_key(cell)) in sought
        }
        by_key: dict[str, list[tuple[str, bool]]] = {}
        for key, sheet, is_header in mentions:
            by_key.setdefault(key, []).append((sheet, is_header))
        for line, (key, is_total) in self._ids.items():
            # A total of the periods has its column in a wide sheet too.
            found = by_key.get(key, ())
            if any(sheet != line[0] and not (is_total and is_header) for sheet, is_header in found):
                self.kept.add(line)
        return bool(self.kept)
