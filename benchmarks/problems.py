"""The problems, and what is asked of each."""

import json
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field, replace
from pathlib import Path

from benchmarks.plants import SIZES, Json, plant, shop, with_scrap
from lotwise import Options, Problem
from lotwise_schemas import load_problem

ROOT = Path(__file__).parent.parent
CORES = 2
_FOLDERS = (ROOT / "tests/data/cases", ROOT / "tests/data/bench", ROOT.parent / "shared/public")

Goals = dict[str, tuple[float, float | None]]
"""By problem: its time limit, and any gap that it should prove in that time."""

PLANTS: Goals = {
    "paper-1": (600, None),
    "plant-s": (15, 0.0002),
    "plant-m": (60, None),
    "plant-m-rules": (60, None),
    "plant-l": (120, None),
    "plant-xl": (300, None),
    "million-patterns": (30, None),
    **{f"trigeiro-G{number}": (60, None) for number in (53, 57, 62, 69, 72)},
}
SHOPS: Goals = {
    "shop-s": (15, 0.001),
    "shop-m": (60, 0.003),
    "shop-l": (120, 0.003),
    "shop-xl": (300, 0.005),
}
HARD: Goals = {
    **{f"big-lots-{size}": (60, 0.015) for size in "sml"},
    "pool-l": (60, 0.003),
    "all-routed": (60, 0.03),
    "balloons": (60, 0.001),
    **{f"parallel-{name}": (60, None) for name in ("F1x2", "F1x6", "G53x4", "G62x4", "G57x6")},
}
LARGE: Goals = {"wide": (45, 0.02), "daily": (300, 0.02)}
SCRAP: Goals = {"scrap-plant": (15, None), "scrap-shop": (15, None)}
GOALS = PLANTS | SHOPS | HARD | LARGE | SCRAP

_GENERATED: dict[str, Callable[[], Json]] = {
    "wide": lambda: plant((3000, 52, 150, 2), seed=1),
    "daily": lambda: plant((850, 365, 20, 2), seed=1),
    "scrap-plant": lambda: with_scrap(plant(SIZES["m"], seed=1, load=0.6), upkeep=0.5),
    "scrap-shop": lambda: with_scrap(shop((8, 13, 3), seed=1)),
}


@dataclass
class Asked:
    """What the command line asks of every part."""

    rows: list[str] = field(default_factory=list)  # if any, the only ones to measure
    scale: float = 1.0  # of the time limits
    seeds: int | None = None
    reuse: list[str] = field(default_factory=list)  # methods whose earlier runs will do

    @property
    def is_trial(self) -> bool:
        return self.scale != 1


asked = Asked()


def chosen(names: Iterable[str]) -> list[str]:
    return [name for name in names if not asked.rows or name in asked.rows]


def at_hand(names: Iterable[str]) -> list[str]:
    """Those chosen, but for public instances that are not here."""
    return [name for name in chosen(names) if name in _GENERATED or _path(name)]


def seeds(first: int, usual_count: int) -> range:
    return range(first, first + (asked.seeds or usual_count))


@dataclass(frozen=True)
class Entry:
    name: str
    problem: Problem
    best_known: float | None
    target: float | None

    @property
    def size(self) -> str:
        tables = self.problem.products, self.problem.periods, self.problem.machines
        return " × ".join(f"{len(table):,}" for table in tables)

    @property
    def is_carried(self) -> bool:
        return any(machine.wear == "carried" for machine in self.problem.machines)


def entry(name: str, **options: float) -> Entry:
    (limit, target), path = GOALS[name], _path(name)
    known = json.loads(path.with_name("expected.json").read_bytes())[name] if path else {}
    best = known.get("best_known", known.get("profit"))
    if name.startswith("parallel"):
        target = max((known["bound"] - best) / abs(best) / 2, Options().gap)
    options = {"time_limit": limit * asked.scale, **options}
    return Entry(name, with_options(load_problem(data_of(name)), **options), best, target)


def data_of(name: str) -> Json:
    path = _path(name)
    return json.loads(path.read_bytes()) if path else _GENERATED[name]()


def _path(name: str) -> Path | None:
    return next(filter(Path.exists, (folder / f"{name}.json" for folder in _FOLDERS)), None)


def problem_of(name: str, **options: float) -> Problem:
    return entry(name, **options).problem


def with_options(problem: Problem, **options: float | str) -> Problem:
    return replace(problem, options=replace(problem.options, **options))
