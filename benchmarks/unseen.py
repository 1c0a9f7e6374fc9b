"""Plants of the same sizes from other seeds, and one with tighter capacity."""

from collections.abc import Callable

from benchmarks import methods
from benchmarks.page import duration, percent, update_table
from benchmarks.plants import SHOPS, SIZES, Json, plant, shop, with_rules
from benchmarks.problems import chosen, with_options
from lotwise_schemas import load_problem

_SEEDS = (101, 102, 103)
_KINDS: list[tuple[str, Callable[[int], Json], float, float]] = [
    ("S", lambda seed: plant(SIZES["s"], seed), 0.0001, 15),
    ("M", lambda seed: plant(SIZES["m"], seed), 0.004, 60),
    ("M with rules", lambda seed: with_rules(plant(SIZES["m"], seed), seed), 0.015, 60),
    ("L", lambda seed: plant(SIZES["l"], seed), 0.003, 120),
    ("L with rules", lambda seed: with_rules(plant(SIZES["l"], seed), seed), 0.015, 120),
    ("L, half as busy again", lambda seed: plant(SIZES["l"], seed, load=0.78), 0.01, 120),
    ("XL", lambda seed: plant(SIZES["xl"], seed), 0.005, 300),
    ("Shop S", lambda seed: shop(SHOPS["s"], seed), 0.001, 15),
    ("Shop M", lambda seed: shop(SHOPS["m"], seed), 0.003, 60),
    ("Shop L", lambda seed: shop(SHOPS["l"], seed), 0.003, 120),
]


def try_unseen() -> None:
    header = ["Plant", "Gap", *(f"Seed {seed}" for seed in _SEEDS)]
    rows = (
        [name, f"{100 * gap:g}%", *(_time_to(make(seed), gap, limit) for seed in _SEEDS)]
        for name, make, gap, limit in _KINDS
        if chosen([name])
    )
    update_table("unseen", header, rows)


def _time_to(data: Json, gap: float, limit: float) -> str:
    run = methods.search(with_options(load_problem(data), gap=gap, time_limit=limit))
    reached = next((seconds for seconds, proven in run.gaps if proven <= gap), None)
    return duration(reached) if reached else f"{percent(run.gap)} at {limit:g} s"
