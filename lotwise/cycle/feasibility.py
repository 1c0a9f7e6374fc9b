"""Asking the solver about a problem's rules, and not its profit."""

from dataclasses import replace

from lotwise.cycle.concessions import must_keep_stock
from lotwise.data.problem import Options, Problem, Product, in_period
from lotwise.data.result import Progress
from lotwise.driver.pool import run_on_pool
from lotwise.formulation.catalogue import TOLERANCE
from lotwise.formulation.instance import formulate
from lotwise.infeasibility.contradictions import beyond_capacity, contradictions

# What a unit that misses a stock rule costs, as a multiple of the dearest figure of any product.
_PENALTY = 100
_GAP = 0.01


def rules_alone(problem: Problem) -> Problem:
    """Without the products that need not be made. It has a plan if and only if this one has."""
    kept = {p.id for p in problem.products if p.shortage == "forbidden" or must_keep_stock(p)}
    kept |= {pin.product for pin in problem.pinned_lots if pin.quantity}
    if not any(routing.product in kept for routing in problem.routings):
        kept.add(problem.routings[0].product)
    return replace(
        problem,
        products=tuple(product for product in problem.products if product.id in kept),
        routings=tuple(routing for routing in problem.routings if routing.product in kept),
        pinned_lots=tuple(pin for pin in problem.pinned_lots if pin.product in kept),
        previous_plan=None,
        metadata=None,
    )


def has_plan(problem: Problem, seconds: float) -> bool | None:
    """`None` if there was no time to tell."""
    # A solve would find these too, and then spend its time on ways out.
    instance = formulate(problem)
    if contradictions(problem, instance) or beyond_capacity(instance):
        return False
    found: list[Progress] = []
    status = run_on_pool(
        replace(problem, options=Options(time_limit=seconds)),
        1,
        lambda progress: found.extend([progress] * (progress.profit is not None)),
        lambda: bool(found),
    ).status
    return None if status == "no_solution" else status != "infeasible"


def stock_rules_missed(problem: Problem, seconds: float) -> dict[tuple[str, str], int] | None:
    """By a plan that comes close: for a warning's code and a product, up to how many periods.

    `None` if no plan keeps the other rules, or none is found in time.
    """
    figures = (
        in_period(figure, t)
        for product in problem.products
        for figure in (product.price, product.shortage_cost, product.holding_cost)
        for t in range(len(problem.periods))
    )
    penalty = _PENALTY * (max(figures) or 1.0)
    softened = replace(
        problem,
        products=tuple(_with_targets(product, penalty) for product in problem.products),
        options=Options(time_limit=seconds, gap=_GAP),
    )
    result = run_on_pool(softened, 1, lambda _: None, lambda: False)
    products = {product.id: product for product in problem.products}
    position = {period.id: t for t, period in enumerate(problem.periods)}
    missed = {}
    for sale in result.sales:
        product, t = products[sale.product], position[sale.period]
        if must_keep_stock(product) and sale.stock < in_period(product.min_stock, t) * (
            1 - TOLERANCE
        ):
            missed["min_stock_freed", product.id] = t + 1
        if product.shortage == "forbidden" and sale.backlog > TOLERANCE * sale.sold:
            missed["shortage_allowed", product.id] = t + 1
    return None if result.profit is None else missed


def _with_targets(product: Product, penalty: float) -> Product:
    if must_keep_stock(product):
        product = replace(product, min_stock_cost=penalty)
    if product.shortage == "forbidden":
        # It ranks above `min_stock`.
        product = replace(product, shortage="backorder", shortage_cost=2 * penalty)
    return product
