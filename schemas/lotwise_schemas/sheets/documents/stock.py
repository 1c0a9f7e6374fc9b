"""Stock as an ERP lists it: a row for each product in each place, which add up."""

import re
from collections.abc import Callable, Iterator

from lotwise.checks.inputs.limits import MAX_ROUTING_PERIODS
from lotwise.checks.inputs.wording import counted, did_you_mean, listed, quote
from lotwise_schemas.sheets.cells.grid import Row, Spot, Tab
from lotwise_schemas.sheets.cells.ids import Ids
from lotwise_schemas.sheets.cells.sheet import Column
from lotwise_schemas.sheets.cells.values import cell_text
from lotwise_schemas.sheets.documents.problem_layout import reference
from lotwise_schemas.sheets.tables.reading import AT_FAULT, Reading
from lotwise_schemas.sheets.tables.table import Record, Table
from lotwise_schemas.sheets.words.senses import rank_as

ON_HAND = (
    "on_hand",
    "quantity_on_hand",
    "qty_on_hand",
    "qty_available",
    "actual_qty",
    "balance_qty",
    "bal_qty",
)
_COLUMNS = (
    reference("product"),
    Column("stock", aliases=ON_HAND, sense="on hand", measure="units", required=True),
)
# Odoo books each movement twice, and these hold the other halves.
_NOT_IN_THE_PLANT = re.compile(r"(Virtual Locations|Partners|Partner Locations)/")
_HINTED = 200


def places_in(table: Table) -> list[int]:
    """The columns that say where stock is, or which lot it is of."""
    return [n for n, text in table.others.items() if rank_as("place", text) is not None]


def summed(
    table: Table, key: str, ids: Ids, is_wanted: Callable[[Row], bool] = lambda row: True
) -> Iterator[tuple[Spot, Record]]:
    """Each product's figures, added up over its rows, with the cell of the first."""
    places = places_in(table)
    table.drop_asides({key: ids})
    table.rows = [
        row
        for row in table.filled_rows()
        if is_wanted(row) and not any(_NOT_IN_THE_PLANT.match(str(row.at(n))) for n in places)
    ]
    found: dict[object, tuple[Spot, Record]] = {}
    column = table.at.get("stock", 0)
    for row, record in table.records(ids_for=lambda name, _: ids if name == key else None):
        _, first = found.setdefault(record.get(key), (table.spot(column, row), record))
        for name, value in record.items() if first is not record else ():
            if name != key:
                first[name] = _sum(first.get(name, 0), value)
    yield from found.values()


def _sum(one: object, other: object) -> object:
    if isinstance(one, int | float) and isinstance(other, int | float):
        return float(f"{one + other:.15g}")
    return AT_FAULT


def read_opening_stock(reading: Reading, tab: Tab, products: list[Record], ids: Ids) -> None:
    """Put it into the products' rows. A list of stock has materials too, which are skipped."""
    table = Table(reading, tab, _COLUMNS, pointer="/stock", most_rows=MAX_ROUTING_PERIODS)
    if table.is_blank:
        return
    table.take_by_cells("product", ids)
    table.finish_header()
    if not {"product", "stock"} <= table.at.keys():
        return
    strangers: dict[str, bool] = {}

    def is_wanted(row: Row) -> bool:
        text = cell_text(row.at(table.at["product"]), table.grid)
        if text and not ids.fits(text) and text not in strangers:
            strangers[text] = len(strangers) >= _HINTED or not _is_a_slip(text, ids)
        return not strangers.get(text)

    for spot, record in summed(table, "product", ids, is_wanted):
        _put(reading, spot, record, products, ids, table.at["product"])
    if skipped := [name for name, is_skipped in strangers.items() if is_skipped]:
        message = (
            f"{table.grid.name}: skipped the stock of {counted(len(skipped), 'item')} that "
            f"products lacks, such as {listed(map(quote, skipped[:5]), 'and')}."
        )
        reading.warn("skipped_stock", message)


def _is_a_slip(text: str, ids: Ids) -> bool:
    """Codes that differ in a digit are other things."""
    return not re.search(r"\d", text) and bool(did_you_mean(text, ids.positions))


def _put(
    reading: Reading, spot: Spot, record: Record, products: list[Record], ids: Ids, column: int
) -> None:
    name, stock = record.get("product"), record.get("stock", 0)
    if name not in ids.positions:
        if name is not AT_FAULT:
            code = "unknown_id" if name else "missing_field"
            detail = ids.no_such("product", name) if name else "product is required."
            reading.refuse(spot._replace(column=column).fault(code, "/stock", detail))
        return
    product, pointer = (
        products[ids.positions[name]],
        f"/products/{ids.positions[name]}/opening_stock",
    )
    if product.get("opening_stock") not in (None, 0, stock, AT_FAULT) and stock is not AT_FAULT:
        detail = (
            f"opening_stock is given both here and at {reading.places.find(pointer)}. Keep one."
        )
        reading.refuse(spot.fault("conflicting_fields", pointer, detail))
    product["opening_stock"] = stock
    reading.places.mark(pointer, spot)
