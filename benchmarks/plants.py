"""Synthetic plants of any size, from a seed, to check that the search is not tuned to one file."""

from typing import Any

import numpy as np

Json = dict[str, Any]

# Products, periods, machines and PM slots.
SIZES = {"s": (10, 12, 1, 4), "m": (30, 12, 3, 4), "l": (100, 26, 6, 5), "xl": (300, 52, 15, 6)}
SHOPS = {"s": (8, 13, 3), "m": (30, 26, 4), "l": (100, 52, 10), "xl": (300, 52, 25)}
_LEVELS = {"full": 1.0, "standard": 0.65, "light": 0.3, "none": 0.0}


def plant(size: tuple[int, int, int, int], seed: int, *, load: float = 0.52) -> Json:
    """`load` is the share of the working time that the demand would take, without setups."""
    product_count, periods, machine_count, slots = size
    random = np.random.default_rng(seed)
    products = [_product(random, f"P{p + 1}", periods) for p in range(product_count)]
    time_each = load * machine_count / product_count
    routings = []
    for index, product in enumerate(products):
        machines = {index % machine_count}
        if random.random() < 0.6:
            machines.add(int(random.integers(machine_count)))
        routings += [_routing(random, product, f"M{m + 1}", time_each) for m in sorted(machines)]
    turnover = sum(np.dot(p["demand"], p["price"]) for p in products) / periods / machine_count
    return {
        "name": f"Synthetic plant, seed {seed}",
        "periods": [{"id": f"T{t + 1}"} for t in range(periods)],
        "products": products,
        "machines": [_machine(random, f"M{m + 1}", slots, turnover) for m in range(machine_count)],
        "routings": routings,
    }


