"""Runs the named parts, or all. Give it the machine to itself."""

import argparse
from importlib import import_module

from benchmarks.problems import wanted

PARTS = {
    "plants": "comparison.measure_plants",
    "shops": "comparison.measure_shops",
    "baselines": "comparison.measure_baselines",
    "unseen": "unseen.try_unseen",
    "service": "service.measure_service",
    "scaling": "scaling.measure_scaling",
    "growth": "growth.measure_growth",
    "half-year": "half_year.play_half_year",
}

if __name__ == "__main__":
    parser = argparse.ArgumentParser(prog="make bench", description=__doc__)
    parser.add_argument("--only", nargs="+", choices=list(PARTS), default=list(PARTS))
    parser.add_argument("--rows", nargs="+", default=[], help="only these rows of the tables")
    arguments = parser.parse_args()
    wanted.update(arguments.rows)
    for name in arguments.only:
        module, function = PARTS[name].split(".")
        getattr(import_module(f"benchmarks.{module}"), function)()
