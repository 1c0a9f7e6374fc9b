"""Quantities go out as a planner would write them."""

import numpy as np

import lotwise
from lotwise.reporting.dust import without_dust
from lotwise_schemas import load_problem
from tests.paths import ROOT, read

PLANT = read(ROOT / "tests/data/faults/multiple-of-1.2.json")


def test_three_times_a_multiple_is_what_it_looks_like():
    result = lotwise.solve(load_problem(PLANT), workers=1)
    assert (result.lots[0].quantity, result.lots[0].conforming, result.sales[0].sold) == (3.6,) * 3


def test_what_is_left_of_a_large_stock_has_no_dust():
    product = {"id": "A", "price": 10, "demand": 1000.1, "opening_stock": 1000.3}
    result = lotwise.solve(load_problem(PLANT | {"products": [product]}), workers=1)
    assert result.sales[0].stock == 0.2


def test_only_rounding_error_is_removed():
    amounts = np.array([0.1 + 0.2, 1e-9 * (0.1 + 0.2), 1e9 / 3, 1 / 3, 0, 1.00000000001, 1e29])
    assert without_dust(amounts, amounts).tolist() == [0.3, 3e-10, *amounts[2:]]
