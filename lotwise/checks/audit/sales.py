"""The balances of stock and backlog, and what sales earn. Tables are by product and period."""

import numpy as np

from lotwise.checks.audit.ledger import TOLERANCE, Ledger, figures
from lotwise.data.arrays import Flags, Floats, by_period

_AMOUNTS = ("sold", "sold_nonconforming", "stock", "nonconforming_stock", "backlog", "lost")


def check_sales(ledger: Ledger) -> None:
    sales, shape = ledger.result.sales, ledger.conforming.shape
    stated = {name: figures(sales, name).reshape(shape) for name in _AMOUNTS}
    _check_balances(ledger, stated)
    _count_money(ledger, stated)


def _given(ledger: Ledger, name: str) -> Floats:
    values = (getattr(product, name) for product in ledger.problem.products)
    return by_period([0.0 if value is None else value for value in values], len(ledger.position))


def _slack(ledger: Ledger, demand: Floats, min_stock: Floats, opening_stock: Floats) -> Floats:
    size = np.maximum(demand.sum(axis=1), min_stock.max(axis=1))
    made = (ledger.conforming + ledger.nonconforming).sum(axis=1)
    # The second term is for rounding, where far more is made or held than is demanded.
    slack = TOLERANCE * np.where(size > 0, size, 1.0) + 1e-8 * (made + opening_stock)
    return np.asarray(slack[:, None])


def _check_balances(ledger: Ledger, stated: dict[str, Floats]) -> None:
    def require(holds: Flags, fault: str) -> None:
        ledger.require_all(holds.ravel(), ledger.result.sales, fault)

    products = ledger.problem.products
    sold, sold_nonconforming = stated["sold"], stated["sold_nonconforming"]
    demand, min_stock = _given(ledger, "demand"), _given(ledger, "min_stock")
    demand[:, 0] += figures(products, "opening_backlog")
    opening_stock = figures(products, "opening_stock")
    slack = _slack(ledger, demand, min_stock, opening_stock)
    shortage = np.array([[product.shortage] for product in products])
    has_target = np.array([[product.min_stock_cost is not None] for product in products])
    stock = opening_stock[:, None] + (ledger.conforming - sold).cumsum(axis=1)
    nonconforming = (ledger.nonconforming - sold_nonconforming).cumsum(axis=1)
    waits = shortage == "backorder"
    unmet = np.where(waits, (demand - sold).cumsum(axis=1), demand - sold)
    require((sold >= 0) & (sold_nonconforming >= 0), "a negative sale")
    require(unmet >= -slack, "more is sold than is demanded")
    require(stock >= -slack, "more is sold than is on hand")
    require(has_target | (stock >= min_stock - slack), "min_stock is not kept")
    require(nonconforming >= -slack, "more nonconforming units are sold than are on hand")
    require((shortage != "forbidden") | (unmet <= slack), "a forbidden shortage")
    held = np.abs(stated["stock"] - stock)
    held += np.abs(stated["nonconforming_stock"] - nonconforming)
    require(held <= slack, "the stock is miscounted")
    short = np.abs(stated["backlog"] - unmet * waits)
    short += np.abs(stated["lost"] - unmet * ~waits)
    require(short <= slack, "the shortage is miscounted")
    goes_on = np.arange(len(ledger.position)) < len(ledger.position) - 1
    require(goes_on | (nonconforming <= slack), "nonconforming stock is left at the end")


def _count_money(ledger: Ledger, stated: dict[str, Floats]) -> None:
    stock = stated["stock"]
    for term, amounts, price in (
        ("revenue", stated["sold"], "price"),
        ("nonconforming_revenue", stated["sold_nonconforming"], "nonconforming_price"),
        ("holding", stock + stated["nonconforming_stock"], "holding_cost"),
        ("shortage", stated["backlog"] + stated["lost"], "shortage_cost"),
        ("shortage", (_given(ledger, "min_stock") - stock).clip(0), "min_stock_cost"),
    ):
        ledger.terms[term] += float((amounts * _given(ledger, price)).sum())
