"""Logs drawn from known wear, and their likelihood worked out row by row."""

import math
from collections import defaultdict

import numpy as np

FAILURE, SHIFT = (2.5, 300.0), (1.8, 200.0)
EFFECTS = {"service": 0.5, "overhaul": 0.9}


def drawn_log(
    machines=4, cycles=40, seed=0, failure=FAILURE, shift=None, effects=EFFECTS, between=(150, 350)
):
    """Rows for Weibull wear, given as a shape and a scale, and each machine's age at its end."""
    chance, rows, ages = np.random.default_rng(seed), [], {}
    laws = {event: law for event, law in (("breakdown", failure), ("shift", shift)) if law}
    for machine in (f"M{number + 1}" for number in range(machines)):
        time = age = 0.0
        for level in [*chance.choice(list(effects), cycles - 1).tolist(), "end"]:
            run = chance.uniform(*between)
            events = [
                (time + at - age, event)
                for event, law in laws.items()
                for at in ages_at_events(chance, *law, age, age + run)
            ]
            time, age = time + run, (age + run) * (1 - effects.get(level, 0))
            for when, event in [*sorted(events), (time, level)]:
                rows.append({"machine": machine, "time": when, "event": event})
        ages[machine] = age
    return rows, ages


def ages_at_events(chance, shape, scale, younger, older):
    low, high = (younger / scale) ** shape, (older / scale) ** shape
    return (scale * chance.uniform(low, high, chance.poisson(high - low)) ** (1 / shape)).tolist()


def by_hand(rows, laws, effects, start_ages=()):
    """The log-likelihood and the last ages. `laws` has a SciPy distribution for each event."""
    clock, age = defaultdict(float), defaultdict(float, start_ages)
    stretches, at_events = [], defaultdict(list)
    for row in sorted(rows, key=lambda row: row["time"]):
        machine, event = row["machine"], row["event"]
        older = age[machine] + row["time"] - clock[machine]
        stretches.append((age[machine], older))
        at_events[event].append(older)
        clock[machine], age[machine] = row["time"], older * (1 - (effects.get(event) or 0))
    younger, older = np.array(stretches).T
    value = math.fsum(
        (law.logpdf(at_events[event]) - law.logsf(at_events[event])).sum()
        + (law.logsf(older) - law.logsf(younger)).sum()
        for event, law in laws.items()
    )
    return value, dict(age)


def as_csv(rows):
    lines = [rows[0].keys(), *(map(str, row.values()) for row in rows)]
    return "".join(",".join(line) + "\n" for line in lines)
