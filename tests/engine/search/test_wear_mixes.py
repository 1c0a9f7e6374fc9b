"""Random mixes of carried wear and the working week's rules, against the textbook model."""

import pytest

from lotwise.checks.space import plan_count
from lotwise_schemas import load_problem
from tests.engine.mixes import disagreement, reference, wear_mix
from tests.engine.solving import solved
from tests.runs import seeds


@pytest.mark.parametrize("seed", seeds(quick=16, full=24))
def test_the_search_agrees_with_the_textbook_model(seed):
    problem = load_problem(wear_mix(seed, periods=3))
    result = solved(problem)
    assert disagreement(result, reference(problem).profit) is None
    assert all(None not in (row.working_time, row.crew_time) for row in result.maintenance)


def test_enumeration_agrees_with_it_too():
    problems = [load_problem(wear_mix(seed, periods=2)) for seed in range(100, 130)]
    small = [problem for problem in problems if 1 < plan_count(problem) <= 20][:4]
    assert len(small) == 4
    for problem in small:
        assert disagreement(solved(problem, method="enumerate"), reference(problem).profit) is None
