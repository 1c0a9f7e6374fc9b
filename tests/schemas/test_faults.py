import math
import pickle

import pytest

from lotwise.checks.inputs.limits import MAX_FAULTS
from lotwise_schemas import InvalidInput, load_problem
from tests.schemas.inputs import changed, faults_of, places, plant

PIN = {"machine": "press", "period": "Jan", "levels": ["full", "none", "full"]}
LOT = {"product": "A", "machine": "press", "period": "Jan", "quantity": 5}
SHIFT = "/machines/0/shift"


@pytest.mark.parametrize(
    ("pointer", "value", "code", "words"),
    [
        ("/products/1/demand", [1, 2], "wrong_length", '"B": demand has 2 numbers for 3 periods'),
        ("/routings/0/setup_cost", [1], "wrong_length", "1 number for 3 periods"),
        ("/machines/0/working_time", [1] * 4, "wrong_length", "4 numbers"),
        ("/products/0/demand", [], "empty", "empty list"),
        ("/products/0/demand", None, "missing_field", "demand is required"),
        ("/products/0/demand/1", -3, "out_of_range", "entry 2 of demand must not be negative"),
        ("/products/0/demand/1", None, "wrong_type", "not null"),
        ("/products/0/demand/1", True, "wrong_type", "not true"),
        ("/products/0/demand/2", math.nan, "not_finite", "NaN"),
        ("/products/0/demand/2", 10**400, "not_finite", "too large"),
        ("/products/0/price", "120", "wrong_type", "without quotes"),
        ("/products/0/price", 1e31, "limit_exceeded", "1e+30"),
        ("/products/0/nonconforming_price", -1e31, "limit_exceeded", "-1e+30"),
        ("/products/0/holding_cots", 1, "unknown_field", 'Did you mean "holding_cost"?'),
        ("/products/0/colour", None, "unknown_field", "The fields are id, demand"),
        ("/products/0/shortage", "Backorders", "unknown_choice", 'Did you mean "backorder"?'),
        ("/products/2", [], "wrong_type", "Product in row 3"),
        ("/periods/0/id", "", "empty", "id must not be empty"),
        ("/periods/0/id", 1.5, "wrong_type", "text or a whole number"),
        ("/periods/0/id", True, "wrong_type", "not true"),
        ("/periods/0/id", "a\ud800", "invalid_text", "\\ud800"),
        ("/periods/2/id", "Jan", "repeated_id", "rows 1 and 3"),
        ("/periods/0/length", 0, "out_of_range", "above 0"),
        ("/periods", [], "empty", "at least one row"),
        ("/products", {"A": {}}, "wrong_type", "a list of rows"),
        ("/machines", None, "missing_field", "machines is required"),
        ("/machines/0/may_idle", 1, "wrong_type", "true or false"),
        ("/machines/0/pm_slots", 2.5, "wrong_type", "whole number"),
        ("/machines/0/pm_slots", -1, "out_of_range", "negative"),
        ("/machines/0/pm_levels", [], "missing_field", "pm_slots is above 0"),
        ("/machines/0/pm_levels/1/id", "full", "repeated_id", '"press": PM level "full"'),
        ("/machines/0/pm_levels/1/effect", 2, "out_of_range", "at most 1"),
        ("/machines/0/pm_imperfectness", 0, "out_of_range", "above 0"),
        (SHIFT, "weibull", "wrong_type", "an object such as"),
        (f"{SHIFT}/distribution", "weibul", "unknown_choice", 'Did you mean "weibull"?'),
        (f"{SHIFT}/distribution", None, "missing_field", "weibull, exponential"),
        (f"{SHIFT}/shape", 0, "out_of_range", "in shift, shape must be above 0"),
        (f"{SHIFT}/lambda", "x", "wrong_type", "lambda must be a number"),
        (f"{SHIFT}/rate", 2, "unknown_field", '(a / scale)^shape, or "lambda"'),
        ("/routings/0/nonconforming_rate", 25, "out_of_range", "For 25%, write 0.25"),
        ("/routings/0/rate", 1e-300, "limit_exceeded", "1e-30"),
        ("/routings/0/lot_multiple", 0, "out_of_range", "above 0"),
        ("/routings/0/machine", "Press", "unknown_id", 'Did you mean "press"?'),
        ("/routings/0/product", "\uff21", "unknown_id", "not spelt with the same characters"),
        ("/capacity_confidence", 0, "out_of_range", "above 0"),
        ("/version", 2, "unsupported_version", "version 1"),
        ("/version", True, "unsupported_version", "not true"),
        ("/name", 5, "wrong_type", "text"),
        ("/metadata", [], "wrong_type", "an object"),
        ("/options", 5, "wrong_type", "options must be an object"),
    ],
    ids=lambda value: ascii(value)[:24],
)
def test_a_fault_names_its_place_and_its_cause(pointer, value, code, words):
    (fault,) = faults_of(changed({pointer: value}))
    assert (fault.pointer, fault.code) == (pointer, code)
    assert words in fault.detail


