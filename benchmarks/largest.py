"""The largest problem of each shape that the limits allow, or a share of it."""

from collections.abc import Callable
from itertools import product

from benchmarks.plants import Json, plant


def _plant(products: int, periods: int, machines: int, slots: int, share: float) -> Json:
    """With one routing for each product, so that both reach their limit together."""
    count = max(2, round(products * share))
    problem = plant((count, periods, max(1, round(machines * share)), slots), seed=1)
    routings = {row["product"]: row for row in reversed(problem["routings"])}
    return problem | {"routings": list(routings.values())}


def _all_routed(share: float) -> Json:
    problem = _plant(250, 10, 200, 3, share**0.5)
    pairs = product(problem["routings"], problem["machines"])
    return problem | {"routings": [row | {"machine": machine["id"]} for row, machine in pairs]}


def _carried(share: float) -> Json:
    def carried(machine: Json) -> Json:
        cost = machine["pm_levels"][0]["cost"]
        return {
            "id": machine["id"],
            "wear": "carried",
            **{name: machine[name] | {"scale": 6} for name in ("shift", "failure")},
            "pm_levels": [
                {"id": "service", "cost": cost, "effect": 0.7, "duration": 0.04},
                {"id": "overhaul", "cost": 4 * cost, "effect": 1, "duration": 0.15},
            ],
            "inspection_interval": 0.1,
            **{name: machine[name] for name in ("repair_cost", "repair_time")},
        }

    problem = _plant(5000, 100, 200, 1, share)
    return problem | {"machines": list(map(carried, problem["machines"]))}


SHAPES: dict[str, Callable[[float], Json]] = {
    "products": lambda share: _plant(5000, 100, 200, 4, share),
    "periods": lambda share: _plant(1250, 400, 200, 4, share),
    "routings": _all_routed,
    "patterns": lambda share: _plant(160, 12, 16, 10 if share == 1 else 6, share),
    "carried": _carried,
}
