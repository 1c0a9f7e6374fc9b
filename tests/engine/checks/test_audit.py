"""A right plan, with one rule of the problem tightened or one of its own figures spoilt."""

from dataclasses import replace

import pytest

from lotwise.checks.audit import AuditError, audit
from lotwise_schemas import load_problem
from tests.engine.solving import changed, data_of, solved

DATA = data_of("paper-1")
LOT = {"product": "A", "machine": "press", "period": "Jan"}
PM = {"machine": "press", "period": "Jan"}


@pytest.fixture(scope="module")
def result():
    return solved(DATA)


def findings(data, result):
    with pytest.raises(AuditError) as refusal:
        audit(load_problem(data), result)
    return " ".join(refusal.value.findings)


def with_row(result, table, index, **fields):
    rows = list(getattr(result, table))
    rows[index] = replace(rows[index], **fields)
    return replace(result, **{table: tuple(rows)})


@pytest.mark.parametrize(
    ("change", "finding"),
    [
        ({"routings": {"min_lot": 60}}, "below min_lot"),
        ({"routings": {"max_lot": 40}}, "above max_lot"),
        ({"routings": {"lot_multiple": 5}}, "not a lot_multiple"),
        ({"routings": {"rate": 100}}, "more than the available time"),
        ({"routings": {"setup_time": 0.1}}, "more than the available time"),
        ({"routings": {"nonconforming_rate": 0.5}}, "nonconforming units are miscounted"),
        ({"routings": DATA["routings"][1:]}, "no such routing"),
        ({"pinned_lots": [LOT | {"quantity": 40}]}, "pinned lot of A, press, Jan"),
        ({"pinned_lots": [LOT | {"quantity": 0}]}, "pinned lot of A, press, Jan"),
        ({"pinned_pm": [PM | {"levels": ["full"] * 3}]}, "pinned_pm is not kept"),
        ({"pm_budget": 500}, "above pm_budget"),
        ({"machines": {"pm_slots": 2}}, "pm_slots is not kept"),
        ({"machines": {"working_time": [1, 0, 1]}}, "works in a shutdown"),
        ({"capacity_confidence": 0.8}, "available_time is not the pattern's"),
        ({"accounting": "published"}, "out_of_control_share is not the pattern's"),
        ({"products": {"min_stock": 1}}, "min_stock is not kept"),
        ({"products": {"demand": 40}}, "more is sold than is demanded"),
        ({"products": {"demand": 60, "shortage": "forbidden"}}, "a forbidden shortage"),
        ({"products": {"demand": 60, "shortage": "lost"}}, "shortage is miscounted"),
        ({"products": {"opening_backlog": 5}}, "shortage is miscounted"),
        ({"products": {"opening_stock": 5}}, "stock is miscounted"),
        ({"products": {"price": 100}}, "The revenue term"),
        ({"routings": {"setup_cost": 1}}, "The setup term"),
        ({"machines": {"repair_cost": 1}}, "The repair term"),
    ],
)
def test_a_plan_is_refused_under_a_rule_that_it_breaks(result, change, finding):
    assert finding in findings(changed(DATA, **change), result)


@pytest.mark.parametrize(
    ("table", "index", "fields", "finding"),
    [
        ("maintenance", 0, {"idle": True, "levels": ()}, "may not idle"),
        ("maintenance", 0, {"levels": ("none", "heavy", "none")}, "unknown PM level"),
        ("maintenance", 0, {"period": "Feb"}, "not one for each machine and period"),
        ("lots", 0, {"quantity": float("nan")}, "not a number above 0"),
        ("lots", 0, {"period": "Feb"}, "a repeated lot"),
        ("sales", 0, {"sold": 51}, "more is sold than is on hand"),
        ("sales", 0, {"sold": -1}, "a negative sale"),
        ("sales", 0, {"sold_nonconforming": 9}, "more nonconforming units are sold"),
        ("sales", 2, {"sold_nonconforming": 0}, "nonconforming stock is left at the end"),
    ],
)
def test_a_spoilt_row_is_refused(result, table, index, fields, finding):
    assert finding in findings(DATA, with_row(result, table, index, **fields))


def test_a_wrong_profit_is_refused(result):
    assert "The profit is" in findings(DATA, replace(result, profit=result.profit + 0.01))


def test_a_rule_may_be_missed_by_a_millionth_of_its_size_and_no_more(result):
    largest = max(lot.quantity for lot in result.lots if lot.product == "A")
    audit(load_problem(changed(DATA, routings={"max_lot": largest * (1 - 5e-7)})), result)
    assert "max_lot" in findings(changed(DATA, routings={"max_lot": largest * (1 - 2e-6)}), result)
