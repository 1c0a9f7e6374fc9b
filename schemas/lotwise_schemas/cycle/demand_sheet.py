"""A sheet of demand as lines: dated order lines, or by period, long or wide."""

from collections.abc import Mapping

from lotwise_schemas.sheets.cells.grid import Tab
from lotwise_schemas.sheets.cells.ids import Ids
from lotwise_schemas.sheets.documents.order_lines import OrderLines
from lotwise_schemas.sheets.documents.per_period import PerPeriodReader
from lotwise_schemas.sheets.documents.series import Series
from lotwise_schemas.sheets.tables.reading import Reading
from lotwise_schemas.sheets.tables.table import Record


def gather_demand(reading: Reading, tab: Tab, ids: Mapping[str, Ids]) -> list[Record]:
    lines = OrderLines(reading, tab, ids)
    return lines.read() if lines.are_given else _by_period(reading, tab, ids)


def _by_period(reading: Reading, tab: Tab, ids: Mapping[str, Ids]) -> list[Record]:
    """An empty cell names no demand."""
    products, periods = list(ids["product"].positions), list(ids["period"].positions)
    tables = {"products": [{"id": p} for p in products], "periods": [{"id": p} for p in periods]}
    series, lines = Series(reading, tables), list[Record]()
    PerPeriodReader(series, ids).read_sheet(tab, "demand")
    for (name, owner), values in series.given.items():
        for t, value in values.items():
            reading.places.move(f"/products/{owner}/{name}/{t}", f"/demand/{len(lines)}")
            lines.append({"product": products[owner], "period": periods[t], "quantity": value})
    return lines
