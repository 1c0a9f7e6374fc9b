"""The balances of stock and backlog, and what sales earn."""

from lotwise.checks.audit.ledger import TOLERANCE, Ledger
from lotwise.data.problem import Product, in_period
from lotwise.data.result import Sale


def check_sales(ledger: Ledger) -> None:
    count = len(ledger.position)
    for index, product in enumerate(ledger.problem.products):
        rows = ledger.result.sales[index * count : (index + 1) * count]
        _check_balances(ledger, product, rows)
        _count_money(ledger, product, rows)


def _slack(ledger: Ledger, product: Product) -> float:
    periods = range(len(ledger.position))
    demand = product.opening_backlog + sum(in_period(product.demand, t) for t in periods)
    size = max(demand, *(in_period(product.min_stock, t) for t in periods)) or 1.0
    places = [(product.id, period) for period in ledger.position]
    made = sum(ledger.conforming[place] + ledger.nonconforming[place] for place in places)
    # The second term is for rounding, where far more is made or held than is demanded.
    return TOLERANCE * size + 1e-8 * (made + product.opening_stock)


def _check_balances(ledger: Ledger, product: Product, rows: tuple[Sale, ...]) -> None:
    require, slack = ledger.require, _slack(ledger, product)
    stock, nonconforming, owed = product.opening_stock, 0.0, product.opening_backlog
    for t, row in enumerate(rows):
        stock += ledger.conforming[product.id, row.period] - row.sold
        nonconforming += ledger.nonconforming[product.id, row.period] - row.sold_nonconforming
        unmet = owed + in_period(product.demand, t) - row.sold
        owed, lost = (unmet, 0.0) if product.shortage == "backorder" else (0.0, unmet)
        require(row.sold >= 0 and row.sold_nonconforming >= 0, row, "a negative sale")
        require(unmet >= -slack, row, "more is sold than is demanded")
        require(stock >= -slack, row, "more is sold than is on hand")
        if product.min_stock_cost is None:
            require(stock >= in_period(product.min_stock, t) - slack, row, "min_stock is not kept")
        require(nonconforming >= -slack, row, "more nonconforming units are sold than are on hand")
        require(product.shortage != "forbidden" or unmet <= slack, row, "a forbidden shortage")
        held = abs(row.stock - stock) + abs(row.nonconforming_stock - nonconforming)
        require(held <= slack, row, "the stock is miscounted")
        short = abs(row.backlog - owed) + abs(row.lost - lost)
        require(short <= slack, row, "the shortage is miscounted")
    require(nonconforming <= slack, rows[-1], "nonconforming stock is left at the end")


def _count_money(ledger: Ledger, product: Product, rows: tuple[Sale, ...]) -> None:
    terms = ledger.terms
    for t, row in enumerate(rows):
        held, short = row.stock + row.nonconforming_stock, row.backlog + row.lost
        second_price = in_period(product.nonconforming_price, t)
        terms["revenue"] += row.sold * in_period(product.price, t)
        terms["nonconforming_revenue"] += row.sold_nonconforming * second_price
        terms["holding"] += held * in_period(product.holding_cost, t)
        terms["shortage"] += short * in_period(product.shortage_cost, t)
        if product.min_stock_cost is not None:
            below = max(0.0, in_period(product.min_stock, t) - row.stock)
            terms["shortage"] += below * in_period(product.min_stock_cost, t)
