"""Runs the named parts, or all. Give it the machine to itself."""

import argparse

from benchmarks.comparison import compare
from benchmarks.growth import measure_growth
from benchmarks.scaling import measure_scaling
from benchmarks.service import measure_service
from benchmarks.unseen import try_unseen

PARTS = {
    "compare": compare,
    "unseen": try_unseen,
    "service": measure_service,
    "scaling": measure_scaling,
    "growth": measure_growth,
}

if __name__ == "__main__":
    parser = argparse.ArgumentParser(prog="make bench", description=__doc__)
    parser.add_argument("--only", nargs="+", choices=list(PARTS), default=list(PARTS))
    for name in parser.parse_args().only:
        PARTS[name]()
