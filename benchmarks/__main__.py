"""Measures the README's table, or the named parts. Give it the machine to itself."""

import argparse
from importlib import import_module

from benchmarks.problems import GOALS, asked
from benchmarks.runs import METHODS
from benchmarks.unseen import KINDS

PARTS = {
    "headline": "comparison.measure_headline",
    "plants": "search.measure_plants",
    "shops": "search.measure_shops",
    "hard": "search.measure_hard",
    "large": "search.measure_large",
    "mip": "comparison.measure_mip",
    "separate": "comparison.measure_separate",
    "gains": "comparison.measure_gains",
    "paper": "comparison.measure_paper",
    "unseen": "unseen.try_unseen",
    "service": "service.measure_service",
    "waits": "service.measure_waits",
    "scaling": "scaling.measure_scaling",
    "estimate": "scaling.estimate_scaling",
    "time-limits": "time_limits.measure_time_limits",
    "growth": "growth.measure_growth",
    "half-year": "half_year.play_half_year",
}


def main() -> None:
    parser = argparse.ArgumentParser(prog="make bench", description=__doc__)
    option, rows = parser.add_argument, list(GOALS | KINDS)
    option("--only", nargs="+", choices=list(PARTS), default=["headline"])
    option("--rows", nargs="+", choices=rows, metavar="ROW", help="only these rows of the tables")
    option("--scale", type=float, help="a trial with this share of the time, which writes nothing")
    option("--seeds", type=int, help="how many, for unseen, scaling, estimate and half-year")
    option("--reuse", nargs="+", choices=METHODS, help="take these methods' last runs, if any")
    for name in parser.parse_args(namespace=asked).only:
        module, function = PARTS[name].split(".")
        getattr(import_module(f"benchmarks.{module}"), function)()


if __name__ == "__main__":
    main()