def with_rules(problem: Json, seed: int) -> Json:
    """Add lot rules, safety stock, other shortages, a shutdown, idling and a budget."""
    random, periods = np.random.default_rng(seed), len(problem["periods"])
    usual = {product["id"]: np.mean(product["demand"]) for product in problem["products"]}
    for product in problem["products"]:
        product["shortage"] = str(
            random.choice(["backorder", "lost", "forbidden"], p=[0.6, 0.3, 0.1])
        )
        product["min_stock"] = round(0.2 * usual[product["id"]]) * int(random.random() < 0.25)
    for routing in problem["routings"]:
        rule = str(random.choice(["min_lot", "max_lot", "lot_multiple", "none"]))
        size = usual[routing["product"]]
        limits = {"min_lot": round(size), "max_lot": round(4 * size), "lot_multiple": 10}
        routing |= {rule: limits[rule]} if rule in limits else {}
    machines = problem["machines"]
    machines[0]["working_time"] = [int(t != periods // 2) for t in range(periods)]
    machines[-1]["may_idle"] = True
    full_pm = sum(machine["pm_slots"] * machine["pm_levels"][0]["cost"] for machine in machines)
    return problem | {"pm_budget": round(0.35 * full_pm * periods), "capacity_confidence": 0.7}


def with_big_lots(problem: Json, seed: int) -> Json:
    """Lots of one to three periods' demand, as a minimum or a batch. Two fit in a period."""
    random = np.random.default_rng(seed)
    usual = {product["id"]: np.mean(product["demand"]) for product in problem["products"]}
    time = {machine["id"]: _usual_time(machine) for machine in problem["machines"]}
    for routing in problem["routings"]:
        fitting = 0.45 * routing["rate"] * time[routing["machine"]]
        size = min(usual[routing["product"]] * random.uniform(1, 3), fitting)
        rule = "lot_multiple" if random.random() < 0.55 else "min_lot"
        routing[rule] = 5 * max(1, round(size / 5))
    return problem


def pooled(problem: Json, seed: int) -> Json:
    """Every product runs on every machine, at rates that differ a little."""
    random = np.random.default_rng(seed)
    homes = {routing["product"]: routing for routing in problem["routings"]}
    routings = [
        home | {"machine": machine["id"], "rate": home["rate"] * random.uniform(0.85, 1.15)}
        for home in homes.values()
        for machine in problem["machines"]
    ]
    return problem | {"routings": routings}


def with_scrap(problem: Json, *, upkeep: float = 1.0) -> Json:
    """Wear shows as worthless scrap, for which maintenance is not charged, and seldom as failure.

    `upkeep` scales all of maintenance's own costs.
    """
    for product in problem["products"]:
        product["nonconforming_price"] = 0
    for routing in problem["routings"]:
        routing["nonconforming_rate"] *= 2
    for machine in problem["machines"]:
        machine["failure"]["scale"] *= 3
        machine["restoration_cost_per_time"] = 0
        for row in (machine, *machine["pm_levels"]):
            row |= {name: upkeep * cost for name, cost in row.items() if name.endswith("cost")}
    return problem


def _usual_time(machine: Json) -> float:
    return max(machine["rosters"][0]["working_time"]) if "rosters" in machine else 1.0


def shop(size: tuple[int, int, int], seed: int) -> Json:
    """In hours and weeks, with carried wear, overtime, one crew, a holiday and overhauls due."""
    problem, random = plant((*size, 1), seed, load=0.62), np.random.default_rng(seed)
    _, weeks, machines = size
    hours = [0 if week == weeks // 2 else 72 if week % 7 == 3 else 80 for week in range(weeks)]
    for period in problem["periods"]:
        period |= {"length": 168, "crew_time": 16 + machines}
    for routing in problem["routings"]:
        routing |= {"rate": routing["rate"] / 80, "setup_time": routing["setup_time"] * 80}
    due = []
    for machine in problem["machines"][::2]:
        first = int(random.integers(1, weeks - 4))
        window = {"earliest": f"T{first}", "latest": f"T{first + 5}"}
        due.append({"machine": machine["id"], "any_of": ["overhaul"], **window})
    carried = [_carried(random, machine, hours) for machine in problem["machines"]]
    return problem | {"machines": carried, "required_pm": due, "time_unit": "hour"}


def _carried(random: np.random.Generator, machine: Json, hours: list[int]) -> Json:
    cost = machine["pm_levels"][0]["cost"]
    return {
        "id": machine["id"],
        "wear": "carried",
        "opening_age": round(random.uniform(0, 800)),
        "shift": machine["shift"] | {"scale": round(random.uniform(300, 650))},
        "failure": machine["failure"] | {"scale": round(random.uniform(400, 800))},
        "pm_levels": [
            {"id": "service", "cost": cost, "effect": random.uniform(0.45, 0.85), "duration": 4},
            {"id": "overhaul", "cost": 3.5 * cost, "effect": 1, "duration": 16},
        ],
        "rosters": [
            {"id": "usual", "working_time": hours},
            {"id": "Saturday", "working_time": [h and h + 16 for h in hours], "cost": 0.4 * cost},
        ],
        "inspection_interval": 8,
        "inspection_cost": 0.01 * cost,
        "repair_cost": 0.6 * cost,
        "repair_time": 6,
        "correction_cost": 0.05 * cost,
        "correction_time": 1,
    }


def _product(random: np.random.Generator, name: str, periods: int) -> Json:
    usual, price = random.lognormal(5.4, 0.8), random.uniform(30, 250)
    season = 1 + 0.3 * np.sin(2 * np.pi * (np.arange(periods) / periods + random.random()))
    demand = usual * season * random.lognormal(0, 0.35, periods) * (random.random(periods) > 0.12)
    return {
        "id": name,
        "demand": demand.round().tolist(),
        "price": (price * random.uniform(0.96, 1.04, periods)).round(2).tolist(),
        "nonconforming_price": round(price * random.uniform(0.1, 0.35), 2),
        "holding_cost": round(price * random.uniform(0.006, 0.02), 2),
        "shortage_cost": round(price * random.uniform(0.03, 0.12), 2),
        "opening_stock": round(usual * random.uniform(0, 1.2)),
    }


def _routing(random: np.random.Generator, product: Json, machine: str, time_each: float) -> Json:
    usual, price = np.mean(product["demand"]), np.mean(product["price"])
    return {
        "product": product["id"],
        "machine": machine,
        "rate": round(usual / time_each * random.uniform(0.8, 1.25), 1),
        "nonconforming_rate": round(random.uniform(0.1, 0.4), 2),
        "production_cost": round(price * random.uniform(0.58, 0.78), 2),
        "setup_cost": round(usual * product["holding_cost"] * random.lognormal(1.25, 0.5)),
        "setup_time": round(time_each * random.uniform(0.1, 0.38), 5),
    }


def _machine(random: np.random.Generator, name: str, slots: int, turnover: float) -> Json:
    def weibull(low: float, high: float) -> Json:
        shape, scale = random.uniform([2.2, low], [3.5, high]).round(2).tolist()
        return {"distribution": "weibull", "shape": shape, "scale": scale}

    cost = round(turnover * random.uniform(0.02, 0.05))
    return {
        "id": name,
        "shift": weibull(0.6, 0.95),
        "failure": weibull(0.5, 0.7),
        "pm_levels": [
            {"id": level, "cost": round(share * cost), "duration": 0.004 * share}
            for level, share in _LEVELS.items()
        ],
        "pm_slots": slots,
        "pm_imperfectness": round(random.uniform(0.85, 0.97), 2),
        "inspection_cost": 0.15 * cost,
        "repair_cost": 0.4 * cost,
        "repair_time": 0.005,
        "restoration_cost": 0.5 * cost,
        "restoration_cost_per_time": 4 * cost,
    }
