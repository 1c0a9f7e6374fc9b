"""Time and memory outside the MIP, at the size of `plant-m` and at ten times that."""

import json
import timeit
import tracemalloc
from collections.abc import Callable

from threadpoolctl import threadpool_limits

from benchmarks.page import duration, write_table
from benchmarks.plants import plant
from lotwise.driver import pipeline
from lotwise_schemas import dump_result, read_problem

_SIZES = {
    "30 × 12": (30, 12, 3, 4),
    "300 × 12": (300, 12, 30, 4),
    "30 × 120": (30, 120, 3, 4),
}


def measure_growth() -> None:
    pipeline.warm_up()
    header = ["Products × periods", "Read", "Prepare", "Report and audit", "Write"]
    with threadpool_limits(limits=1, user_api="blas"):
        write_table("growth", header, ([name, *_steps(size)] for name, size in _SIZES.items()))


def _steps(size: tuple[int, int, int, int]) -> list[str]:
    text = json.dumps(plant(size, seed=1)).encode()
    problem = read_problem(text)
    prepared = pipeline.prepare(problem, stop=bool)
    search = pipeline.begin(prepared)
    result = pipeline.conclude(problem, prepared, search, stopped_by=None, seconds=0)
    return [
        _cost(lambda: read_problem(text)),
        _cost(lambda: pipeline.prepare(problem, stop=bool)),
        _cost(lambda: pipeline.conclude(problem, prepared, search, stopped_by=None, seconds=0)),
        _cost(lambda: json.dumps(dump_result(result))),
    ]


def _cost(step: Callable[[], object]) -> str:
    seconds = min(timeit.repeat(step, number=1, repeat=3))
    tracemalloc.start()
    step()
    _, peak = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    return f"{duration(seconds)}, {peak / 1e6:.1f} MB"