@pytest.mark.parametrize(
    ("changes", "pointer", "code"),
    [
        ({f"{SHIFT}/scale": 1}, f"{SHIFT}/lambda", "conflicting_fields"),
        ({f"{SHIFT}/lambda": None}, f"{SHIFT}/scale", "missing_field"),
        ({"/routings/1/product": "A"}, "/routings/1", "repeated_row"),
        ({"/pinned_pm": [PIN, PIN]}, "/pinned_pm/1", "repeated_row"),
        ({"/pinned_pm": [PIN | {"period": "Apr"}]}, "/pinned_pm/0/period", "unknown_id"),
        ({"/pinned_pm": [PIN | {"machine": "saw"}]}, "/pinned_pm/0/machine", "unknown_id"),
        ({"/pinned_pm": [PIN | {"levels": ["full"]}]}, "/pinned_pm/0/levels", "wrong_length"),
        ({"/pinned_pm": [PIN | {"levels": "full"}]}, "/pinned_pm/0/levels", "wrong_type"),
        (
            {"/pinned_pm": [PIN | {"levels": ["full", "ful", "full"]}]},
            "/pinned_pm/0/levels/1",
            "unknown_id",
        ),
        ({"/pinned_lots": [LOT, LOT | {"quantity": 0}]}, "/pinned_lots/1", "repeated_row"),
        (
            {"/machines/1": {"id": "saw"}, "/pinned_lots": [LOT | {"machine": "saw"}]},
            "/pinned_lots/0",
            "no_routing",
        ),
        ({"/metadata": {"a/b~": [math.nan]}}, "/metadata/a~1b~0/0", "not_finite"),
        ({"/metadata": {"a": {"\udc00": 1}}}, "/metadata/a", "invalid_text"),
        ({"/metadata": {"a": {1, 2}}}, "/metadata/a", "wrong_type"),
        # A field at fault does not put those that depend on it at fault too.
        ({"/machines/0/pm_slots": "3", "/pinned_pm": [PIN]}, "/machines/0/pm_slots", "wrong_type"),
        ({"/machines/0/pm_levels": 3, "/pinned_pm": [PIN]}, "/machines/0/pm_levels", "wrong_type"),
        ({"/routings": 1, "/pinned_lots": [LOT]}, "/routings", "wrong_type"),
    ],
)
def test_a_fault_between_fields_is_told_once(changes, pointer, code):
    assert places(faults_of(changed(changes))) == [(pointer, code)]


def test_faults_between_tables_come_together_with_faults_in_their_fields():
    changes = {
        "/products/0/demand": [1, "x"],
        "/products/1/prize": 3,
        "/machines/0/repair_cost": -1,
        "/routings/0/rate": 0,
        "/routings/0/product": "Z",
        "/pinned_pm": [PIN | {"levels": ["full", 1.5, "half"]}],
        "/options": {"method": "guess", "seed": -1},
    }
    assert places(faults_of(changed(changes))) == [
        ("/machines/0/repair_cost", "out_of_range"),
        ("/options/method", "unknown_choice"),
        ("/options/seed", "out_of_range"),
        ("/pinned_pm/0/levels/1", "wrong_type"),
        ("/pinned_pm/0/levels/2", "unknown_id"),
        ("/products/0/demand", "wrong_length"),
        ("/products/0/demand/1", "wrong_type"),
        ("/products/1/prize", "unknown_field"),
        ("/routings/0/product", "unknown_id"),
        ("/routings/0/rate", "out_of_range"),
    ]


def test_rules_that_contradict_each_other_are_not_bad_input():
    problem = load_problem(changed({"/routings/0/min_lot": 50, "/pinned_lots": [LOT]}))
    assert problem.pinned_lots[0].quantity < problem.routings[0].min_lot


def test_a_flood_of_faults_is_cut_short_and_says_so():
    data = plant(products=2000)
    for product in data["products"]:
        product["price"] = "x"
    *listed, last = faults_of(data)
    assert [fault.pointer for fault in listed] == [
        f"/products/{p}/price" for p in range(MAX_FAULTS)
    ]
    assert (last.code, last.pointer) == ("too_many_faults", "")


def test_a_detail_stays_short_whatever_the_value():
    (fault,) = faults_of(changed({"/pm_budget": "x" * 100_000}))
    assert len(fault.detail) < 200


def test_the_exception_reads_well_and_can_cross_processes():
    error = InvalidInput(faults_of(changed({"/pm_budget": -1})))
    assert str(error) == "/pm_budget: pm_budget must not be negative: it is -1."
    assert pickle.loads(pickle.dumps(error)).faults == error.faults
