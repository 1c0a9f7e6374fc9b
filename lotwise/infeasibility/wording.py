"""Reasons, with their places named."""

from collections.abc import Iterator

import numpy as np

from lotwise.data.arrays import Floats
from lotwise.data.result import Notice
from lotwise.formulation.catalogue import TOLERANCE
from lotwise.formulation.plant import Plant
from lotwise.formulation.sales import newly_missing

_MOST_REASONS = 6


def figure(value: float) -> str:
    return f"{value:,.0f}" if abs(value) >= 1e5 else f"{value:,.6g}"


def about_cell(plant: Plant, cell: int, code: str, text: str, amount: float) -> Notice:
    machine, period = plant.ids.of_cell(cell)
    message = f"Machine {machine} in period {period}: {text}"
    return Notice(code=code, message=message, machine=machine, period=period, amount=float(amount))


def about_lot(plant: Plant, lot: int, code: str, text: str, amount: float) -> Notice:
    cell, product = int(plant.lots.cell[lot]), plant.ids.products[plant.lots.product[lot]]
    machine, period = plant.ids.of_cell(cell)
    return Notice(
        code=code,
        message=f"Product {product} on machine {machine} in period {period}: {text}",
        product=product,
        machine=machine,
        period=period,
        amount=float(amount),
    )


def the_first_few(reasons: list[Notice]) -> tuple[Notice, ...]:
    """The others are counted in one last reason."""
    if len(reasons) <= _MOST_REASONS:
        return tuple(reasons)
    first, rest = reasons[: _MOST_REASONS - 1], reasons[_MOST_REASONS - 1 :]
    units = sum(reason.amount or 0.0 for reason in rest)
    message = (
        f"In {len(rest):,} more places, {figure(units)} units in all are short. So much is missing "
        "that working time, or the rules on stock and shortage as a whole, need a look."
    )
    return (*first, Notice(code=rest[0].code, message=message, amount=units))


def shortages(plant: Plant, made: Floats, because: str) -> Iterator[Notice]:
    """Where this output leaves a rule on stock or shortage unmet, and by how many more units."""
    products = plant.products
    missing = newly_missing(products, made)
    routed = np.bincount(plant.lots.product, minlength=len(made)) > 0
    for p, t in np.argwhere(missing > TOLERANCE * products.size[:, None] / plant.periods):
        product, period, amount = plant.ids.products[p], plant.ids.periods[t], float(missing[p, t])
        if amount <= products.min_stock[p, t] * (1 + TOLERANCE):
            code, rule = "min_stock", f"its min_stock of {figure(products.min_stock[p, t])}"
            remedy = "Lower min_stock"
        else:
            demand = figure(products.demand[p, t])
            code, rule = (
                "forbidden_shortage",
                f"its demand of {demand}, and its shortage is forbidden",
            )
            remedy = "Allow a shortage, lower the demand"
        cause = because if routed[p] else "It has no routing"
        message = (
            f"Product {product} in period {period}: {figure(amount)} units short of {rule}. "
            f"{cause}. {remedy} or add opening stock."
        )
        yield Notice(code=code, message=message, product=product, period=period, amount=amount)
