"""Orders and differences as sheets."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from lotwise.cycle.answers import Differences, Orders
from lotwise_schemas.cycle.answers import DifferencesSchema, OrdersSchema
from lotwise_schemas.sheets import Column, Sheet, write_csv
from lotwise_schemas.sheets.tables.columns import column_for

_TABLES = {name: field.inner.schema.fields for name, field in OrdersSchema().fields.items()}  # type: ignore[attr-defined]
_KINDS = ("maintenance", "production", "cancelled")
_IN_ONE_FILE = (
    *("id", "machine", "level", "product", "period", "start", "due"),
    *("quantity", "time", "duration", "crew_time", "cost"),
)


def _column(name: str, field: Any) -> Column:
    return column_for(name, field, format="money" if name == "cost" else None)


def _sheet(name: str, columns: Sequence[Column], rows: Iterable[Mapping[str, Any]]) -> Sheet:
    return Sheet(name, columns, [[each.get(dict(row)) for each in columns] for row in rows])


def order_sheets(orders: Orders) -> list[Sheet]:
    """Each is written even if empty, so that it replaces last week's file in a folder."""
    data = OrdersSchema().write(orders)
    return [
        _sheet(name, [_column(*field) for field in fields.items()], data[name])
        for name, fields in _TABLES.items()
    ]


def orders_csv(orders: Orders) -> bytes:
    """All in one table, whose first column is the `kind`."""
    data = OrdersSchema().write(orders)
    fields = {name: field for kind in _KINDS for name, field in _TABLES[kind].items()}
    columns = [Column("kind", "text"), *(_column(name, fields[name]) for name in _IN_ONE_FILE)]
    rows = ({"kind": kind, **row} for kind in _KINDS for row in data[kind])
    (file,) = write_csv([_sheet("orders", columns, rows)]).values()
    return file


def difference_sheets(found: Differences) -> list[Sheet]:
    data = DifferencesSchema().write(found)

    def texts(*names: str) -> list[Column]:
        return [Column(name, "text") for name in names]

    def sides(*columns: Column) -> list[Column]:
        return [
            Column(f"{side}_{each.name}", each.kind, within=side)
            for each in columns
            for side in ("old", "new")
        ]

    upkeep = sides(
        *texts("period"), Column("levels", "ids"), *texts("roster"), Column("idle", "flag")
    )
    lots = sides(*texts("period", "machine"), Column("quantity"))
    profits = [Column(f"{side}_profit", format="money") for side in ("old", "new")]
    summary = [
        *zip(profits, (found.profit.old, found.profit.new), strict=True),
        *((Column(name, "ids"), data[name]) for name in ("behind", "appended")),
    ]
    return [
        _sheet(
            "maintenance",
            [*texts("machine", "change", "text", "level"), *upkeep],
            data["maintenance"],
        ),
        _sheet("lots", [*texts("product", "change", "text"), *lots], data["lots"]),
        Sheet.of_fields("summary", summary),
    ]
