"""Studies as their users meet them: JSON data in, JSON data out."""

import json
from functools import cache

import pytest

import lotwise
from lotwise.studies.threads import run_study
from lotwise_schemas import InvalidInput, dump_result, load_problem
from lotwise_schemas.studies.kinds import dump_answer, load_study
from tests import paths
from tests.paths import CASES, read

EXPECTED = read(CASES / "expected-studies.json")
WEAR = ("available_time", "out_of_control_share", "expected_failures", "shift_probability")


def case(name, **fields):
    return read(CASES / f"{name}.json") | fields


def worn(name, **fields):
    return read(paths.WEAR / f"{name}.json") | fields


def with_machine(problem, **fields):
    return problem | {"machines": [problem["machines"][0] | fields, *problem["machines"][1:]]}


def solved(problem, gap=0):
    return json.loads(_solved(json.dumps(problem), gap))


@cache
def _solved(text, gap):
    result = lotwise.solve(load_problem(json.loads(text)), lotwise.Options(gap=gap), workers=1)
    return json.dumps(dump_result(result))


def ask(kind, workers=1, **request):
    answer = dump_answer(kind, run_study(load_study(kind, request), workers=workers))
    return json.loads(json.dumps(answer, allow_nan=False))


def comparable(data):
    """An answer without what differs between two solves: their `stats` and last digits."""
    if isinstance(data, list):
        return list(map(comparable, data))
    if isinstance(data, dict):
        return {key: comparable(each) for key, each in data.items() if key != "stats"}
    return round(data, 5) if isinstance(data, float) else data


def faults(kind, **request):
    with pytest.raises(InvalidInput) as refusal:
        load_study(kind, request)
    return refusal.value.faults


def by_hand():
    """A plant to work out on paper: no wear, and 100 units an hour for two periods of an hour."""
    return {
        "periods": [{"id": "1"}, {"id": "2"}],
        "products": [{"id": "A", "demand": 50, "price": 10, "holding_cost": 1, "shortage_cost": 2}],
        "machines": [
            {
                "id": "M",
                "pm_levels": [{"id": "full", "cost": 30}, {"id": "none"}],
                "pm_slots": 1,
                "restoration_cost": 5,
            }
        ],
        "routings": [
            {"product": "A", "machine": "M", "rate": 100, "production_cost": 4, "setup_cost": 20}
        ],
    }


def plan_by_hand(*quantities, levels=(["none"], ["none"])):
    return {
        "maintenance": [
            {"machine": "M", "period": period, "levels": each or [], "idle": each is None}
            for period, each in zip("12", levels, strict=True)
        ],
        "lots": [
            {"product": "A", "machine": "M", "period": period, "quantity": quantity}
            for period, quantity in zip("12", quantities, strict=False)
        ],
    }
