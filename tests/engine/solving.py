"""Short ways to load, change and solve problems."""

import copy
from dataclasses import replace

import lotwise
from lotwise.driver import pipeline
from lotwise_schemas import load_problem
from tests.paths import BENCH, CASES, WEAR, read


def data_of(name):
    folder = CASES if (CASES / f"{name}.json").exists() else BENCH
    return read(folder / f"{name}.json")


def worn(name):
    """The data of a problem with carried wear or a working week's rules."""
    return read(WEAR / f"{name}.json")


def case(name):
    return load_problem(data_of(name))


def changed(data, **tables):
    """A copy, with fields set at the top or, given a dict for a table, in its first row."""
    data = copy.deepcopy(data)
    for name, value in tables.items():
        if isinstance(value, dict) and isinstance(data.get(name), list):
            data[name][0] |= value
        else:
            data[name] = value
    return data


def solved(problem, workers=1, **options):
    problem = load_problem(problem) if isinstance(problem, dict) else problem
    return lotwise.solve(
        problem, replace(problem.options, **{"gap": 0, **options}), workers=workers
    )


def never():
    return False


def prepared_for(problem):
    return pipeline.prepare(problem, stop=never)
