"""Small problems that mix all fields at random.

`python -m tests.engine.mixes FIRST LAST` solves these seeds of `WearMix` with the engine and with
the textbook model, and prints where they disagree. `python -m tests.engine.mixes SEED` prints one.
"""

import json
import sys
import traceback
from collections import Counter
from random import Random

from hypothesis import strategies

from lotwise_schemas import load_problem
from tests.engine.solving import solved
from tests.engine.textbook import solve_textbook

# The most paths through one carried machine's tree of ages, which the textbook model holds whole.
MOST_PATHS = 300


def reference(problem):
    answer = solve_textbook(problem, mip_feasibility_tolerance=1e-8)
    assert answer.finished
    return answer


def disagreement(result, optimum):
    """How the engine's result differs from the optimum; `None` if it does not."""
    if optimum is None:
        agrees = result.status == "infeasible" and result.reasons
    else:
        agrees = result.status == "optimal" and abs(result.profit - optimum) <= 0.01
        agrees = agrees and result.bound >= optimum - 0.01
    found = f"{result.status}, profit {result.profit}, bound {result.bound}"
    codes = [reason.code for reason in result.reasons]
    return None if agrees else f"{found}, reasons {codes}; the optimum is {optimum}"


def wear_mix(seed, **sizes):
    return WearMix(Random(seed), **sizes).problem()


def mixes(**sizes):
    """A Hypothesis strategy. `sizes` are the most periods, products, machines and slots."""
    randoms = strategies.randoms(use_true_random=True)
    return randoms.map(lambda random: load_problem(Mix(random, **sizes).problem()))


class Mix:
    def __init__(self, random, periods=3, products=3, machines=2, slots=2):
        self.random, self.slots = random, slots
        self.periods = [f"T{t}" for t in range(self.count(periods))]
        self.products = [f"P{p}" for p in range(self.count(products))]
        self.machines = [f"M{m}" for m in range(self.count(machines))]

    def problem(self):
        pairs = [(p, m) for p in self.products for m in self.machines]
        routed = [pair for pair in pairs if self.chance(0.8)] or pairs[:1]
        machines = [self.machine(name) for name in self.machines]
        return {
            "periods": [{"id": t, "length": self.maybe(0.3, 0.6, 1.4)} for t in self.periods],
            "products": [self.product(name) for name in self.products],
            "machines": machines,
            "routings": [self.routing(*pair) for pair in routed],
            "accounting": "published" if self.chance(0.2) else "exact",
            "capacity_confidence": self.maybe(0.25, 0.3, 0.95),
            "pm_budget": self.maybe(0.3, 0, 200 * len(self.periods)),
            "pinned_pm": [self.pm_pin(m, t) for m in machines for t in self.some_periods(0.1)],
            "pinned_lots": [self.lot_pin(*r, t) for r in routed for t in self.some_periods(0.04)],
            "options": {"gap": 0, "seed": self.random.randrange(100)},
        }

    def product(self, name):
        return {
            "id": name,
            "demand": self.per_period(-10, 150 / len(self.products), least=0),
            "price": self.per_period(40, 220),
            "nonconforming_price": self.per_period(-30, self.random.choice([0, 50, 50, 200])),
            "holding_cost": self.per_period(-2, 12, least=0),
            "shortage": self.random.choice(["backorder"] * 3 + ["lost"] * 2 + ["forbidden"]),
            "shortage_cost": self.per_period(-10, 50, least=0),
            "opening_stock": self.maybe(0.5, 0, 90),
            "opening_backlog": self.maybe(0.2, 0, 30),
            "min_stock": self.per_period(-10, 25, least=0) if self.chance(0.3) else None,
        }

    def machine(self, name):
        levels = [
            {
                "id": f"L{k}",
                "cost": self.number(20, 400) if k or self.chance(0.2) else 0,
                "effect": self.maybe(0.3, 0, 1),
                "duration": self.maybe(0.4, 0, 0.05),
            }
            for k in range(self.count(3))
        ]
        counts = range(self.slots + 1)
        return {
            "id": name,
            "working_time": self.per_period(-0.3, 1.5, least=0) if self.chance(0.25) else None,
            "shift": self.distribution(),
            "failure": self.distribution(),
            "pm_levels": levels,
            "pm_slots": self.random.sample(counts, 2 if self.chance(0.3) else 1),
            "pm_imperfectness": self.maybe(0.6, 0.5, 1),
            "inspection_cost": self.maybe(0.8, 0, 100),
            "repair_cost": self.maybe(0.8, 0, 200),
            "repair_time": self.maybe(0.4, 0, 0.06),
            "restoration_cost": self.maybe(0.8, 0, 900),
            "restoration_cost_per_time": self.maybe(0.8, 0, 3000),
            "may_idle": self.chance(0.4),
        }

    def routing(self, product, machine):
        return {
            "product": product,
            "machine": machine,
            "rate": self.number(80, 260),
            "nonconforming_rate": self.random.choice([0, 1, *[self.number(0, 1)] * 4]),
            "production_cost": self.per_period(-5, 110, least=0),
            "setup_cost": self.per_period(-100, 1200, least=0),
            "setup_time": self.maybe(0.4, 0, 0.15),
            "min_lot": self.maybe(0.25, 0, 60),
            "max_lot": self.maybe(0.25, 60, 100),
            "lot_multiple": self.random.choice([1, 7.5, 20]) if self.chance(0.2) else None,
        }

    def distribution(self, lifetime=1):
        shape, scale = self.number(0.6, 3.5), lifetime * self.number(0.4, 1.5)
        if lifetime > 1 and self.chance(0.15):  # more hazards that fall, so that wear helps
            shape = self.number(0.4, 0.9)
        return self.random.choice(
            [
                None,
                {"distribution": "weibull", "shape": shape, "scale": scale},
                {"distribution": "weibull", "shape": shape, "lambda": 3 * scale / lifetime**4},
                {"distribution": "exponential", "mean": scale},
                {"distribution": "gamma", "shape": shape, "scale": scale / shape},
                {"distribution": "lognormal", "sigma": shape / 3, "median": scale},
            ]
        )

    def pm_pin(self, machine, period):
        slots = self.random.choice(machine["pm_slots"])
        levels = [self.random.choice(machine["pm_levels"])["id"] for _ in range(slots)]
        return {"machine": machine["id"], "period": period, "levels": levels}

    def lot_pin(self, product, machine, period):
        quantity = self.random.choice([0, 15, 60])
        return {"product": product, "machine": machine, "period": period, "quantity": quantity}

    def per_period(self, low, high, least=-1e9):
        values = [max(least, self.number(low, high)) for _ in self.periods]
        return values if self.chance(0.7) else values[0]

    def some_periods(self, chance):
        return [period for period in self.periods if self.chance(chance)]

    def count(self, most):
        return max(self.random.randint(1, most), self.random.randint(1, most))

    def maybe(self, chance, low, high):
        return self.number(low, high) if self.chance(chance) else None

    def number(self, low, high):
        return round(self.random.uniform(low, high), 3)

    def chance(self, probability):
        return self.random.random() < probability


