"""Tests with a quick run for `make test`, and a long one for `make test-slow`."""

import pytest
from hypothesis import HealthCheck, given, settings


def slow(*values):
    """A case of `parametrize` that only `make test-slow` has."""
    return pytest.param(*values, marks=pytest.mark.slow)


def seeds(*, quick, full):
    """For `parametrize`: `full` seeds, of which `make test` has the first `quick`."""
    return [*range(quick), *map(slow, range(quick, full))]


def drawn_from(*strategies, quick, full):
    """Hypothesis's `given`, seeded, with so many examples in each of the two runs."""

    def as_test(check):
        @pytest.mark.parametrize("examples", [quick, slow(full)])
        def test(examples):
            seeded = settings(
                max_examples=examples,
                derandomize=True,
                database=None,
                deadline=None,
                suppress_health_check=list(HealthCheck),
            )
            seeded(given(*strategies)(check))()

        return test

    return as_test
