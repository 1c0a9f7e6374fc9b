"""Reasons, with their places named."""

from collections.abc import Iterator

import numpy as np

from lotwise.data.arrays import Floats
from lotwise.data.result import Notice
from lotwise.formulation.catalogue import TOLERANCE
from lotwise.formulation.plant import Plant
from lotwise.formulation.sales import newly_missing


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
            code, rule = "forbidden_shortage", "demand, and its shortage is forbidden"
            remedy = "Allow a shortage, lower the demand"
        cause = because if routed[p] else "It has no routing"
        message = (
            f"Product {product} in period {period}: {figure(amount)} units short of {rule}. "
            f"{cause}. {remedy} or add opening stock."
        )
        yield Notice(code=code, message=message, product=product, period=period, amount=amount)
