"""The problems, and what is asked of each."""

import json
from collections.abc import Iterable
from dataclasses import dataclass, replace
from pathlib import Path

from lotwise import Problem
from lotwise_schemas import load_problem

ROOT = Path(__file__).parent.parent
CORES = 2
_FOLDERS = (ROOT / "tests/data/cases", ROOT / "tests/data/bench", ROOT.parent / "shared/public")

TIME_LIMITS = {
    "paper-1": 600,
    "plant-s": 15,
    "plant-m": 60,
    "plant-m-rules": 60,
    "plant-l": 120,
    "plant-xl": 300,
    "shop-s": 15,
    "shop-m": 60,
    "shop-l": 120,
    "shop-xl": 300,
    "million-patterns": 30,
    **{f"trigeiro-G{number}": 60 for number in (53, 57, 62, 69, 72)},
}


wanted: set[str] = set()
"""If not empty, the only problems to measure."""


def chosen(names: Iterable[str]) -> list[str]:
    return [name for name in names if not wanted or name in wanted]


@dataclass(frozen=True)
class Entry:
    name: str
    problem: Problem
    best_known: float | None


def entry(name: str, **options: float) -> Entry | None:
    """None for a public instance that is not here."""
    for folder in _FOLDERS:
        if (path := folder / f"{name}.json").exists():
            known = json.loads((folder / "expected.json").read_bytes())[name]
            problem = load_problem(json.loads(path.read_bytes()))
            problem = with_options(problem, **{"time_limit": TIME_LIMITS[name], **options})
            return Entry(name, problem, known.get("best_known", known.get("profit")))
    return None


def problem_of(name: str, **options: float) -> Problem:
    """One of those that come with the project."""
    found = entry(name, **options)
    assert found is not None
    return found.problem


def with_options(problem: Problem, **options: float | str) -> Problem:
    return replace(problem, options=replace(problem.options, **options))
