"""Every decision of a plan."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from itertools import groupby

from rich.cells import cell_len

from lotwise import Maintenance, Result, Sale
from lotwise_cli.figures import amount_format, chance_text
from lotwise_cli.tables import Column, room_beside, table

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


def maintenance(result: Result) -> list[str]:
    rows = result.maintenance
    interval = amount_format(row.times[0] for row in rows if row.times)
    time = amount_format(row.available_time for row in rows)
    keys = [
        Column("Maintenance", _first_of_each([row.machine for row in rows])),
        Column("", [row.period for row in rows]),
    ]
    figures = {
        ("Slot", "every"): [interval(row.times[0]) if row.times else "" for row in rows],
        ("Usable", "time"): [time(row.available_time) for row in rows],
        ("Out of", "control"): [f"{row.out_of_control_share:.1%}" for row in rows],
        ("Chance", "to finish"): [chance_text(row.completion_probability) for row in rows],
    }
    columns = [
        Column(name, ["" if r.idle else text for r, text in zip(rows, texts, strict=True)], True)
        for name, texts in figures.items()
    ]
    room = max(room_beside(keys + columns), 20)
    return table(keys, [Column("PM in each slot", [_levels(r, room) for r in rows]), *columns])


def _levels(row: Maintenance, room: int) -> list[str]:
    """The pattern in lines of at most `room`, broken only between levels."""
    if not row.levels:
        return ["(off)" if row.idle else "(no slots)"]
    lines = [row.levels[0]]
    for level in row.levels[1:]:
        lines[-1] += ","
        if cell_len(f"{lines[-1]} {level},") > room:
            lines.append(level)
        else:
            lines[-1] += f" {level}"
    return lines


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
    return table([Column(title, _first_of_each(products)), Column("", labels)], columns)


def _first_of_each(names: Sequence[str]) -> list[str]:
    """The names, blank where one repeats the row above."""
    return [name if n == 0 else "" for name, run in groupby(names) for n, _ in enumerate(run)]
