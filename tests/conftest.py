"""What keeps the whole suite quick."""

import gc
import os
import sys
from pathlib import Path

import pytest

# Or each of the many processes that tests start would compile the project anew.
os.environ.pop("PYTHONDONTWRITEBYTECODE", None)
sys.dont_write_bytecode = False
# As the command has it. BLAS's idle threads would spin on the cores that other tests need.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

# Folders with long files come first, so that the parallel processes end together.
FIRST = ["page", "service", "deploy", "engine"]


@pytest.hookimpl(wrapper=True)
def pytest_collection():
    """What is imported here stays to the end, so the collector need never look at it."""
    gc.disable()
    try:
        return (yield)
    finally:
        gc.freeze()
        gc.enable()


def pytest_collection_modifyitems(items):
    ranks = {Path(__file__).with_name(name): rank for rank, name in enumerate(FIRST)}
    items.sort(key=lambda item: min(ranks.get(each, len(FIRST)) for each in item.path.parents))