class WearMix(Mix):
    """Carried machines beside renewed ones, under the rules of a working week."""

    def __init__(self, random, periods=4, products=2, machines=2, slots=2):
        super().__init__(random, periods, products, machines, slots)

    def problem(self):
        data = super().problem()
        machines, routings = data["machines"], data["routings"]
        if data["pm_budget"] is not None:
            data["pm_budget"] *= 2
        if self.chance(0.4):
            for period in data["periods"]:
                period["crew_time"] = self.random.choice([None, 0, *[self.number(0.02, 0.3)] * 5])
        data["required_pm"] = [
            self.requirement(m) for m in machines for _ in range(2) if self.chance(0.15)
        ]
        data["required_pm"] = [rule for rule in data["required_pm"] if rule["any_of"]]
        pins = data["pinned_lots"][: self.chance(0.5)]
        data["pinned_lots"] = self.with_started_lots(pins, routings)
        if self.chance(0.35):
            data["previous_plan"] = self.previous_plan(machines, routings)
            data["pm_change_cost"] = self.maybe(0.8, 0, 500)
            data["lot_change_cost"] = self.maybe(0.8, 0, 900)
        return data

    def product(self, name):
        product = super().product(name)
        if product["shortage"] != "forbidden":  # enough for time to be worth having
            product["demand"] = self.per_period(-20, 330 / len(self.products), least=0)
        elif self.chance(0.4):
            product["shortage"] = "lost"
        if self.chance(0.5 if product["min_stock"] else 0.35):
            product["min_stock"] = self.per_period(-10, 70, least=0)
            product["min_stock_cost"] = self.per_period(-5, self.random.choice([20, 250]), least=0)
        return product

    def machine(self, name):
        machine = super().machine(name)
        for level in machine["pm_levels"]:
            level["crew_time"] = self.maybe(0.5, 0, 0.25)
        if self.chance(0.35):
            machine["working_time"] = None
            machine["rosters"] = [
                {
                    "id": f"R{k}",
                    "working_time": self.per_period(0.5 * k - 0.2, 0.9 + 0.6 * k, least=0),
                    "cost": self.per_period(-100, 300 + 1500 * k, least=0),
                }
                for k in range(self.count(2))
            ]
        return self.carried(machine) if self.chance(0.75) else machine

    def carried(self, machine):
        levels = machine["pm_levels"][: self.random.choice([0, 1, 1, 2, 2, 2, 2])]
        for level in levels:
            level["effect"] = self.random.choice([0, 1, 1, *[self.number(0.2, 1)] * 5])
            level["duration"] = self.maybe(0.7, 0, self.random.choice([0.1, 0.1, 0.1, 0.3, 1.2]))
            level["cost"] = self.random.choice([0, *[self.number(20, 600)] * 7])
        machine |= {
            "wear": "carried",
            "pm_levels": levels + [{"id": "none"}] * self.chance(0.1),
            "pm_slots": self.random.choice([[1], [1], [self.slots], sorted({1, self.slots})]),
            "shift": self.distribution(lifetime=2.5),
            "failure": self.distribution(lifetime=2),
            "opening_age": self.maybe(0.8, 0, 3),
            "inspection_interval": self.maybe(0.6, 0.15, 1),
            "correction_cost": self.maybe(0.7, 0, 400),
            "correction_time": self.maybe(0.5, 0, 0.08),
            "restoration_cost": None,
        }
        if self.chance(0.3):
            unserviced = (machine["opening_age"] or 0) + len(self.periods)
            machine["max_age"] = self.per_period(0.7 * unserviced, 1.2 * unserviced)
        return self.pruned(machine, len(levels))

    def pruned(self, machine, levels):
        """With fewer choices, given up in a random order, until its tree of ages is small."""
        while True:
            worked = sum((levels + 1) ** count for count in machine["pm_slots"])
            worked *= len(machine.get("rosters", [0]))
            if (worked + machine["may_idle"] * (levels + 1)) ** len(self.periods) <= MOST_PATHS:
                return machine
            match self.random.randrange(4):
                case 0:
                    machine["pm_slots"] = [1]
                case 1:
                    machine["may_idle"] = False
                case 2 if "rosters" in machine:
                    machine["rosters"] = machine["rosters"][-1:]
                case 3 if levels > 1:
                    del machine["pm_levels"][0]
                    levels -= 1

    def pm_pin(self, machine, period):
        t, rosters = self.periods.index(period), machine.get("rosters", [])
        times = {row["id"]: row["working_time"] for row in rosters}
        times = times or {None: machine["working_time"]}
        on_offer = [key for key, v in times.items() if (v[t] if isinstance(v, list) else v) != 0]
        idle = (machine["may_idle"] or not on_offer) and self.chance(0.4)
        carried = machine.get("wear") == "carried"
        slots = int(carried) if idle else self.random.choice(machine["pm_slots"])
        return {
            "machine": machine["id"],
            "period": period,
            "levels": self.pattern(machine, 1 if carried and not on_offer else slots),
            "idle": idle,
            "roster": None if idle else self.random.choice([None, *on_offer]),
        }

    def pattern(self, machine, slots):
        ids = [level["id"] for level in machine["pm_levels"]]
        return self.random.choices(ids + ["none"] * (machine.get("wear") == "carried"), k=slots)

    def requirement(self, machine):
        ids = [level["id"] for level in machine["pm_levels"] if level["id"] != "none"]
        first, last = sorted(self.random.choices(range(len(self.periods)), k=2))
        return {
            "machine": machine["id"],
            "any_of": ids
            and any(machine["pm_slots"])
            and self.random.sample(ids, self.count(len(ids))),
            "earliest": self.periods[first] if self.chance(0.6) else None,
            "latest": self.periods[last] if self.chance(0.6) else None,
        }

    def with_started_lots(self, pins, routings):
        by_place = {(pin["product"], pin["machine"], pin["period"]): pin for pin in pins}
        for machine in self.machines:
            products = [row["product"] for row in routings if row["machine"] == machine]
            if products and self.chance(0.25):
                place = self.random.choice(products), machine, self.periods[0]
                quantity = self.random.choice([0, 8.5, 8.5, 33])
                by_place[place] = self.lot_pin(*place) | {"quantity": quantity, "started": True}
        return list(by_place.values())

    def previous_plan(self, machines, routings):
        """It covers some machines and periods only, and a period that has since gone by."""
        maintenance = [
            {"machine": m["id"], "period": t, "levels": self.pattern(m, min(m["pm_slots"]))}
            for m in machines
            for t in ["past", *self.some_periods(0.75)]
        ]
        lots = [
            self.lot_pin(row["product"], row["machine"], t)
            for row in routings
            for t in ["past", *self.some_periods(0.6)]
        ]
        return {"maintenance": maintenance, "lots": lots}


def main(first, last=None):
    if last is None:
        print(json.dumps(wear_mix(first), indent=1))
        return 0
    counts = Counter()
    for seed in range(first, last + 1):
        problem = load_problem(wear_mix(seed))
        optimum = reference(problem).profit
        try:
            fault = disagreement(solved(problem, time_limit=30), optimum)
        except Exception:
            fault = traceback.format_exc(limit=-3)
        if fault:
            print(f"Seed {seed}: {fault}", flush=True)
        counts["disagree" if fault else "infeasible" if optimum is None else "optimal"] += 1
    print(", ".join(f"{count} {word}" for word, count in counts.items()))
    return int("disagree" in counts)


if __name__ == "__main__":
    sys.exit(main(*map(int, sys.argv[1:])))
