"""Small problems that mix all fields at random."""

from hypothesis import strategies

from lotwise_schemas import load_problem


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

    def distribution(self):
        shape, scale = self.number(0.6, 3.5), self.number(0.4, 1.5)
        return self.random.choice(
            [
                None,
                {"distribution": "weibull", "shape": shape, "scale": scale},
                {"distribution": "weibull", "shape": shape, "lambda": 3 * scale},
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
