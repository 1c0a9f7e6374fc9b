"""Every lot and sale of a plan."""

from collections import defaultdict
from collections.abc import Mapping, Sequence

from lotwise import Result, Sale
from lotwise_cli.figures import amount_format
from lotwise_cli.report.maintenance import first_of_each
from lotwise_cli.tables import Column, table

_SALES_ROWS = {
    "sold": "sold",
    "stock": "in stock",
    "backlog": "owed",
    "lost": "lost",
    "sold_nonconforming": "nonconforming out",
    "nonconforming_stock": "nonconforming kept",
}
# The solver's rounding, as a share of a product's largest amount.
_NOISE = 1e-7
_NOTHING = "-"


def lots(result: Result) -> list[str]:
    if not result.lots:
        return ["No lots: nothing is made."]
    by_product: dict[str, dict[str, dict[str, float]]] = {s.product: {} for s in result.sales}
    for lot in result.lots:
        by_product[lot.product].setdefault(f"on {lot.machine}", {})[lot.period] = lot.quantity
    return _by_period("Lots", by_product, result)


def sales(result: Result) -> list[str]:
    by_product = defaultdict(list)
    for sale in result.sales:
        by_product[sale.product].append(sale)
    rows = {product: _sales_rows(each) for product, each in by_product.items()}
    return _by_period("Sales", rows, result)


def _sales_rows(product_sales: Sequence[Sale]) -> dict[str, dict[str, float]]:
    """What is sold, and each other figure that is ever above 0."""
    noise = _NOISE * max(getattr(sale, name) for sale in product_sales for name in _SALES_ROWS)
    rows = {
        label: {s.period: getattr(s, name) for s in product_sales if getattr(s, name) > noise}
        for name, label in _SALES_ROWS.items()
    }
    return {label: amounts for label, amounts in rows.items() if amounts or label == "sold"}


def _by_period(
    title: str, by_product: Mapping[str, Mapping[str, Mapping[str, float]]], result: Result
) -> list[str]:
    """Some labelled rows for each product, and a column for each period."""
    products = [product for product, rows in by_product.items() for _ in rows]
    labels = [label for rows in by_product.values() for label in rows]
    amounts = [row for rows in by_product.values() for row in rows.values()]
    spell = amount_format(amount for row in amounts for amount in row.values())
    columns = [
        Column(period, [spell(row[period]) if period in row else _NOTHING for row in amounts], True)
        for period in dict.fromkeys(row.period for row in result.maintenance)
    ]
    return table([Column(title, first_of_each(products)), Column("", labels)], columns)
