"""Which cell each part of the JSON data came from, so that a schema's faults can name it."""

import re
from collections.abc import Iterator, Mapping

from lotwise_schemas.faults import Fault
from lotwise_schemas.sheets.cells.grid import Spot

# A schema counts rows without the header and empty rows, which would contradict the cell.
_ROW_LABEL = re.compile(r"^[\w ]+ in row \d+: ")


class Places:
    def __init__(self) -> None:
        self._spots: dict[str, tuple[Spot, Mapping[str, int]]] = {}
        self._moved: dict[str, str] = {}

    def mark(self, pointer: str, spot: Spot, columns: Mapping[str, int] | None = None) -> None:
        """Note where a value is. For a row, `columns` has the column of each pointer within it."""
        self._spots[pointer] = spot, columns or {}

    def move(self, old: str, new: str) -> None:
        """What was marked at `old`, and all that it holds, is at `new` in the data."""
        self._moved[new] = old

    def find(self, pointer: str) -> Spot | None:
        """The cell of this value, or else of the nearest thing that holds it."""
        for outer in _outwards(pointer):
            if outer in self._moved:
                return self.find(self._moved[outer] + pointer[len(outer) :])
            if outer in self._spots:
                spot, columns = self._spots[outer]
                inner = (columns[p] for p in _outwards(pointer[len(outer) :]) if p in columns)
                return spot._replace(column=next(inner, spot.column))
        return None

    def locate(self, fault: Fault) -> Fault:
        if spot := self.find(fault.pointer):
            return spot.fault(fault.code, fault.pointer, _ROW_LABEL.sub("", fault.detail))
        return fault


def _outwards(pointer: str) -> Iterator[str]:
    while pointer:
        yield pointer
        pointer = pointer.rpartition("/")[0]
    yield ""
