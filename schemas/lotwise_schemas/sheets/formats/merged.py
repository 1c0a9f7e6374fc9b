"""Merged cells: a value holds for each cell that it covers, but a title or a note is said once."""

from collections.abc import Iterable, Mapping
from typing import NamedTuple

from lotwise import Notice
from lotwise_schemas.faults import InvalidInput, SheetFault
from lotwise_schemas.limits import MAX_CELLS
from lotwise_schemas.sheets.cells.grid import Cell, Row, Spot


class Area(NamedTuple):
    """Merged cells. Rows count from 1 and columns from 0, and the last of each is included."""

    top: int
    left: int
    bottom: int
    right: int


def fill_merged(sheet: str, rows: Mapping[int, Row], areas: Iterable[Area]) -> list[Notice]:
    """Fill in the rows that hold anything, and say where a figure may have been meant as a sum."""
    waiting = sorted(areas, reverse=True)
    filler = _Filler(sheet)
    for number, row in rows.items():
        while waiting and waiting[-1].top <= number:
            if (area := waiting.pop()).top in rows:
                filler.begin(area, rows[area.top].at(area.left))
        filler.fill(row)
        if not (waiting or filler.open):
            break
    return filler.notices


class _Filler:
    def __init__(self, sheet: str) -> None:
        self.sheet = sheet
        self.open: list[tuple[Area, Cell]] = []
        self.notices: list[Notice] = []
        self._headed: set[int] = set()
        self._cells_left = MAX_CELLS

    def begin(self, area: Area, cell: Cell) -> None:
        if cell is not None:
            self.open.append((area, cell))

    def fill(self, row: Row) -> None:
        self.open = [each for each in self.open if each[0].bottom >= row.number]
        for area, cell in self.open:
            self._put(row, area.left, cell)
        first = next(n for n, cell in enumerate(row.cells) if cell is not None)
        for area, cell in self.open:
            # What opens a row is a title, a note or the row's name, however wide it is.
            if first < area.left < area.right:
                self._spread(row, area, cell)
        self._headed.update(n for n, cell in enumerate(row.cells) if cell is not None)

    def _spread(self, row: Row, area: Area, cell: Cell) -> None:
        """Only under a header. So a header is not repeated, and a cell made wide stays one."""
        self._spend(area.right - area.left)
        columns = [n for n in range(area.left + 1, area.right + 1) if n in self._headed]
        for column in columns:
            self._put(row, column, cell)
        if columns and row.number == area.top and isinstance(cell, int | float) and cell:
            start = Spot(self.sheet, area.top, area.left)
            end = Spot(self.sheet, area.bottom, area.right)
            message = (
                f"{start}:{end.cell} is merged, so {cell:.15g} is read in each of its cells. If it "
                "is their sum, give each cell its share."
            )
            self.notices.append(Notice(code="merged_cells", message=message))

    def _put(self, row: Row, column: int, cell: Cell) -> None:
        missing = column + 1 - len(row.cells)
        self._spend(max(missing, 1))
        row.cells.extend([None] * missing)
        row.cells[column] = cell

    def _spend(self, cells: int) -> None:
        self._cells_left -= cells
        if self._cells_left < 0:
            detail = f"Merged cells cover more than {MAX_CELLS:,} cells, which is the limit."
            raise InvalidInput([SheetFault("limit_exceeded", "", detail, self.sheet, None)])
