"""Plants of the same sizes and shapes from other seeds, and the hard shapes on carried machines."""

from collections.abc import Callable

from benchmarks import methods
from benchmarks.page import duration, gap_in_money, memory, percent, target, write_row
from benchmarks.plants import SHOPS, SIZES, Json, plant, pooled, shop, with_big_lots, with_rules
from benchmarks.problems import asked, chosen, seeds, with_options
from benchmarks.processes import Run, measure
from lotwise_schemas import load_problem

Maker = Callable[[int], Json]


def _plant(size: tuple[int, int, int, int], *changes: Callable[[Json, int], Json]) -> Maker:
    return lambda seed: _changed(plant(size, seed), seed, changes)


def _shop(size: str, *changes: Callable[[Json, int], Json]) -> Maker:
    return lambda seed: _changed(shop(SHOPS[size], seed), seed, changes)


def _changed(problem: Json, seed: int, changes: tuple[Callable[[Json, int], Json], ...]) -> Json:
    for change in changes:
        problem = change(problem, seed)
    return problem


# With the gap to prove, and the time limit.
KINDS: dict[str, tuple[Maker, float, float]] = {
    "plant-s": (_plant(SIZES["s"]), 0.0002, 15),
    "plant-m": (_plant(SIZES["m"]), 0.004, 60),
    "plant-m-rules": (_plant(SIZES["m"], with_rules), 0.015, 60),
    "plant-l": (_plant(SIZES["l"]), 0.003, 120),
    "plant-l-rules": (_plant(SIZES["l"], with_rules), 0.015, 120),
    "plant-l-busy": (lambda seed: plant(SIZES["l"], seed, load=0.78), 0.01, 120),
    "plant-xl": (_plant(SIZES["xl"]), 0.005, 300),
    "shop-s": (_shop("s"), 0.001, 15),
    "shop-m": (_shop("m"), 0.003, 60),
    "shop-l": (_shop("l"), 0.003, 120),
    **{f"big-lots-{size}": (_plant(SIZES[size], with_big_lots), 0.015, 60) for size in "sml"},
    "pool-l": (_plant((100, 26, 20, 3), pooled), 0.003, 60),
    "shop-m-big-lots": (_shop("m", with_big_lots), 0.015, 60),
    "shop-l-big-lots": (_shop("l", with_big_lots), 0.015, 120),
    "shop-m-pool": (_shop("m", pooled), 0.003, 60),
    "shop-m-big-lots-pool": (_shop("m", with_big_lots, pooled), 0.015, 60),
}


def try_unseen() -> None:
    for name in chosen(KINDS):
        make, gap, limit = KINDS[name]
        problems = (load_problem(make(seed)) for seed in seeds(101, 3))
        options = {"gap": gap, "time_limit": limit * asked.scale}
        runs = [measure(methods.search, with_options(each, **options)) for each in problems]
        times = ", ".join(_time_to(gap, run) for run in runs)
        peak = memory(max(run.megabytes for run in runs))
        row = [f"`{name}`", f"{target(gap)} in {limit:g} s", times, peak]
        write_row("unseen", ["Shape", "Target", "Seeds 101 and on", "Memory"], row)


def _time_to(gap: float, run: Run) -> str:
    if reached := run.seconds_to(gap):
        return duration(reached)
    if run.gap is None:
        return "missed, with no bound"
    return f"missed at {percent(run.gap)} ({gap_in_money(run.profit, run.bound)})"
