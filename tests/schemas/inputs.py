"""Problems to spoil, and ways to see what is said about them."""

import copy

import pytest

from lotwise_schemas import InvalidInput, load_problem
from lotwise_schemas.examples import example
from lotwise_schemas.record import Record

PRESS = {
    "id": "press",
    "wear": "carried",
    "pm_levels": [{"id": "service", "cost": 900, "effect": 0.7}],
    "rosters": [
        {"id": "days", "working_time": [80, 80, 0]},
        {"id": "nights", "working_time": [120, 0, 0], "cost": 500},
    ],
}


def week():
    """A carried press with two rosters on offer, then one, then none; and a renewed saw."""
    saw = {"id": "saw", "may_idle": True, "pm_levels": [{"id": "oil"}]}
    return {
        "periods": [{"id": period} for period in ("W1", "W2", "W3")],
        "products": [{"id": product, "demand": 1, "price": 1} for product in "AB"],
        "machines": [copy.deepcopy(PRESS), saw],
        "routings": [{"product": product, "machine": "press", "rate": 1} for product in "AB"],
    }


def changed(changes, base="paper-1"):
    """An example, or data, with a value put at each JSON Pointer. One past a list's end appends."""
    data = example(base) if isinstance(base, str) else copy.deepcopy(base)
    for pointer, value in changes.items():
        *steps, last = (int(s) if s.isdigit() else s for s in pointer.split("/")[1:])
        parent = data
        for step in steps:
            parent = parent[step]
        if isinstance(parent, list) and last == len(parent):
            parent.append(value)
        else:
            parent[last] = value
    return data


def plant(products=1, periods=1, machines=1, routings=1, **machine):
    """The least problem of a given size."""
    return {
        "periods": [{"id": t} for t in range(periods)],
        "products": [{"id": p, "demand": 1, "price": 1} for p in range(products)],
        "machines": [{"id": m, **machine} for m in range(machines)],
        "routings": [
            {"product": r % products, "machine": r // products, "rate": 1} for r in range(routings)
        ],
    }


def levels(count):
    return [{"id": level, "cost": level} for level in range(count)]


def faults_of(data, load=load_problem):
    with pytest.raises(InvalidInput) as caught:
        load(data)
    return caught.value.faults


def places(faults):
    return sorted((fault.pointer, fault.code) for fault in faults)


def all_schemas(base=Record):
    """One of each schema of the problem and the result, whichever others are loaded."""
    own = [c for c in base.__subclasses__() if c.__module__.rpartition(".")[0] == "lotwise_schemas"]
    found = [cls() for cls in own if hasattr(cls, "model")]
    return found + [schema for cls in own for schema in all_schemas(cls)]
