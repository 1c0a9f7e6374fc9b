"""A sheet of demand as lines: dated order lines, or by period, long or wide."""

from collections.abc import Mapping
from dataclasses import replace

from lotwise_schemas.faults import InvalidInput
from lotwise_schemas.limits import MAX_ROUTING_PERIODS
from lotwise_schemas.sheets import Column
from lotwise_schemas.sheets.cells.grid import Tab
from lotwise_schemas.sheets.cells.ids import Ids
from lotwise_schemas.sheets.cells.moments import Moments
from lotwise_schemas.sheets.documents.per_period import PerPeriodReader
from lotwise_schemas.sheets.documents.problem_layout import reference
from lotwise_schemas.sheets.documents.series import Series
from lotwise_schemas.sheets.tables.reading import AT_FAULT, Reading
from lotwise_schemas.sheets.tables.table import Record, Table

_LINES = (
    reference("product"),
    replace(reference("period"), required=False, aliases=("period_id", "week", "month")),
    Column("date", "text", aliases=("due", "due_date", "delivery_date")),
    Column("quantity", required=True, aliases=("demand", "qty", "value", "amount")),
)


def gather_demand(reading: Reading, tab: Tab, ids: Mapping[str, Ids]) -> list[Record]:
    table = Table(reading, tab, _LINES, pointer="/demand", most_rows=MAX_ROUTING_PERIODS)
    if not table.at.keys() & {"period", "date"}:
        return _by_period(reading, tab, ids)
    table.finish_header()
    rows = list(table.records(ids_for=lambda name, _: ids.get(name)))
    dated = [(row, line) for row, line in rows if isinstance(line.get("date"), str)]
    moments = Moments(line["date"] for _, line in dated)
    for row, line in dated:
        try:
            line["date"] = moments.read(line["date"]).isoformat()
        except InvalidInput as error:
            line["date"], (fault,) = AT_FAULT, error.faults
            spot = table.spot(table.at["date"], row)
            reading.refuse(spot.fault(fault.code, "/demand", f"date {fault.detail}"))
    return [line for _, line in rows]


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
