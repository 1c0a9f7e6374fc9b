"""Refusing a hand-built problem whose parts do not fit together.

`lotwise_schemas` checks far more, such as the range of every number.
"""

from collections.abc import Iterator
from dataclasses import fields
from typing import get_args

import numpy as np

from lotwise.data.problem import Method, PerPeriod, Problem


def require_coherent(problem: Problem) -> None:
    if faults := [*_options(problem), *_lengths(problem), *_references(problem)]:
        raise ValueError(" ".join(faults))


def _options(problem: Problem) -> Iterator[str]:
    options = problem.options
    if not options.time_limit > 0:
        yield "options.time_limit must be above 0."
    if not options.gap >= 0:
        yield "options.gap must not be negative."
    if options.method not in get_args(Method):
        yield f"options.method must be one of {', '.join(get_args(Method))}."


def _lengths(problem: Problem) -> Iterator[str]:
    count = len(problem.periods)
    for table in ("periods", "products", "machines", "routings"):
        if not (rows := getattr(problem, table)):
            yield f"{table} needs at least one row."
            continue
        names = [f.name for f in fields(rows[0]) if f.type in (PerPeriod, PerPeriod | None)]
        for index, row in enumerate(rows):
            for name in names:
                if (
                    not np.isscalar(value := getattr(row, name))
                    and value is not None
                    and len(value) != count
                ):
                    yield f"{table}[{index}].{name} has {len(value)} values for {count} periods."


def _references(problem: Problem) -> Iterator[str]:
    for key in ("product", "machine", "period"):
        ids = [row.id for row in getattr(problem, f"{key}s")]
        if len(known := set(ids)) < len(ids):
            yield f"The ids of {key}s are not unique."
        for table in ("routings", "pinned_pm", "pinned_lots"):
            for index, row in enumerate(getattr(problem, table)):
                if hasattr(row, key) and getattr(row, key) not in known:
                    yield f"{table}[{index}].{key} is {getattr(row, key)!r}, an unknown id."
