"""The small jobs that `make chaos` sends, and what must come of each."""

from collections.abc import Callable
from typing import NamedTuple

from lotwise_api.study_messages import EXAMPLES
from tests.engine.studies.asking import EXPECTED as EXPECTED_STUDIES
from tests.engine.studies.asking import ask, comparable
from tests.paths import EXPECTED
from tests.service.problems import case

_PLANS = [
    ("paper-1", "search"),
    ("paper-1-published", "search"),
    ("paper-1-plan-1", "enumerate"),
    ("paper-1-plan-2", "search"),
    ("paper-1-plan-3", "search"),
    ("paper-2", "search"),
    ("paper-2", "enumerate"),
    ("paper-2-published", "enumerate"),
]


class Request(NamedTuple):
    route: str
    body: dict
    is_right: Callable[[dict], bool]


def plans():
    return [_plan(name, method) for name, method in _PLANS]


def studies():
    return [
        _sweep(),
        _comparison(),
        _as_the_engine_alone("evaluation", EXAMPLES["evaluation"]),
        _as_the_engine_alone("simulation", EXAMPLES["simulation"] | {"runs": 1000}),
        _as_the_engine_alone("fit", EXAMPLES["fit"]),
    ]


def _agree(rows, expected):
    return len(rows) == len(expected) and all(
        row["profit"] is not None and abs(row["profit"] - known["profit"]) <= 0.01
        for row, known in zip(rows, expected, strict=True)
    )


def _plan(name, method):
    def is_right(result):
        return result["gap"] == 0 and _agree([result], [EXPECTED[name]])

    return Request("/v1/plans", case(name, method=method), is_right)


def _sweep():
    points = EXPECTED_STUDIES["sweep"]["paper-2"]["pm_budget --set"][:2]
    body = {"problem": case("paper-2"), "vary": "pm_budget", "set": [p["value"] for p in points]}
    return Request("/v1/sweeps", body, lambda result: _agree(result["points"], points))


def _comparison():
    known = EXPECTED_STUDIES["compare"]["paper-2"]

    def is_right(result):
        return _agree([result["strategies"][name] for name in known], list(known.values()))

    return Request("/v1/comparisons", {"problem": case("paper-2")}, is_right)


def _as_the_engine_alone(kind, body):
    expected = comparable(ask(kind, **body))
    return Request(f"/v1/{kind}s", body, lambda result: comparable(result) == expected)
